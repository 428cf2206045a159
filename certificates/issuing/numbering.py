"""Certificate numbers. One is taken only by the transaction that issues, under the write lock, so none is skipped.

A restored database lacks the certificates issued after its backup. The count goes on from the data folder's tally
where that is complete. Otherwise each number carries a mark of the restore, until someone states the last one given.
"""

import re
from dataclasses import dataclass
from datetime import date
from functools import partial

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max, Q
from django.utils.translation import gettext as _

from certificates.issuing.models import Certificate
from certificates.issuing.tally import Counts, Tally, highest, raise_tally, read_tally
from labsite.core.audit.models import AuditEntry
from labsite.core.audit.trail import Values, change, history, log_event
from labsite.core.models import LabSettings, User
from labsite.core.roles import ADMINISTRATORS, MANAGERS

NUMBER_KEEPERS = (*MANAGERS, *ADMINISTRATORS)
RESTORE, STATE_NUMBER = "restore", "state last number"
MARK_DIGITS = 6
MARK = f"-R[0-9A-F]{{{MARK_DIGITS}}}"


@dataclass(frozen=True)
class Number:
    series: str
    sequence: int
    mark: str = ""

    def __str__(self) -> str:
        return self.series.replace("{number}", f"{self.sequence:04d}").strip() + self.mark


@dataclass(frozen=True)
class Numbering:
    """What the audit trail says of numbers that the database does not hold."""

    last: Counts
    # The restore since which nobody knows the last number given.
    blind_since: AuditEntry | None

    @classmethod
    def load(cls) -> "Numbering":
        last: Counts = {}
        blind_since = None
        for entry in history(LabSettings(pk=1)).filter(action__in=(RESTORE, STATE_NUMBER)).reverse():
            if said := (entry.after or {}).get("numbers"):
                last, blind_since = highest(last, said["last"]), None if said["known"] else entry
        return cls(last, blind_since)

    def mark(self, pattern: str, day: date) -> str:
        """The entry's hash covers its time, so two restores of one backup get different marks."""
        if self.blind_since is None:
            return ""
        # A series of a later year had not begun when the records were lost. A day's margin covers any time zone.
        latest_year = date.fromordinal(self.blind_since.at.toordinal() + 1).year
        if "{year}" in pattern and day.year > latest_year:
            return ""
        return f"-R{self.blind_since.hash[:MARK_DIGITS].upper()}"

    def outside_the_database(self) -> Counts:
        return highest(self.last, (read_tally() or Tally()).last)


def _stored_counts() -> Counts:
    return dict(Certificate.objects.exclude(sequence=None).order_by().values_list("series").annotate(Max("sequence")))


def next_number(pattern: str, day: date, very_first: int = 1) -> Number:
    series, issued = pattern.replace("{year}", str(day.year)), Certificate.objects.filter(stage="issued")
    numbering = Numbering.load()
    lost = numbering.outside_the_database()
    stored = Certificate.objects.filter(series=series).aggregate(last=Max("sequence"))["last"]
    last = max(stored or 0, lost.get(series, 0))
    number = Number(series, last + 1 if last or lost or issued.exists() else very_first, numbering.mark(pattern, day))
    if issued.filter(number=str(number)).exists():
        message = _("The number %(number)s was given under an earlier pattern. Change the pattern in the settings.")
        raise ValidationError(message % {"number": number})
    return number


def keep_tally(given: Number | None = None) -> None:
    """To be called by whatever gives a number or learns of one. The tally follows once that is committed."""
    numbering = Numbering.load()
    own = {given.series: given.sequence} if given and read_tally() else _stored_counts()
    writing = partial(raise_tally, highest(own, numbering.last), is_complete=numbering.blind_since is None)
    # Robust: the certificate is issued by then, and the next one raises the tally anyway.
    transaction.on_commit(writing, robust=True)


def _read_number(typed: str, lab: LabSettings) -> Number:
    pattern = lab.certificate_pattern
    shape = re.escape(pattern.strip()).replace(r"\{number\}", r"(?P<count>\d{1,9})")
    shape = shape.replace(r"\{year\}", r"(?P<year>\d{4})", 1).replace(r"\{year\}", "(?P=year)")
    if found := re.fullmatch(f"{shape}({MARK})?", typed, re.ASCII):
        year = found.groupdict().get("year", "")
        if year and int(year) > lab.today().year:
            raise ValidationError({"last_number": _("Check the year.")})
        return Number(pattern.replace("{year}", year), int(found["count"]))
    if own := Certificate.objects.filter(stage="issued", number=typed).values_list("series", "sequence").first():
        return Number(own[0], own[1] or 0)
    cause = _("This does not fit the pattern %(pattern)s. If the pattern had been changed, change it here first.")
    raise ValidationError({"last_number": cause % {"pattern": pattern}})


def _stated(typed: str) -> Counts:
    """Refuses a number that is known not to have been the last. None at all stands for a lab that has issued none."""
    lab, known = LabSettings.load(), highest(_stored_counts(), Numbering.load().outside_the_database())
    if not (typed := typed.strip()):
        if known:
            raise ValidationError({"last_number": _("The lab has issued certificates. Give the last one's number.")})
        return {}
    number = _read_number(typed, lab)
    later = Q(series=number.series, sequence__gt=number.sequence)
    if number.series != (current := lab.certificate_pattern.replace("{year}", str(lab.today().year))):
        later |= Q(series=current)
    # Numbers with a mark were counted blindly, and say nothing of those that were lost.
    plain = Certificate.objects.filter(later).exclude(number__regex=f"{MARK}$").order_by("-sequence")
    if given := plain.values_list("number", flat=True).first():
        raise ValidationError({"last_number": _("%(number)s was given later than that.") % {"number": given}})
    return {number.series: number.sequence}


def _said(last: Counts, *, known: bool) -> Values:
    return {"numbers": {"known": known, "last": last}}


def state_last_number(user: User, last_number: str, reason: str = "") -> None:
    """Someone has looked up the last number that the lab gave. The count goes on from it, with no mark."""
    with change(user, NUMBER_KEEPERS, STATE_NUMBER, reason):
        said = _said(_stated(last_number), known=True)
        log_event(user, LabSettings.load(), STATE_NUMBER, reason.strip(), said)
        keep_tally()


def numbers_at_restore(known_entries: int, restored_entries: int, last_number: str | None = None) -> Values:
    """For the restore's entry in the trail. `known_entries` is how far the data folder had seen the trail go."""
    tally = read_tally()
    last = tally.last if tally else {}
    if last_number is not None:
        return _said(highest(last, _stated(last_number)), known=True)
    if not known_entries or known_entries < restored_entries:
        # The lab has been working somewhere else.
        return _said(last, known=False)
    nothing_since = known_entries == restored_entries and Numbering.load().blind_since is None
    return _said(last, known=tally.is_complete if tally else nothing_since)
