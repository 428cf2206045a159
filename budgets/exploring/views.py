"""Two tabs of a revision's page. Their questions stand in the address, so an answer can be linked to."""

from decimal import ROUND_DOWN, Context
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.charts import sweep_chart
from budgets.documents import part
from budgets.engine.results.tables import finite
from budgets.engine.sweep import Allowance, Sweep
from budgets.exploring.forms import SweepForm, TargetForm
from budgets.exploring.services import largest_allowed, sweep_range
from budgets.outcomes import outcome_of
from budgets.presenting import degrees_of_freedom, shown_results
from budgets.ratios import unconfirmed
from budgets.records.revisions import Revision
from budgets.wording import KEY_NAMES, METHODS
from labsite.core.documents.charts import chart_uri
from labsite.core.models import LabSettings
from labsite.core.pages.details import Tab
from labsite.core.pages.forms import show_refusal
from labsite.metrology.figures import figure, written
from labsite.metrology.rounding import headed, plain, round_result, significant


def _curves(swept: Sweep) -> list[dict[str, Any]]:
    rounding, curves = LabSettings.load().rounding, []
    # Enough digits to tell the points of a narrow range apart.
    digits = 6 + max(0, int(np.log10(abs(swept.x).max() / spread))) if (spread := np.ptp(swept.x)) else 10
    for name, curve in swept.curves.items():
        rows = []
        for x, value, u, dof, k, expanded in zip(
            swept.x, curve.value, curve.u, curve.dof, curve.k, curve.U, strict=True
        ):
            rounded, U = map(plain, round_result(value, expanded, rounding))
            cells = [f"{x:.{digits}g}", rounded, significant(u), degrees_of_freedom(finite(dof)), f"{k:.2f}", U]
            rows.append([written(cell) for cell in cells])
        head = [headed(swept.input, swept.unit), headed(name, curve.unit), headed("u", curve.unit)]
        curves.append({"name": name, "head": [*head, "ν", "k", headed("U", curve.unit)], "rows": rows})
    return curves


def _sweep(request: HttpRequest, revision: Revision) -> dict[str, Any]:
    if not (result := outcome_of(revision).result):
        return {}
    method = part(revision.document, "coverage").get("method") or "first_order"
    form = SweepForm(request.GET if "vary" in request.GET else None, result, method)
    if not form.is_valid():
        return {"form": form}
    try:
        swept = sweep_range(revision.document, **form.question())
    except ValidationError as error:
        show_refusal(form, error)
        return {"form": form}
    logarithmic = form.cleaned_data["logarithmic"]
    curves = [each | {"chart": chart_uri(sweep_chart(swept, each["name"], logarithmic))} for each in _curves(swept)]
    return {
        "form": form,
        "curves": curves,
        "questions": unconfirmed(revision, swept.questions),
        "method": METHODS["first_order" if form.cleaned_data.get("first_order") else method],
    }


def _answer(found: Allowance, result_unit: str) -> dict[str, Any]:
    # Rounded down, so that the printed size still meets the target.
    size = Context(prec=3, rounding=ROUND_DOWN).create_decimal(repr(found.size))
    kind = (
        gettext("Standard deviation of the readings") if found.stated_as == "pooled_sd" else KEY_NAMES[found.stated_as]
    )
    return {
        "kind": kind,
        "size": written(plain(size), found.unit),
        "present": figure(found.present_size, found.unit, 3),
        "is_met": found.present_size <= found.size,
        "standard": figure(found.standard, found.unit, 3),
        "target": written(f"{found.target:.10g}", result_unit),
        "without": figure(found.U_without, result_unit, 3),
    }


def _target(request: HttpRequest, revision: Revision) -> dict[str, Any]:
    if not (result := outcome_of(revision).result):
        return {}
    form = TargetForm(request.GET if "target" in request.GET else None, shown_results(result, revision.document))
    if not form.is_valid():
        return {"form": form}
    place, target, name = (form.cleaned_data[key] for key in ("component", "target", "result"))
    try:
        found = largest_allowed(
            revision.document, form.components[place]["input"], form.components[place]["index"], target, name
        )
    except ValidationError as error:
        show_refusal(form, error)
        return {"form": form}
    return {"form": form, "component": form.names[place], "answer": _answer(found, result["results"][name]["unit"])}


EXPLORING_TABS = (
    Tab("range", _("Over a range"), "budgets/exploring/sweep.html", _sweep),
    Tab("target", _("Reach a target"), "budgets/exploring/target.html", _target),
)
