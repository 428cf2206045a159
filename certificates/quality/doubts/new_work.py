"""What stands against using a standard now, or against completing a draft."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from django.utils.translation import gettext as _

from certificates.quality.doubts.holds import DatedHold, holds_standard
from certificates.quality.doubts.inquiry import Inquiry
from certificates.quality.doubts.revaluations import Revaluation
from certificates.quality.doubts.uses import Use
from certificates.quality.doubts.weighing import taken, undecided
from certificates.quality.nonconformities.rulings import confirms, halts_new_work
from instruments.doubts.asking import DraftWork
from instruments.doubts.doubt import Doubt, Kind, State, gravest_first
from instruments.records.calibrations import Calibration


def _halted(revaluation: Revaluation) -> Iterator[Doubt]:
    for nonconformity in filter(halts_new_work, dict.fromkeys(each.nonconformity for each in revaluation.saved)):
        step = _("Work can resume when a quality manager closes %(reference)s.") % {
            "reference": nonconformity.reference
        }
        url = nonconformity.get_absolute_url()
        yield replace(undecided(revaluation), step=step, step_url=url, can_be_accepted=False)


def _came_back_wrong(inquiry: Inquiry, source: Calibration) -> Iterator[Doubt]:
    """Its new values are known, but nobody has yet judged whether a standard that moved so far can be trusted."""
    for revaluation in inquiry.revaluations.cast_by(source):
        if revaluation.kind == Kind.FOUND and revaluation.nonconformity and revaluation.nonconformity.is_open:
            yield from _halted(revaluation)
            if revaluation.is_waiting:
                yield undecided(revaluation)


def _holding(inquiry: Inquiry, held: DatedHold, day: date) -> Iterator[Doubt]:
    if held.covers(day, None):
        yield from [held.stopping()] if held.stops_new_work else inquiry.acceptances.apply([held.doubt()])


def without_better_value(inquiry: Inquiry, use: Use) -> Iterator[Doubt]:
    """Where other values of a standard are on record, neither new work nor a correction may take the old ones."""
    burden = inquiry.through(use)
    for revaluation in (*burden.revaluations, *burden.taken):
        if confirms(revaluation.ruling) and revaluation.kind != Kind.CORRECTED:
            yield from inquiry.against_evidence(revaluation) or [taken(revaluation)]
        elif revaluation.is_waiting and revaluation in burden.revaluations:
            yield from inquiry.acceptances.apply([undecided(revaluation)])


def against_new_use(inquiry: Inquiry, use: Use) -> Iterator[Doubt]:
    burden = inquiry.through(use)
    yield from inquiry.acceptances.apply(each for each in burden.doubts if not each.only_before_issue)
    yield from _came_back_wrong(inquiry, use.source)
    for revaluation in (*burden.revaluations, *burden.taken):
        yield from _halted(revaluation)
    if burden.revaluations:
        weighed = {each.key for each in burden.revaluations}
        own = inquiry.doubts([use.source.pk])[use.source.pk]
        yield from (doubt for doubt in own if doubt.key in weighed and doubt.state == State.OPEN)
    for held in inquiry.holds:
        if holds_standard(held, use, inquiry.histories):
            yield from _holding(inquiry, held, use.day)


def _against_its_method(inquiry: Inquiry, work: DraftWork) -> Iterator[tuple[str, Doubt]]:
    calibration = work.calibration
    holds = [held for held in inquiry.holds if held.hold.procedure_id or held.hold.line_id]
    for section in calibration.sections.all() if holds else ():
        results = [work.results[point.pk] for point in section.points.all() if point.pk in work.results]
        lines = inquiry.accreditation.lines_at(
            calibration, [(section, each.at) for each in results], calibration.performed_on
        )
        for held in holds:
            if held.hold.procedure_id == section.procedure_id or (held.hold.line_id and held.hold.line_id in lines):
                # Work under a held line is stopped only by a halt: it can wait for its certificate.
                stops = halts_new_work(held.nonconformity) and not calibration.replaces_id
                place = f"sections.{section.position}" if stops else ""
                yield from ((place, doubt) for doubt in _holding(inquiry, held, calibration.performed_on))


def _stops(doubt: Doubt, day: date) -> bool:
    """Work from before damage or a repair is no new work. It can be recorded, and then waits for its certificate."""
    return doubt.holds and not (doubt.kind == Kind.EVENT and day < doubt.on)


def about_draft(work: DraftWork) -> list[tuple[str, Doubt]]:
    calibration, sources = work.calibration, [use.source_id for use in work.uses if use.source_id]
    inquiry = Inquiry(sources, {use.standard_id for use in work.uses})
    found: list[tuple[str, Doubt]] = []
    for each in work.uses:
        assert each.source_id
        use = Use(inquiry.loaded[each.source_id], calibration.performed_on, each.pieces)
        place = f"sections.{each.section.position}.standards.{each.slot}"
        stopping = list(without_better_value(inquiry, use))
        # A correction mends old work. What speaks against that work stays with it.
        stopping += [] if calibration.replaces_id else against_new_use(inquiry, use)
        found += [(place if _stops(doubt, use.day) else "", doubt) for doubt in gravest_first(stopping)]
    found += _against_its_method(inquiry, work)
    for held in inquiry.holds:
        if held.hold.calibration and held.hold.calibration.lineage == calibration.lineage and not confirms(held.ruling):
            found.append(("", held.doubt()))
    return found
