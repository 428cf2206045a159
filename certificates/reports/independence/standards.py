"""Standards that renew each other, and those that a manager kept in use for longer."""

from collections import defaultdict
from collections.abc import Iterator

from django.db.models import CharField, OuterRef, Q, Subquery
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from certificates.engine.circles import way_back
from certificates.reports.independence.findings import Finding, Selection
from instruments.intervals.models import Extension
from instruments.records.calibrations import Calibration, LongerValidity, StandardUse
from instruments.records.register import Event, Instrument
from instruments.register.validity import lengthens
from labsite.core.audit.models import AuditEntry


def ever_standards() -> Q:
    """Also those that have served as one and lost the role since."""
    return ~Q(level="") | Q(pk__in=StandardUse.objects.values("standard"))


def circles(selection: Selection) -> Iterator[Finding]:
    standards = Instrument.objects.filter(ever_standards())
    uses = StandardUse.objects.filter(calibration__instrument__in=standards).exclude(source=None)
    sources: dict[int, list[int]] = defaultdict(list)
    instrument_of: dict[int, int] = {}
    for user, item, source, standard in uses.values_list(
        "calibration", "calibration__instrument", "source", "source__instrument"
    ):
        sources[user].append(source)
        instrument_of |= {user: item, source: standard}
    for pk in sorted(sources, reverse=True):
        if not (way := way_back(pk, sources, instrument_of)):
            continue
        loaded = Calibration.objects.select_related("instrument", "operator", "retraction").in_bulk(way)
        if (work := loaded[pk]).is_retracted and selection.records is None:
            continue
        steps = " ← ".join(f"{loaded[each].instrument.asset} ({loaded[each].performed_on})" for each in way)
        said = [_("It rests on an earlier calibration of the same standard: %(steps)s.") % {"steps": steps}]
        outside = Calibration.objects.filter(
            instrument__in={instrument_of[each] for each in way},
            kind=Calibration.Kind.OUTSIDE,
            status=Calibration.Status.COMPLETED,
            retraction=None,
            performed_on__lte=work.performed_on,
        )
        if day := outside.values_list("performed_on", flat=True).first():
            said.append(_("The last outside calibration of any of them was on %(day)s.") % {"day": day})
        yield Finding(selection.day(work.completed_at), work, " ".join(said), work.operator)


def longer_validities(selection: Selection) -> Iterator[Finding]:
    allowed = LongerValidity.objects.filter(selection.during("at"), calibration__status=Calibration.Status.COMPLETED)
    for each in allowed.select_related("calibration__instrument", "by"):
        yield Finding(selection.day(each.at), each.calibration, each.cause, each.by, each.reason)
    standards = Instrument.objects.filter(ever_standards())
    extensions = Extension.objects.filter(calibration__instrument__in=standards)
    for extension in extensions.select_related("calibration__instrument", "approved_by"):
        work = extension.calibration
        text = _("Extended from %(due)s until %(until)s.") % {"due": work.due_on, "until": extension.until}
        yield Finding(extension.approved_on, work, text, extension.approved_by, extension.reason)
    by_key = {str(each.pk): each for each in standards}
    edits = AuditEntry.objects.filter(
        selection.during("at"),
        record_type=Instrument._meta.label_lower,
        before__isnull=False,
        record_id__in=standards.values(key=Cast("pk", CharField())),
    )
    for entry in edits.select_related("user"):
        before, after = ((values or {}).get("interval_months") for values in (entry.before, entry.after))
        if lengthens(before, after):
            text = _("The interval in months was lengthened from %(before)s to %(after)s.")
            text %= {"before": before, "after": after or "∞"}
            yield Finding(selection.day(entry.at), by_key[entry.record_id], text, entry.user or "", entry.reason)


def releases(selection: Selection) -> Iterator[Finding]:
    """A release with an earlier date makes work valid that was done during the quarantine."""
    entered = AuditEntry.objects.filter(
        record_type=Event._meta.label_lower, record_id=Cast(OuterRef("pk"), CharField())
    )
    standards = Instrument.objects.filter(ever_standards())
    events = Event.objects.filter(Q(instrument__in=standards) | Q(instrument__parent__in=standards), kind="release")
    dated = events.annotate(entered_at=Subquery(entered.values("at")[:1]))
    for event in dated.select_related("instrument", "recorded_by"):
        if event.on < (day := selection.day(event.entered_at)):
            text = _("Back-dated: released for use from %(day)s.") % {"day": event.on}
            yield Finding(day, event.instrument, text, event.recorded_by, event.note)
