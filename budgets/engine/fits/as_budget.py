"""A fitted curve as a budget document: its coefficients are one joint estimate, and its formula is the model."""

from collections.abc import Iterable
from itertools import combinations
from math import ceil, floor, inf, log10
from typing import Any

import numpy as np

from budgets.engine.calculation import calculate_briefly
from budgets.engine.document.inputs import Input
from budgets.engine.equations.formulas import parse_formula
from budgets.engine.fits.coefficient_units import coefficient_units
from budgets.engine.fits.naming import Naming, renamed
from budgets.engine.fits.nonlinear import ModelFit
from labsite.metrology.curves import Curve, Prediction
from labsite.metrology.errors import InputError, at
from labsite.metrology.fitting import Fit
from labsite.metrology.quantities import check_unit, convert
from labsite.metrology.translation import _
from labsite.metrology.units import TEMPERATURE, parse_unit

Document = dict[str, Any]


def budget_of(
    curve: Curve,
    x: float | None = None,
    x_unit: str = "",
    y_unit: str = "",
    title: str = "",
    *,
    naming: Naming | None = None,
) -> Document:
    """The curve at x, by default in the middle of the points.

    The engine converts units and rebuilds the covariance from correlations, and either could change the figures.
    So a document is given only if it has the fit's own y and u, at x and at both ends of the points.
    """
    x_unit, y_unit = checked_unit(x_unit, "x_unit"), checked_unit(y_unit, "y_unit")
    naming = naming or Naming()
    naming.check(curve.names)
    x = sum(curve.span) / 2 if x is None else x
    cause = _(
        "A budget cannot hold these coefficients to enough digits, as they are too closely correlated. "
        "Count x from an origin among the points."
    )
    places = (x, *curve.span)
    for wording in (_with_units, _with_numbers):
        if not (document := wording(curve, x, x_unit, y_unit, naming)):
            continue
        try:
            trials = (wording(curve, each, x_unit, y_unit, naming) for each in places)
            results = [calculate_briefly(each)["results"][naming.result] for each in trials]
        except InputError as error:
            if wording is _with_numbers:
                cause = _("The curve cannot be written as a budget: %(cause)s") % {"cause": error.cause}
            continue
        if _agree(results, [curve.predict(each) for each in places]):
            return described(curve, document, title, curve.predict(x).extrapolated)
    raise InputError("budget", cause)


def extrapolation_warning() -> str:
    return _("The budget's x lies outside the points, so the curve is extrapolated.")


def with_notes(document: Document, notes: Iterable[str]) -> Document:
    """Adds to the description what it does not say yet."""
    said = document["description"]
    return document | {"description": " ".join([said, *(each for each in notes if each not in said)])}


def described(curve: Curve, document: Document, title: str, extrapolated: bool) -> Document:
    origin = _("From a fit to %(count)s points, with x from %(low).12g to %(high).12g.")
    notes = [origin % {"count": len(curve.residuals), "low": curve.span[0], "high": curve.span[1]}, *curve.warnings]
    notes += [extrapolation_warning()] if extrapolated else []
    return {"format": 1, "title": title or _("Fitted curve"), "description": " ".join(notes)} | document


def value_as_x(given: Input, x_unit: str) -> float:
    """The value of a budget's input, in the unit of the curve's x."""
    unit = parse_unit(checked_unit(x_unit, "x_unit"))
    if unit.is_bare and not given.unit.is_bare:
        raise InputError("x_unit", _("The input is in %(unit)s. State the unit of x.") % {"unit": given.unit_text})
    with at("input"):
        x = convert(given.number, given.unit_text, x_unit, point=given.mark == "point")
    if unit.dimension == TEMPERATURE and unit.scale != given.unit.scale and not given.mark:
        cause = _("%(name)s is on another temperature scale than x. Mark it as a point or a difference.")
        raise InputError("input", cause % {"name": given.name})
    return x


def checked_unit(unit: str, place: str) -> str:
    with at(place):
        check_unit(unit)
    return "" if parse_unit(unit).is_bare else unit.strip()


def _agree(results: list[Document], predictions: list[Prediction]) -> bool:
    noise = max(1e-14 * abs(each.y) + 1e-9 * each.u for each in predictions)
    return all(
        max(abs(result["value"] - each.y), abs(result["u"] - each.u)) <= 1e-4 * each.u + noise
        for result, each in zip(results, predictions, strict=True)
    )


def formula_of(curve: Curve) -> str:
    if isinstance(curve, ModelFit):
        return curve.model.text
    powers = ["", "*x", *(f"*x^{power}" for power in range(2, len(curve.names)))]
    return " + ".join(name + power for name, power in zip(curve.names, powers, strict=True))


def _with_units(curve: Curve, x: float, x_unit: str, y_unit: str, naming: Naming) -> Document:
    """Empty if the formula does not balance."""
    units = coefficient_units(parse_formula(formula_of(curve)), curve.names, x_unit, y_unit)
    if units is None:
        return {}
    variable = naming.variable or naming.spare("x", curve.names)
    given = {variable: _variable(x, x_unit, naming.given)}
    # A polynomial in a temperature states the zero that it counts from.
    if isinstance(curve, Fit) and (curve.origin or parse_unit(x_unit).dimension == TEMPERATURE):
        zero = naming.spare("x0", curve.names)
        given[zero] = {"value": quantity(curve.origin, x_unit)} | _mark(naming.given)
        variable = f"({variable} - {zero})"
    return document_of(
        curve, [f"{naming.result} = {named_formula(curve, variable, naming)}"], given, units, y_unit, naming
    )


def _with_numbers(curve: Curve, x: float, x_unit: str, y_unit: str, naming: Naming) -> Document:
    """An equation between numerical values, whose coefficients are pure numbers."""
    origin = curve.origin if isinstance(curve, Fit) else 0.0
    name = variable = naming.variable or naming.spare("x_in" if x_unit or origin else "x", curve.names)
    model = []
    if x_unit or origin:
        zero = " ".join([quantity(origin, x_unit), *_mark(naming.given).values()])
        number = f"({name} - [{zero}])" if origin or parse_unit(x_unit).dimension == TEMPERATURE else name
        variable = naming.spare("x_number" if naming.variable else "x", curve.names)
        model.append(f"{variable} = {number}/[1 {x_unit}]" if x_unit else f"{variable} = {number}")
    formula = named_formula(curve, variable, naming)
    model.append(f"{naming.result} = ({formula})*[1 {y_unit}]" if y_unit else f"{naming.result} = {formula}")
    return document_of(
        curve, model, {name: _variable(x, x_unit, naming.given)}, [""] * len(curve.names), y_unit, naming
    )


def named_formula(curve: Curve, variable: str, naming: Naming) -> str:
    return renamed(formula_of(curve), {name: naming.prefix + name for name in curve.names} | {"x": variable})


def _variable(x: float, x_unit: str, given: Input | None) -> Document:
    """Written as the budget writes it, so that the check of the figures covers its unit and its mark."""
    if given is None:
        return {"value": quantity(x, x_unit)}
    unit = given.unit_text if given.unit_text != "1" else ""
    return {"value": quantity(convert(x, x_unit, unit, point=given.mark == "point"), unit)} | _mark(given)


def _mark(given: Input | None) -> dict[str, str]:
    return {"temperature": given.mark} if given and given.mark else {}


def document_of(
    curve: Curve, model: list[str], given: Document, units: list[str], y_unit: str, naming: Naming
) -> Document:
    inputs, correlation = dict(given), curve.correlation
    names = [naming.prefix + name for name in curve.names]
    # Correlated terms cancel, and take as many digits with them as the matrix's condition number has.
    lost = ceil(log10(min(np.linalg.cond(correlation), 1e17)))
    for name, value, u, unit in zip(names, curve.coefficients, curve.uncertainties, units, strict=True):
        component: Document = {"label": _("Fit"), "standard": quantity(_rounded(u, u, 6 + lost), unit)}
        if curve.coefficient_dof < inf:
            component |= {"type": "A", "dof": curve.dof}
        if parse_unit(unit).is_ratio:
            component["relative"] = False
        inputs[name] = {"value": quantity(_rounded(value, u, 6 + lost // 2), unit), "uncertainty": [component]}
    correlations = [
        {"between": [names[one], names[other]], "r": round(float(correlation[one, other]), 6 + lost)}
        for one, other in combinations(range(len(units)), 2)
        if round(correlation[one, other], 6 + lost)
    ]
    document = {"model": model, "results": {naming.result: {"unit": y_unit} if y_unit else {}}, "inputs": inputs}
    joint = {"label": _("Fit"), "inputs": names} | ({"correlations": correlations} if correlations else {})
    return document | ({"joint": [joint]} if len(units) > 1 else {})


def _rounded(number: float, u: float, digits: int) -> float:
    """To so many significant digits of u."""
    return round(float(number), digits - 1 - floor(log10(u))) if u else number


def quantity(number: float, unit: str) -> str:
    return f"{float(number)!r} {unit}".strip()
