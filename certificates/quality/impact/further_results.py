"""What other figures for a standard do to the results that a method states beside its points."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from certificates.engine.impact import Effect
from instruments.calibrations.method_sections import MethodSection
from instruments.engine.methods.stated_tables import StatedTable
from instruments.records.calibrations import Result
from labsite.metrology.errors import InputError

Changes = list[dict[str, Any]]


def _verdicts(tables: tuple[StatedTable, ...]) -> set[tuple[str, str, int, tuple[str, ...]]]:
    columns = ((table.stage, column) for table in tables for column in table.columns if column.verdicts)
    return {(column.label, stage, column.reading, column.verdicts) for stage, column in columns}


def _effect(tests: MethodSection, results: Mapping[int, Result]) -> tuple[Effect, str]:
    try:
        findings, faults = tests.findings(results)
    except InputError as error:
        return Effect.UNKNOWN, error.cause
    before, after = tests.section.findings.stated, findings.stated
    if faults:
        return Effect.UNKNOWN, faults[0].cause
    if differing := _verdicts(before) ^ _verdicts(after):
        labels = "; ".join(sorted({label for label, *_rest in differing}))
        return Effect.VERDICT, _("The verdict changes for: %(results)s.") % {"results": labels}
    return (Effect.NONE if before == after else Effect.FIGURES), ""


def with_further_results(changes: Changes, tests: MethodSection, results: Mapping[int, Result]) -> Changes:
    """One more line, under the section's first point, where they fare worse than the points show."""
    effect, problem = _effect(tests, results)
    if effect < Effect.UNKNOWN and effect <= max(change["effect"] for change in changes):
        return changes
    name = ", ".join(filter(None, [tests.section.title, _("Further results")]))
    own = {"name": name, "before": None, "after": None, "effect": effect.value, "problem": problem, "direction": ""}
    return [*changes, changes[0] | own]
