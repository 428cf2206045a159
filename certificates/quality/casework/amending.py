"""Recomputes the results that a nonconformity confirmed as wrong, and drafts their amended certificates."""

from collections.abc import Collection, Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from certificates.engine.impact import Effect
from certificates.issuing.drafts import prepare_certificate
from certificates.issuing.selection import of_lineage
from certificates.quality.doubts.revaluations import Revaluation, Revaluations
from certificates.quality.doubts.uses import StandardHistories
from certificates.quality.impact.tracing import Tracer, dependants
from certificates.quality.nonconformities.models import Nonconformity
from certificates.quality.nonconformities.rulings import confirms
from instruments.calibrations.services import recompute_calibration
from instruments.doubts.asking import doubt_source
from instruments.doubts.doubt import Kind, State
from instruments.records.calibrations import Calibration
from labsite.core.audit.trail import change
from labsite.core.batching import batches
from labsite.core.jobs.kinds import ReportProgress, job_kind
from labsite.core.jobs.models import UNFINISHED, Job, Queue
from labsite.core.jobs.services import submit_job
from labsite.core.models import User
from labsite.core.roles import MANAGERS


def _confirmed_in(nonconformity: Nonconformity) -> list[Revaluation]:
    subjects = {each.subject for each in nonconformity.assessments.select_related("subject")}
    standards = {each.instrument_id for each in subjects}
    known = Revaluations(standards, StandardHistories(standards))
    lineages = {each.lineage for each in subjects}
    every = (each for pk in lineages for each in (known.found(pk), known.corrected(pk), *known.shifts(pk)))
    return [
        each
        for each in every
        if each and each.ruling and confirms(each.ruling) and each.ruling.nonconformity == nonconformity
    ]


def has_better_values(nonconformity: Nonconformity) -> bool:
    return bool(_confirmed_in(nonconformity))


def amending_jobs(nonconformity: Nonconformity) -> QuerySet[Job]:
    """Latest first."""
    return Job.objects.filter(kind="amend", title__startswith=f"{nonconformity.reference}:")


def start_amending(user: User, nonconformity: Nonconformity, every_figure: bool = False) -> Job:
    """`every_figure` includes certificates whose results move by less than U and keep their verdicts."""
    with change(user, MANAGERS):
        if not has_better_values(nonconformity):
            raise ValidationError(_("Assess the impact first, and then decide to amend certificates or recall items."))
        if amending_jobs(nonconformity).filter(status__in=UNFINISHED).exists():
            raise ValidationError(_("The amendments are being drafted already."))
        title = f"{nonconformity.reference}: " + _("Drafting amendments")
        parameters = {"nonconformity": nonconformity.pk, "every_figure": every_figure}
        return submit_job(user, MANAGERS, Job(kind="amend", title=title, parameters=parameters))


def _wanted(revaluation: Revaluation, reached: Collection[int], every_figure: bool) -> set[int]:
    doubts = doubt_source().about_results(reached)
    states = {pk: doubt.state for pk in reached for doubt in doubts[pk] if doubt.key == revaluation.key}
    wanted = {pk for pk, state in states.items() if state == State.CONFIRMED}
    if every_figure:
        wanted |= {
            each.calibration_id for each in Tracer(revaluation.question).trace() if each.effect >= Effect.FIGURES
        }
    if revaluation.kind == Kind.CORRECTED:
        # Their chains are broken until they rest on the correction, however little they move.
        for batch in batches(list(states)):
            standards = Calibration.objects.filter(pk__in=batch).exclude(instrument__level="")
            wanted |= set(standards.values_list("pk", flat=True))
    return wanted


def _to_recompute(nonconformity: Nonconformity, every_figure: bool) -> Iterator[tuple[Calibration, str]]:
    """In the order of the work, so that a standard comes before its users. Each with the reason."""
    reasons: dict[int, list[str]] = {}
    for revaluation in _confirmed_in(nonconformity):
        for pk in _wanted(revaluation, dependants(revaluation.question), every_figure):
            reasons.setdefault(pk, []).append(revaluation.question.premise)
    found = [
        each for batch in batches(list(reasons)) for each in Calibration.objects.filter(pk__in=batch, retraction=None)
    ]
    for calibration in sorted(found, key=lambda each: (each.performed_on, (each.original or each).completed_at)):
        yield calibration, f"{' '.join(reasons[calibration.pk])} ({nonconformity.reference})"


def _amend(user: User, calibration: Calibration, reason: str) -> dict[str, Any]:
    row: dict[str, Any] = {"corrected": calibration.pk, "correction": None, "certificate": None, "refusal": ""}
    try:
        with change(user, MANAGERS):
            correction = recompute_calibration(user, calibration, reason)
            latest = of_lineage(correction).first()
            draft = prepare_certificate(user, correction) if latest and latest.status != "withdrawn" else None
    except ValidationError as error:
        return row | {"refusal": " ".join(dict.fromkeys(error.messages))}
    return row | {"correction": correction.pk, "certificate": draft.pk if draft else None}


@job_kind("amend", gettext_lazy("Drafting amendments"), time_limit=4 * 3600, queue=Queue.LONG)
def amend(job: Job, report_progress: ReportProgress) -> dict[str, Any]:
    """Each calibration is one transaction, and one that is done is no longer wanted. So it may run again."""
    nonconformity = Nonconformity.objects.get(pk=job.parameters["nonconformity"])
    wanted, rows = list(_to_recompute(nonconformity, job.parameters["every_figure"])), []
    for done, (calibration, reason) in enumerate(wanted):
        report_progress(done / len(wanted))
        rows.append(_amend(job.owner, calibration, reason))
    return {"nonconformity": nonconformity.pk, "calibrations": rows}
