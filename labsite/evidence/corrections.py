"""From an integrity check's list of what the engine now changes or asks about, to a nonconformity."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from certificates.quality.nonconformities.models import Nonconformity
from certificates.quality.nonconformities.services import MOST_HOLDS, Named, open_nonconformity
from instruments.records.calibrations import Calibration
from instruments.records.procedures import Procedure
from labsite.core.audit.trail import change
from labsite.core.jobs.models import Job
from labsite.core.models import User
from labsite.core.roles import MANAGERS

# Of a nonconformity's 5,000 characters.
ROOM_FOR_RECORDS = 4500


def parts_of(check: Job) -> list[dict[str, Any]]:
    return list((check.result or {}).get("parts", ()))


def opened_from(check: Job) -> Nonconformity | None:
    return Nonconformity.objects.filter(pk=(check.result or {}).get("nonconformity", 0)).first()


def listed_in(check: Job, kind: str) -> list[dict[str, Any]]:
    """`kind` is "corrections" or "questions"."""
    return [each for part in parts_of(check) for each in part.get(kind, ())]


def _count(check: Job) -> int:
    return sum((check.result or {}).get(name, 0) for name in ("corrected", "questioned"))


def _description(check: Job) -> str:
    """The budgets come first, since a nonconformity cannot hold one."""
    intros = {
        "corrected": _("Integrity check no. %(number)d lists what a correction of the engine changes."),
        "questioned": _("Integrity check no. %(number)d lists ratios that may not be meant as they are read."),
    }
    intro = " ".join(text % {"number": check.pk} for name, text in intros.items() if check.result.get(name))
    listed = [*listed_in(check, "corrections"), *listed_in(check, "questions")]
    lines, room = [], ROOM_FOR_RECORDS
    for each in sorted(listed, key=lambda each: "revision" not in each):
        line = f"{each['record']}: {each['text']}"[:1000]
        if (room := room - len(line) - 1) < 0:
            break
        lines.append(line)
    rest = _count(check) - len(lines)
    return "\n".join([intro, *lines, *([_("The check counts %(count)d more.") % {"count": rest}] if rest else [])])


def _concerned(check: Job, kind: str) -> list[int]:
    return sorted({key for part in parts_of(check) for key in part.get(kind, ())})


def open_for_corrections(user: User, check: Job, hold_procedures: bool = True) -> Nonconformity:
    """It holds the calibrations that are in force and, unless told not to, the procedures."""
    with change(user, MANAGERS):
        check.refresh_from_db()
        if not _count(check):
            raise ValidationError(_("This check lists nothing that a correction of the engine changes."))
        if earlier := opened_from(check):
            raise ValidationError(
                _("%(reference)s was already opened from this check.") % {"reference": earlier.reference}
            )
        calibrations, procedures = _concerned(check, "calibrations"), _concerned(check, "procedures")
        # Holding a procedure holds all work that was done by it, so no calibration is left out.
        if len(calibrations) > MOST_HOLDS and not hold_procedures:
            cause = _("More than %(limit)d calibrations are concerned. Hold their procedures too.")
            raise ValidationError(cause % {"limit": MOST_HOLDS})
        named: Named = {
            "calibrations": list(Calibration.objects.filter(pk__in=calibrations[:MOST_HOLDS]).order_by("pk")),
            "procedures": list(Procedure.objects.filter(pk__in=procedures if hold_procedures else ())),
        }
        title = _("A correction of the engine changes stored results")
        if not check.result["corrected"]:
            title = _("Stored results rest on a ratio that may be misread")
        found = Nonconformity(title=title, source=Nonconformity.Source.OWN_WORK, description=_description(check))
        open_nonconformity(user, found, named)
        check.result |= {"nonconformity": found.pk}
        check.save(update_fields=["result"])
        return found
