"""Queries about a budget's ratios that arise only at a calibration's values."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from django.utils.translation import gettext as _

from budgets.ratios import confirmed_places
from instruments.calibrations.queries.query import Query
from instruments.engine.plausibility import Oddity
from instruments.records.calibrations import Confirmation, Point, Result, Section


def ratio_queries(section: Section, rows: Mapping[Point, Result]) -> Iterator[Query]:
    """Each size once, at the first point that raises it. One answer holds for all work on the budget's revision."""
    if not (section.procedure and section.procedure.ratio_questions.sizes):
        return
    revision, asked = section.procedure.revision, section.procedure.ratio_questions
    settled = confirmed_places(revision)
    advice = _("Confirm it only if this is meant: %(reading)s. Otherwise the budget needs a new revision.")
    for point, result in rows.items():
        waiting = replace(asked, sizes=[each for each in asked.sizes if each.place not in settled])
        if not waiting.sizes:  # which spares the loading of a stored result's document
            return
        for question in waiting.in_result(result.document) if result.document else ():
            settled.add(question.place)
            oddity = Oddity("ratio", f"{question.text} {advice % {'reading': question.as_read.label}}", True)
            place = f"sections.{section.position}.points.{point.position}.nominal"
            yield Query.about(oddity, place, revision.pk, question.place)


def open_about_ratios(section: Section, rows: Mapping[Point, Result]) -> list[str]:
    """What nobody has answered about these results, be it asked by the budget as written or at their values."""
    if not section.procedure:
        return []
    queries = [each for each in ratio_queries(section, rows) if not Confirmation.objects.filter(key=each.key).exists()]
    return [*(each.text for each in section.procedure.open_ratio_questions()), *(each.message for each in queries)]
