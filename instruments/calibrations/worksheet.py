"""All that the worksheet page needs to draw a draft: what was typed, its layout, results and problems."""

from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext_lazy as _

from instruments.calibrations.evaluation import Evaluation
from instruments.calibrations.method_pages import method_layout
from instruments.calibrations.presentation import (
    Line,
    SectionView,
    as_it_stands,
    describe_place,
    input_label,
    section_views,
)
from instruments.calibrations.queries.asking import queries_in, queries_of
from instruments.calibrations.queries.serializers import QuerySerializer
from instruments.calibrations.sheets import sheet_of
from instruments.doubts.asking import doubts_about
from instruments.doubts.serializers import DoubtSerializer
from instruments.engine.bindings import CONDITION_UNITS
from instruments.records.calibrations import Calibration, Section
from labsite.core.templatetags.frame import TONE_OF_STATUS
from labsite.metrology.units import printable_unit

GRID_WORDS = {
    "point": _("Point"),
    "pieces": _("Pieces"),
    "dof": _("Degrees of freedom"),
    "stage": _("Stage"),
    "direction": _("Run"),
    "member": _("Member"),
    "permissible_error": _("Own tolerance"),
    "limits": _("Limits"),
    "verdict": _("Verdict"),
    "outcome": _("This means"),
    "confirmed": _("Confirmed"),
    "row": _("row"),
    "table": _("Table"),
    "remove": _("Remove the row"),
    "budget": _("Open the budget of this point"),
    "outside": _("Outside the scope"),
    "as_left": _("As left. Leave it empty if the test was not repeated."),
    "choose": _("Choose…"),
    "too_wide": _("What you pasted does not fit the grid from this cell on. Nothing was changed."),
}
# In the words that providers use. For a measure, a deviation has the sign of a correction.
MEANINGS = {
    "": _("Choose…"),
    "correction": _("Deviation from nominal, or correction (actual − nominal)"),
    "error": _("Error of indication (indicated − actual)"),
    "value": _("Actual value, such as a conventional mass"),
}
OUTSIDE_WORDS = {"correction": _("Deviation or correction"), "reading": _("Reading")}


def _slots(section: Section, evaluation: Evaluation) -> list[dict[str, Any]]:
    uses = {use.slot: use for use in section.uses.all()}
    slots = []
    for name in section.procedure.bound_budget.slots if section.procedure else ():
        source = (uses[name].source or evaluation.sources.get(uses[name].pk)) if name in uses else None
        tables = list(source.sections.all()) if source else []
        slots.append(
            {
                "name": name,
                "source": source
                and {"label": f"{source.reference}, {source.performed_on}", "url": source.get_absolute_url()},
                "tables": list(dict.fromkeys(table.title for table in tables if table.title)),
                "has_pieces": any(not table.interpolates for table in tables),
            }
        )
    return slots


def _layout(view: SectionView, evaluation: Evaluation) -> dict[str, Any]:
    section, procedure = view.section, view.section.procedure
    method = procedure.bound_budget if procedure else None
    return {
        "procedure": procedure and {"label": str(procedure), "url": procedure.get_absolute_url()},
        "columns": [vars(column) for column in view.columns],
        "slots": _slots(section, evaluation),
        "method": method_layout(section),
        "values": [
            {"input": name, "label": input_label(section, name), "unit": printable_unit(method.unit_of(name))}
            for name in method.bound_to("section")
        ]
        if method
        else [],
    }


def _shown(line: Line) -> dict[str, Any] | None:
    if (result := line.result) is None:
        return None
    return {
        "value": result.reported_value,
        "U": result.reported_U,
        "k": f"{result.k:.2f}",
        "limits": line.limits,
        "verdict": result.verdict,
        "verdict_label": result.get_verdict_display(),
        "tone": TONE_OF_STATUS.get(result.verdict, "neutral"),
        "in_scope": result.cmc is not None,
        "fact": line.fact,
        "remark": line.remark,
        "outcome": line.outcome,
        "url": line.url,
    }


def worksheet_state(calibration: Calibration) -> dict[str, Any]:
    calibration, evaluation = as_it_stands(calibration)
    views = section_views(calibration, evaluation)
    queries = queries_in(calibration, evaluation) if calibration.is_draft else queries_of(calibration)
    return {
        "version": calibration.version,
        **{name: getattr(calibration, name) for name in CONDITION_UNITS},
        "sections": sheet_of(calibration),
        "layout": [_layout(view, evaluation) for view in views],
        "results": [[_shown(line) for line in view.lines] for view in views],
        "findings": [[asdict(table) for table in view.further] for view in views],
        "problems": [
            vars(problem) | {"where": describe_place(calibration, place)}
            for place, problem in evaluation.problems.items()
        ],
        "queries": [QuerySerializer(query).data for query in queries],
        "doubts": DoubtSerializer(
            evaluation.doubts if calibration.is_draft else doubts_about(calibration), many=True
        ).data,
    }
