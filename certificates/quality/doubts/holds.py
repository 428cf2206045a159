"""The work that nonconformities hold by naming it, or its standard, procedure or line of the scope."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property

from django.db.models import Max, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from certificates.quality.comparisons.models import Comparison, SupportedLine
from certificates.quality.doubts.settling import accepted, settled_by
from certificates.quality.doubts.uses import StandardHistories, Use
from certificates.quality.nonconformities.models import Decision, Hold, Nonconformity
from certificates.quality.nonconformities.rulings import accepts, confirms, halts_new_work, ruling_since
from instruments.doubts.doubt import Doubt, Kind, State
from labsite.core.querying import seldom_found


@dataclass(frozen=True)
class DatedHold:
    """A hold with the days that it covers."""

    hold: Hold
    key: str
    since: date | None

    @property
    def nonconformity(self) -> Nonconformity:
        return self.hold.nonconformity

    @cached_property
    def ruling(self) -> Decision | None:
        return ruling_since(self.nonconformity, self.hold.at)

    def covers(self, day: date, completed_at: datetime | None) -> bool:
        """Work resumes with the closing. `completed_at` is None for work that is still a draft."""
        if day < (self.since or date.min):
            return False
        if (closed_at := self.nonconformity.closed_at) is None:
            return True
        return day < timezone.localdate(closed_at) or (completed_at is not None and completed_at <= closed_at)

    @property
    def stops_new_work(self) -> bool:
        return halts_new_work(self.nonconformity) or (self.nonconformity.is_open and not accepts(self.ruling))

    def _text(self) -> str:
        hold = self.hold
        if hold.calibration_id:
            text = _("%(nonconformity)s names the calibration %(named)s.")
        elif hold.line_id:
            text = _("%(nonconformity)s names this line of the scope: %(named)s.")
        elif hold.procedure_id:
            text = _("%(nonconformity)s names the procedure %(named)s.")
        else:
            text = _("%(nonconformity)s names the standard %(named)s.")
        return text % {"nonconformity": f"{self.nonconformity.reference} ({self.nonconformity.title})", "named": hold}

    def doubt(self) -> Doubt:
        nonconformity, url = self.nonconformity, self.nonconformity.get_absolute_url()
        if nonconformity.is_open:
            step = _("A quality manager decides in %(reference)s: accept the results, amend them or recall the items.")
        else:
            step = _("%(reference)s was closed with no decision on the results. A quality manager can accept them.")
        doubt = Doubt(
            # A later decision is news again, and an earlier acceptance does not answer it.
            key=f"{self.key}:{self.ruling.pk if self.ruling else 0}",
            kind=Kind.NAMED,
            on=timezone.localdate(self.hold.at),
            text=self._text(),
            url=url,
            step=step % {"reference": nonconformity.reference},
            step_url=url,
            can_be_accepted=not nonconformity.is_open or confirms(self.ruling),
            nonconformity=nonconformity.pk,
        )
        if self.ruling and accepts(self.ruling):
            return accepted(doubt, settled_by(self.ruling))
        if self.ruling and confirms(self.ruling):
            step = _("Correct this calibration, or withdraw it and calibrate the item again.")
            return replace(doubt, state=State.CONFIRMED, step=step, step_url="", settlement=settled_by(self.ruling))
        return doubt

    def stopping(self) -> Doubt:
        """For work that has not been completed."""
        step = _("Work can resume when a quality manager closes %(reference)s.")
        named = {"reference": self.nonconformity.reference}
        open_again = replace(self.doubt(), state=State.OPEN, settlement=None, can_be_accepted=False)
        return replace(open_again, step=step % named, step_url=open_again.url)


def _failed_rounds() -> Iterator[DatedHold]:
    """A failed comparison holds the lines that it was to support, back to the last round that each one passed."""
    failed = SupportedLine.objects.filter(comparison__nonconformity__isnull=False)
    for each in seldom_found(failed, "comparison__nonconformity", "capability"):
        nonconformity = each.comparison.nonconformity
        assert nonconformity
        passed = Comparison.objects.filter(
            status=Comparison.Status.PASSED,
            supported__capability=each.capability_id,
            measured_on__lt=each.comparison.measured_on,
        )
        since = nonconformity.since or passed.aggregate(last=Max("measured_on"))["last"]
        hold = Hold(nonconformity=nonconformity, line=each.capability, at=nonconformity.opened_at)
        yield DatedHold(hold, f"comparison:{each.pk}", since)


def all_holds() -> list[DatedHold]:
    named = Hold.objects.prefetch_related("nonconformity__decisions__by")
    holds = seldom_found(named, "nonconformity", *Hold.NAMED.values(), "calibration__instrument")
    return [*(DatedHold(each, f"named:{each.pk}", each.nonconformity.since) for each in holds), *_failed_rounds()]


def holds_standard(held: DatedHold, use: Use, histories: StandardHistories) -> bool:
    """With no first day, the standard's earlier calibrations are left to the calibrations that followed them."""
    if held.hold.standard is None or not use.took(held.hold.standard):
        return False
    then = histories.in_force_on(use.source.instrument_id, timezone.localdate(held.hold.at))
    return bool(held.since or then is None or histories.place_of(use.source) >= histories.place_of(then))


def blanket_halts() -> Iterator[Doubt]:
    """A halt that does not say what it concerns cannot be shown to spare anything."""
    halted = Nonconformity.objects.filter(status=Nonconformity.Status.OPEN, decisions__kind=Decision.Kind.HALT)
    if not halted.exists():
        return
    says_what = Q(holds__isnull=False) | Q(assessments__isnull=False) | Q(comparison__supported__isnull=False)
    for nonconformity in halted.exclude(pk__in=halted.filter(says_what).values("pk")).distinct():
        text = _("%(nonconformity)s halts the work and does not name which, so it holds every certificate.")
        yield Doubt(
            key=f"halt:{nonconformity.pk}",
            kind=Kind.NAMED,
            on=timezone.localdate(nonconformity.opened_at),
            text=text % {"nonconformity": f"{nonconformity.reference} ({nonconformity.title})"},
            url=nonconformity.get_absolute_url(),
            step=_("Name in it the standards, procedures, lines or calibrations that it concerns, or close it."),
            step_url=nonconformity.get_absolute_url(),
            nonconformity=nonconformity.pk,
            only_before_issue=True,
        )
