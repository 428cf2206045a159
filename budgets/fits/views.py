from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.generic import FormView

from budgets.engine.document.options import DEFAULT_PROBABILITY
from budgets.engine.results.tables import finite
from budgets.fits.charts import fit_chart
from budgets.fits.forms import FitForm
from budgets.fits.services import Fitted, fit_curve, put_into_budget
from budgets.presenting import degrees_of_freedom
from labsite.core.access import signed_in_user
from labsite.core.documents.charts import chart_uri
from labsite.core.errors import messages_by_field
from labsite.core.models import LabSettings
from labsite.core.pages.forms import show_refusal
from labsite.core.roles import ENGINEERS, LAB_STAFF
from labsite.metrology.curves import Curve, Prediction
from labsite.metrology.distributions import coverage_factor
from labsite.metrology.figures import figure, per_cent, to_uncertainty, written
from labsite.metrology.rounding import statement


class FitPage(FormView[FitForm]):
    roles = LAB_STAFF
    form_class = FitForm
    template_name = "budgets/fit.html"

    def form_valid(self, form: FitForm) -> HttpResponse:
        try:
            fitted = fit_curve(**form.cleaned_data)
        except ValidationError as error:
            for name, found in messages_by_field(error).items():
                field = "observed_y" if name == "observed_readings" else name
                form.add_error(field if field in form.fields else "points", found[0])
            return self.form_invalid(form)
        return self.answer(form, fitted)

    def answer(self, form: FitForm, fitted: Fitted) -> HttpResponse:
        assert fitted.points is not None
        count = fitted.observed.count if fitted.observed else 1
        asked = (("y", "x", fitted.forward, 1), ("x", "y", fitted.inverse, count))
        units = {axis: form.shown_unit(axis) for axis in "xy"}
        marked = [each for each in (fitted.forward, fitted.inverse) if each]
        for axis, note in form.table.notes.items():
            form.fields[f"{axis}_unit"].widget.attrs["placeholder"] = note
        coefficients = _coefficients(fitted.fit)
        shown = {
            "fit": fitted.fit,
            "model": fitted.fit.as_json()["model"],
            "warnings": [*form.table.warnings, *fitted.warnings],
            "chart": chart_uri(fit_chart(fitted.fit, fitted.points, marked, *form.table.axis_names)),
            "coefficients": coefficients,
            "rows": list(zip(fitted.fit.names, coefficients, strict=True)),
            "facts": _facts(fitted),
            "predictions": [_prediction(sought, given, each, n, units) for sought, given, each, n in asked if each],
        }
        return self.render_to_response(self.get_context_data(form=form, **shown))


class FitToBudget(FitPage):
    roles = ENGINEERS

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect("fit")

    def answer(self, form: FitForm, fitted: Fitted) -> HttpResponse:
        try:
            chosen: dict[str, Any] = form.destination | form.units()
            revision, warnings = put_into_budget(signed_in_user(self.request), fitted, **chosen)
        except ValidationError as error:
            show_refusal(form, error)
            return super().answer(form, fitted)
        for warning in (*form.table.warnings, *fitted.warnings, *warnings):
            messages.warning(self.request, warning)
        return redirect(revision)


def _coefficients(fit: Curve) -> list[list[str]]:
    """Two digits beyond their uncertainty, since they are correlated and will be calculated with."""
    rows = zip(fit.coefficients, fit.uncertainties, fit.correlation, strict=True)
    return [
        [to_uncertainty(a, u / 100), figure(u, digits=3), *(written(f"{r:.3f}") for r in row)] for a, u, row in rows
    ]


def _facts(fitted: Fitted) -> list[tuple[str, object]]:
    fit = fitted.fit
    facts: list[tuple[str, object]] = [
        (_("Points"), len(fit.residuals)),
        (_("Degrees of freedom"), fit.dof),
        (_("Residual s"), figure(fit.residual_sd, digits=3)),
    ]
    if fitted.points and fitted.points.weighted:
        facts += [(_("Weights"), fitted.points.weighting), ("χ²", figure(fit.chi_squared, digits=3))]
    if test := fit.chi_squared_test:
        verdict = _("passed: χ² ≤ %(limit)s") if test["passed"] else _("failed: χ² > %(limit)s")
        facts.append((_("χ² test at 95 %"), verdict % {"limit": figure(test["limit"], digits=3)}))
    return facts


def _prediction(sought: str, given: str, found: Prediction, count: int, units: dict[str, str]) -> dict[str, Any]:
    k = coverage_factor(DEFAULT_PROBABILITY, found.dof)
    rounded = statement(getattr(found, sought), k * found.u, "", LabSettings.load().rounding)
    return {
        "statement": f"{sought} = {written(rounded, units[sought])}",
        "figures": [
            f"{given} = " + written(f"{getattr(found, given):.12g}", units[given]),
            *([_("mean of %(count)d readings") % {"count": count}] if count > 1 else []),
            *(
                f"u = {figure(found.u, units[sought], 3)}",
                f"ν = {degrees_of_freedom(finite(found.dof), get_language())}",
            ),
            *("k = " + written(f"{k:.2f}"), f"p = {per_cent(DEFAULT_PROBABILITY)}"),
        ],
        "extrapolated": found.extrapolated,
    }
