"""Keeps the flags of the lists in step with the doubts, and weighs a standard's new calibration by itself."""

from collections.abc import Callable, Collection, Iterable
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from certificates.engine.impact import Effect
from certificates.quality.doubts.inquiry import Inquiry
from certificates.quality.doubts.models import Recomputed
from certificates.quality.doubts.revaluations import Revaluation, Revaluations
from certificates.quality.doubts.uses import StandardHistories
from certificates.quality.doubts.weighing import premise_of
from certificates.quality.impact.hindsight import versions_of
from certificates.quality.impact.models import Assessment
from certificates.quality.impact.services import record_assessment
from certificates.quality.impact.tracing import Tracer, dependants
from instruments.doubts.asking import doubt_source
from instruments.doubts.doubt import gravest_holding
from instruments.doubts.models import Flag
from instruments.records.calibrations import Calibration, StandardUse
from instruments.records.register import Instrument
from labsite.core.audit.trail import acting_user, log_event, writing
from labsite.core.batching import batches
from labsite.core.garbage_collection import seldom_collecting
from labsite.core.jobs.kinds import ReportProgress, job_kind
from labsite.core.jobs.models import Job, Queue
from labsite.core.jobs.services import submit_job
from labsite.core.lab.models import lab_today
from labsite.core.models import User
from labsite.core.roles import STAFF

# More calibrations than this are work for a job. It is also what a job does in one turn of the write lock.
MOST_AT_ONCE = 150
Progress = Callable[[float], None]


def with_all_below(calibrations: Iterable[int]) -> set[int]:
    found: set[int] = set()
    level = set(calibrations)
    with_evidence = list(Assessment.objects.filter(basis=Assessment.Basis.FOUND))
    while level:
        found |= level
        uses = (StandardUse.objects.filter(source__in=batch) for batch in batches(list(level)))
        below = {pk for each in uses for pk in each.values_list("calibration", flat=True)}
        # Results may have taken their values from a later calibration of their standard.
        below |= {pk for each in with_evidence if each.evidence_id in level for pk in versions_of(each)}
        level = below - found
    return found


def _flag_results(calibrations: Collection[int]) -> set[int]:
    """Returns the standards among their items."""
    inquiry = Inquiry(calibrations)
    flags = []
    for pk, doubts in inquiry.doubts(calibrations).items():
        if worst := gravest_holding(doubt for doubt in doubts if not doubt.only_before_issue):
            flags.append(Flag(instrument_id=inquiry.loaded[pk].instrument_id, calibration_id=pk, state=worst.state))
    Flag.objects.filter(calibration__in=calibrations).delete()
    Flag.objects.bulk_create(flags)
    Recomputed.objects.bulk_create(inquiry.scales.fresh, ignore_conflicts=True)
    items = (inquiry.loaded[pk].instrument for pk in calibrations if pk in inquiry.loaded)
    return {item.pk for item in items if item.level}


def flag_standards(standards: Collection[int]) -> None:
    with writing():
        Flag.objects.filter(instrument__in=standards, calibration=None).delete()
        for standard in Instrument.objects.filter(pk__in=standards).exclude(level=""):
            if worst := gravest_holding(doubt_source().about_standard(standard, lab_today())):
                Flag.objects.create(instrument=standard, state=worst.state)


def flag_now(calibrations: Collection[int], progress: Progress = lambda fraction: None) -> None:
    ids, standards = sorted(calibrations), set[int]()
    for start in range(0, len(ids), MOST_AT_ONCE):
        progress(start / len(ids))
        with writing():
            standards |= _flag_results(ids[start : start + MOST_AT_ONCE])
    flag_standards(standards)


def refresh_flags(calibrations: Iterable[int], by: User | None = None) -> None:
    """For these and all below them. Until a job has done it, only the lists are behind.

    `by` owns that job where nobody is acting, as at the end of another job.
    """
    tops = sorted(set(calibrations))
    reached, user = with_all_below(tops), by or acting_user()
    if isinstance(user, User) and user.holds(STAFF) and len(reached) > MOST_AT_ONCE:
        submit_job(user, STAFF, Job(kind="doubts", parameters={"flag": tops}))
    else:
        flag_now(reached)


def relied_on() -> list[int]:
    """Every calibration that has a standard, is one, or has a certificate."""
    done = Calibration.objects.filter(status=Calibration.Status.COMPLETED)
    return list(done.filter(Q(kind=Calibration.Kind.OWN) | ~Q(instrument__level="")).values_list("pk", flat=True))


def _news_in(calibration: Calibration) -> list[Revaluation]:
    standards = [calibration.instrument_id]
    cast = Revaluations(standards, StandardHistories(standards)).cast_by(calibration)
    return [each for each in cast if not each.saved]


def _assess(user: User, calibration: Calibration, news: Revaluation, progress: Progress) -> None:
    question = news.derived
    if not (affected := Tracer(question).trace(progress)):
        return
    with writing():
        # A job may run twice.
        if all(each.key != news.key for each in _news_in(calibration)):
            return
        premise = premise_of(news)
        kept = [Recomputed(premise=premise, calibration_id=row.calibration_id, effect=row.effect) for row in affected]
        Recomputed.objects.bulk_create(kept, batch_size=500, ignore_conflicts=True)
        if any(row.effect >= Effect.BEYOND_U for row in affected):
            description = _("Calchain opened this when %(calibration)s was completed.") % {"calibration": calibration}
            record_assessment(user, question, affected, description)
        else:
            said = _("Calibrations recomputed: %(count)d. No verdict changes, and no result moves by more than its U.")
            log_event(user, calibration, "assess impact", f"{question.premise} {said % {'count': len(affected)}}")


def _weigh_now(user: User, calibration: Calibration, progress: Progress = lambda fraction: None) -> None:
    for news in _news_in(calibration):
        _assess(user, calibration, news, lambda done: progress(done / 2))
    flag_now(with_all_below(_changed_by(calibration)), lambda done: progress((1 + done) / 2))


def _changed_by(calibration: Calibration) -> list[int]:
    """A correction or a late certificate changes what its standard's other calibrations mean."""
    done = calibration.instrument.calibrations.filter(status=Calibration.Status.COMPLETED)
    if not calibration.replaces_id:
        earlier = StandardHistories([calibration.instrument_id]).followed_by(calibration)
        lineages = [calibration.pk, *(each.lineage for each in earlier)]
        done = done.filter(Q(pk__in=lineages) | Q(original__in=lineages))
    return list(done.values_list("pk", flat=True))


def weigh_completed(user: User, calibration: Calibration) -> None:
    if not StandardUse.objects.filter(standard=calibration.instrument_id, source__isnull=False).exists():
        flag_now(list(filter(None, [calibration.pk, calibration.replaces_id])))
        return
    size = len(with_all_below(_changed_by(calibration))) + sum(
        len(dependants(n.derived)) for n in _news_in(calibration)
    )
    if size > 2 * MOST_AT_ONCE:
        submit_job(user, STAFF, Job(kind="doubts", parameters={"weigh": calibration.pk}))
    else:
        _weigh_now(user, calibration)


@job_kind("doubts", gettext_lazy("Weighing the results below a standard"), time_limit=3600, queue=Queue.LONG)
def keep_up(job: Job, report_progress: ReportProgress) -> dict[str, Any]:
    """It writes as it goes, and each step gives the same when it is done again."""
    with seldom_collecting():
        if "weigh" in job.parameters:
            _weigh_now(job.owner, Calibration.objects.get(pk=job.parameters["weigh"]), report_progress)
        else:
            flag_now(with_all_below(job.parameters["flag"]), report_progress)
    return {}
