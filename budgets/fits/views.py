from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.generic import FormView

from budgets.engine.document.options import DEFAULT_PROBABILITY
from budgets.engine.results.tables import finite
from budgets.fits.forms import FitForm
from budgets.fits.services import Fitted, fit_curve
from budgets.presenting import degrees_of_freedom
from labsite.core.documents.charts import AMBER, BLUE, GREY, INK, PALE_BLUE, chart_uri, new_chart, with_legend
from labsite.core.models import LabSettings
from labsite.core.roles import LAB_STAFF
from labsite.metrology.distributions import coverage_factor
from labsite.metrology.figures import figure, per_cent, to_uncertainty, written
from labsite.metrology.fitting import Fit, Prediction
from labsite.metrology.rounding import statement


class FitPage(FormView[FitForm]):
    roles = LAB_STAFF
    form_class = FitForm
    template_name = "budgets/fit.html"

    def form_valid(self, form: FitForm) -> HttpResponse:
        try:
            fitted = fit_curve(**form.cleaned_data)
        except ValidationError as error:
            for name, found in error.message_dict.items():
                form.add_error(name if name in form.fields else "points", found[0])
            return self.form_invalid(form)
        asked = (("y", "x", fitted.forward), ("x", "y", fitted.inverse))
        shown = {
            "fit": fitted.fit,
            "charts": _charts(fitted, form),
            "coefficients": _coefficients(fitted.fit),
            "facts": _facts(fitted.fit),
            "predictions": [_prediction(sought, given, each) for sought, given, each in asked if each],
        }
        return self.render_to_response(self.get_context_data(form=form, **shown))


def _coefficients(fit: Fit) -> list[list[str]]:
    """Two digits beyond their uncertainty, since they are correlated and will be calculated with."""
    rows = zip(fit.coefficients, fit.uncertainties, fit.correlation, strict=True)
    return [
        [to_uncertainty(a, u / 100), figure(u, digits=3), *(written(f"{r:.3f}") for r in row)] for a, u, row in rows
    ]


def _facts(fit: Fit) -> list[tuple[str, object]]:
    facts = [
        (_("Points"), len(fit.residuals)),
        (_("Degrees of freedom"), fit.dof),
        (_("Residual s"), figure(fit.residual_sd, digits=3)),
    ]
    return (
        facts
        if fit.chi_squared is None
        else [*facts, (_("Weights"), "1/u²"), ("χ²", figure(fit.chi_squared, digits=3))]
    )


def _prediction(sought: str, given: str, found: Prediction) -> dict[str, Any]:
    k = coverage_factor(DEFAULT_PROBABILITY, found.dof)
    rounded = statement(getattr(found, sought), k * found.u, "", LabSettings.load().rounding)
    return {
        "statement": f"{sought} = {written(rounded)}",
        "figures": [
            f"{given} = " + written(f"{getattr(found, given):.12g}"),
            *(f"u = {figure(found.u, digits=3)}", f"ν = {degrees_of_freedom(finite(found.dof), get_language())}"),
            *("k = " + written(f"{k:.2f}"), f"p = {per_cent(DEFAULT_PROBABILITY)}"),
        ],
        "extrapolated": found.extrapolated,
    }


def _charts(fitted: Fitted, form: FitForm) -> list[str]:
    fit, sent = fitted.fit, form.cleaned_data
    x, y = np.array([sent["x"], sent["y"]], float)
    u = np.array(sent["u"], float) if "u" in sent else None
    marked = [each for each in (fitted.forward, fitted.inverse) if each]
    ends = [*fit.span, *(each.x for each in marked)]
    curve = [fit.predict(float(at)) for at in np.linspace(min(ends), max(ends), 120)]
    along, height, spread = np.array([(each.x, each.y, each.u) for each in curve]).T
    band = coverage_factor(DEFAULT_PROBABILITY, curve[0].dof) * spread

    axes = new_chart(*form.axis_names, (6.6, 2.9))
    axes.fill_between(along, height - band, height + band, color=PALE_BLUE, linewidth=0, label=_("U of the curve"))
    axes.plot(along, height, color=BLUE, linewidth=1.2, label=_("Fit"))
    axes.errorbar(x, y, u, fmt=".", color=INK, elinewidth=0.8, label=_("Points") if u is None else _("Points ± u"))
    if marked:
        axes.plot([each.x for each in marked], [each.y for each in marked], "D", color=AMBER, label=_("Prediction"))
    with_legend(axes)
    residuals = new_chart(form.axis_names[0], _("Residual"), (6.6, 1.6))
    residuals.axhline(0, color=GREY, linewidth=0.8)
    residuals.errorbar(x, fit.residuals, u, fmt=".", color=INK, elinewidth=0.8)
    residuals.set_xlim(axes.get_xlim())
    return [chart_uri(axes), chart_uri(residuals)]
