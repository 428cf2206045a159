"""The x that a fitted curve gives for an observed y, as a budget document."""

from dataclasses import replace
from math import inf, sqrt

from budgets.engine.calculation import calculate_briefly
from budgets.engine.equations.formulas import parse_formula
from budgets.engine.fits.as_budget import (
    Document,
    checked_unit,
    described,
    document_of,
    formula_of,
    named_formula,
    quantity,
)
from budgets.engine.fits.coefficient_units import coefficient_units
from budgets.engine.fits.naming import Naming
from labsite.metrology.curves import Curve, Observed, Prediction
from labsite.metrology.errors import InputError
from labsite.metrology.fitting import Fit
from labsite.metrology.rounding import significant
from labsite.metrology.translation import _
from labsite.metrology.units import TEMPERATURE, parse_unit


def inverse_budget_of(
    curve: Curve,
    observed: Observed,
    x_unit: str = "",
    y_unit: str = "",
    title: str = "",
    *,
    naming: Naming | None = None,
) -> Document:
    """`naming.result` names x, and `naming.variable` the observed y. It is checked to give the fit's x and u."""
    x_unit, y_unit = checked_unit(x_unit, "x_unit"), checked_unit(y_unit, "y_unit")
    naming = naming or Naming("x")
    naming = replace(naming, variable=naming.variable or naming.spare("y", curve.names))
    naming.check(curve.names)
    found = curve.invert(observed.y, observed.u, count=observed.count)
    cause = _("It does not give the fit's own figures. Count x from an origin among the points.")
    for wording in (_with_units, _with_numbers):
        for bounds in _bounds(curve, found):
            if not (document := wording(curve, bounds, x_unit, y_unit, naming)):
                continue
            _add_observed(document, curve, observed, y_unit, naming)
            try:
                result = calculate_briefly(document)["results"][naming.result]
            except InputError as error:
                cause = error.cause
                continue
            noise = 1e-12 * max(map(abs, bounds))
            if max(abs(result["value"] - found.x), abs(result["u"] - found.u)) <= 1e-4 * found.u + noise:
                return described(curve, document, title, found.extrapolated)
    raise InputError("budget", _("The curve cannot be written as a budget: %(cause)s") % {"cause": cause})


def _bounds(curve: Curve, found: Prediction) -> list[tuple[float, float]]:
    """The widest first, so that other readings and Monte Carlo have their roots. A turning curve needs less."""
    (low, high), x = curve.span, found.x
    reach = 10 * found.u + (high - low) / 10
    near = [(x - each, x + each) for each in (reach, 5 * found.u, found.u) if each]
    whole = [(min(low, x) - reach, max(high, x) + reach), *([] if found.extrapolated else [(low, high)])]
    return [(float(significant(start, 12)), float(significant(end, 12))) for start, end in (*whole, *near)]


def _origin(curve: Curve) -> float:
    return curve.origin if isinstance(curve, Fit) else 0.0


def _with_units(curve: Curve, bounds: tuple[float, float], x_unit: str, y_unit: str, naming: Naming) -> Document:
    """Empty if the formula does not balance."""
    units = coefficient_units(parse_formula(formula_of(curve)), curve.names, x_unit, y_unit)
    if units is None:
        return {}
    x, given = naming.result, {}
    if isinstance(curve, Fit) and (curve.origin or parse_unit(x_unit).dimension == TEMPERATURE):
        zero = naming.spare("x0", curve.names)
        x, given = f"({x} - {zero})", {zero: {"value": quantity(curve.origin, x_unit)}}
    ends = ", ".join(f"[{quantity(each, x_unit)}]" if x_unit else repr(each) for each in bounds)
    model = [f"{naming.result} = solve({named_formula(curve, x, naming)} - {naming.variable}, {ends})"]
    return document_of(curve, model, given, units, x_unit, naming)


def _with_numbers(curve: Curve, bounds: tuple[float, float], x_unit: str, y_unit: str, naming: Naming) -> Document:
    """An equation between numerical values, whose coefficients are pure numbers."""
    number, origin, y = naming.spare("x_number", curve.names), _origin(curve), naming.variable
    if parse_unit(y_unit).dimension == TEMPERATURE:
        y = f"({y} - [0 {y_unit}])"
    y += f"/[1 {y_unit}]" if y_unit else ""
    x = f"{number}*[1 {x_unit}]" if x_unit else number
    if origin or parse_unit(x_unit).dimension == TEMPERATURE:
        x += f" + [{quantity(origin, x_unit)}]"
    ends = ", ".join(repr(each - origin) for each in bounds)
    model = [f"{number} = solve({named_formula(curve, number, naming)} - {y}, {ends})", f"{naming.result} = {x}"]
    return document_of(curve, model, {}, [""] * len(curve.names), x_unit, naming)


def _add_observed(document: Document, curve: Curve, observed: Observed, y_unit: str, naming: Naming) -> None:
    """Scatter that is taken from the fit's s joins the coefficients' estimate, so the degrees of freedom stay."""
    u = (curve.residual_sd or 0) / sqrt(observed.count) if observed.u is None else observed.u
    component: Document = {"label": _("Observed y"), "standard": quantity(float(significant(u, 8)), y_unit)}
    if parse_unit(y_unit).is_ratio:
        component["relative"] = False
    if observed.u is None and curve.coefficient_dof < inf:
        component |= {"label": _("Fit"), "type": "A", "dof": curve.dof}
        alone = {"label": _("Fit"), "inputs": [naming.prefix + name for name in curve.names]}
        document.setdefault("joint", [alone])[0]["inputs"].append(naming.variable)
    entry = {"value": quantity(float(f"{observed.y:.15g}"), y_unit), "uncertainty": [component]}
    document["inputs"] = {naming.variable: entry} | document["inputs"]
