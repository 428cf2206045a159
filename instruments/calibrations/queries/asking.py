"""Which figures of a calibration are queried. The worksheet, the results, the API and the checklist all ask here."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from django.db.models import Prefetch

from instruments.calibrations.evaluation import Evaluation, evaluate, with_sheets
from instruments.calibrations.presentation import describe_place
from instruments.calibrations.queries.figures import TableFigures, earlier_results
from instruments.calibrations.queries.footing import Footing
from instruments.calibrations.queries.query import Query
from instruments.records.calibrations import Calibration, Confirmation, Result, Section


def _raised(
    calibration: Calibration, results: Mapping[int, Result], sources: Mapping[int, Calibration]
) -> Iterator[Query]:
    earlier = earlier_results(calibration) if calibration.is_outside and results else []
    for section in (section for section in calibration.sections.all() if not section.states_coefficients):
        yield from TableFigures(calibration, section, results, earlier).queries()
        if section.procedure:
            yield from Footing(calibration, section, section.procedure, results, sources).queries()


def _answered(calibration: Calibration, raised: Iterable[Query]) -> list[Query]:
    """Each once. What was confirmed for other work too is no news here."""
    first: dict[str, Query] = {}
    for query in raised:
        first.setdefault(query.key, query)
    grave = [key for key, query in first.items() if query.is_grave]
    confirmations = Confirmation.objects.filter(key__in=grave).select_related("by", "calibration") if grave else ()
    confirmed = {each.key: each for each in confirmations}
    return [
        replace(query, where=describe_place(calibration, query.place), confirmation=confirmed.get(key))
        for key, query in first.items()
        if key not in confirmed or confirmed[key].calibration.lineage == calibration.lineage
    ]


def queries_in(draft: Calibration, evaluation: Evaluation) -> list[Query]:
    """For a draft that has just been evaluated."""
    return _answered(draft, _raised(draft, evaluation.results, evaluation.sources))


def stored_queries(ids: Iterable[int]) -> dict[Calibration, list[Query]]:
    """Of those that are completed."""
    parts: list[Any] = [
        Prefetch("results", Result.objects.defer("document", "budget")),
        Prefetch("sections__uses__source__sections", Section.objects.select_related("procedure")),
    ]
    completed = Calibration.objects.filter(pk__in=ids, status=Calibration.Status.COMPLETED)
    found = {}
    for calibration in with_sheets(completed).prefetch_related(*parts):
        results = {result.point_id: result for result in calibration.results.all()}
        uses = (use for section in calibration.sections.all() for use in section.uses.all())
        sources = {use.pk: use.source for use in uses if use.source}
        found[calibration] = _answered(calibration, _raised(calibration, results, sources))
    return found


def queries_of(calibration: Calibration) -> list[Query]:
    if calibration.is_draft:
        return queries_in(*evaluate(calibration, brief=True))
    return stored_queries([calibration.pk]).get(calibration, [])
