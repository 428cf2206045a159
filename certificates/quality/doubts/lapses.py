"""Better values that have lost their footing: their evidence was withdrawn, or is in doubt itself."""

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from certificates.quality.doubts.revaluations import Revaluation
from certificates.quality.impact.models import Assessment
from instruments.doubts.doubt import Doubt, Kind, State
from instruments.records.calibrations import Calibration


def evidence_is_gone(taken: Assessment) -> Doubt:
    assert taken.evidence
    text = _("These results took the values of %(standard)s from %(evidence)s, which no longer counts.")
    return Doubt(
        key=f"lapsed:{taken.pk}",
        kind=Kind.FOUND,
        state=State.CONFIRMED,
        on=timezone.localdate(taken.at),
        text=text % {"standard": taken.subject.instrument, "evidence": taken.evidence.reference},
        url=taken.evidence.get_absolute_url(),
        step=_("Correct this calibration. If a standard of the lab took those values too, correct that one first."),
        can_be_accepted=True,
        nonconformity=taken.nonconformity_id,
    )


def evidence_is_in_doubt(evidence: Calibration, against: Doubt) -> Doubt:
    text = _("The better values of %(standard)s come from %(evidence)s, which is in doubt itself.")
    return Doubt(
        key=f"evidence:{evidence.pk}",
        kind=Kind.FOUND,
        on=against.on,
        text=text % {"standard": evidence.instrument, "evidence": evidence.reference},
        url=evidence.get_absolute_url(),
        step=_("Settle the doubt about that calibration first."),
    )


def shift_is_left_behind(shift: Revaluation, source: Calibration) -> Doubt:
    assert shift.nonconformity
    text = _("That calibration was withdrawn, and nobody has said whether the shift applies to %(source)s.")
    return Doubt(
        key=f"{shift.key}:{source.lineage}",
        kind=Kind.SHIFT,
        on=shift.on,
        text=f"{shift.question.premise} {text % {'source': source.reference}}",
        url=shift.nonconformity.get_absolute_url(),
        step=_("Assess the impact, or have a quality manager accept the results."),
        step_url=reverse("impact", args=[source.pk]),
        can_be_accepted=True,
        nonconformity=shift.nonconformity.pk,
    )
