"""`analyse fit`: a line, a polynomial or a typed model through a table of points."""

from argparse import ArgumentParser
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils.translation import gettext as _

from budgets.engine.document.reading import write_yaml
from budgets.engine.fits.as_budget import budget_of, with_notes
from budgets.engine.fits.inverse_budget import inverse_budget_of
from budgets.engine.results.plain_text import table
from budgets.engine.results.tables import finite
from budgets.fits.asking import MATRICES, Inversion, find_curve, invert_one, invert_readings, read_start, warnings_about
from budgets.fits.charts import fit_chart
from budgets.fits.tables import read_matrix, read_point_table
from labsite.core.documents.charts import chart_png, chart_svg
from labsite.core.files.flags import content_of
from labsite.core.files.tables import Ambiguous, TableError
from labsite.metrology.curves import Curve, Prediction
from labsite.metrology.decimal_marks import unambiguous
from labsite.metrology.errors import InputError
from labsite.metrology.fit_points import read_points
from labsite.metrology.numerals import read_number
from labsite.metrology.rounding import plain, round_result, significant

HELP = "Fits a line, a polynomial or a model to the columns x and y, with their standard uncertainties u_x and u_y."

_FLAGS = ("degree", "origin", "model", "start", "budget", "x_unit", "y_unit", *MATRICES)
_WRITTEN = {"chart": (".png", ".svg"), "budget": (".yaml", ".yml")}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--degree", default="1", metavar="N", help="1, the default, is a straight line")
    add("--origin", default="0", metavar="X0", help="give the coefficients of powers of x - X0")
    add("--model", metavar="FORMULA", help='fit this formula in x instead, such as "b1*(1 - exp(-b2*x))"')
    add("--start", action="append", metavar="NAME=VALUE", help="a start value; one for each parameter of the model")
    add("--covariance-x", metavar="FILE", help="the covariance matrix of the x, in place of the column u_x")
    add("--covariance-y", metavar="FILE", help="the covariance matrix of the y, in place of the column u_y")
    add("--covariance", metavar="FILE", help="one covariance matrix of all x, then all y")
    add("--at", action="append", metavar="X", help="predict y at X; may be repeated")
    add("--inverse", action="append", metavar="Y", help="find the x for an observed Y; may be repeated")
    add("--inverse-readings", action="append", nargs="+", metavar="Y", help="find one x for the mean of these readings")
    add("--inverse-u", metavar="U", help="standard uncertainty of Y or of the mean (default: from the points' scatter)")
    add("--chart", metavar="FILE", help="draw the curve and its residuals in a .png or .svg file")
    add(
        "--budget",
        metavar="FILE",
        help="write a .yaml budget for y at the first --at, or else for the first x that is sought",
    )
    add("--x-unit", metavar="UNIT", help="for the budget (default: as in the header)")
    add("--y-unit", metavar="UNIT", help="for the budget (default: as in the header)")


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


@contextmanager
def _at_flags(**options: str) -> Iterator[None]:
    """Names the flag in a refusal. `options` has the option for each of the engine's places, where the two differ."""
    try:
        yield
    except InputError as error:
        place, bracket, index = error.place.partition("[")
        if place not in (*options, *_FLAGS):
            raise
        raise InputError(_flag(options.get(place, place)) + bracket + index, error.cause) from None


def analyse(content: bytes, answers: Mapping[str, str], options: Mapping[str, Any]) -> dict[str, Any]:
    paths = {option: _path(option, options[option]) for option in _WRITTEN if options.get(option)}
    read = read_point_table(content, answers)
    for option in ("origin", "inverse_u", "at", "inverse", "inverse_readings", "start"):
        unambiguous(str(options.get(option)), _flag(option))
    stated: dict[str, Any] = {name: _matrix(name, options[name], answers) for name in MATRICES if options.get(name)}
    with _at_flags():
        points = read_points(**read.columns, **stated)
        start = read_start(options.get("start") or ())
        curve = find_curve(points, options["degree"], options["origin"], options.get("model") or "", start)
    with _at_flags(x="at"):
        forward = [curve.predict(read_number(x, "x")) for x in options["at"] or ()]
    inversions = _inversions(curve, options)
    inverse = [each.found for each in inversions]
    warnings = [
        *warnings_about(curve, points),
        *read.warnings,
        *(text for each in inversions for text in each.warnings),
    ]
    marked = [*forward, *inverse]
    if path := paths.get("budget"):
        with _at_flags():
            x_unit, y_unit = (read.unit_of(axis, options.get(f"{axis}_unit") or "") for axis in "xy")
            if inversions and not forward:
                document = inverse_budget_of(curve, inversions[0].observed, x_unit, y_unit)
            else:
                document = budget_of(curve, forward[0].x if forward else None, x_unit, y_unit)
            _write(path, write_yaml(with_notes(document, warnings)).encode())
    if path := paths.get("chart"):
        draw = chart_svg if path.suffix.lower() == ".svg" else chart_png
        _write(path, draw(fit_chart(curve, points, marked, *read.axis_names)))
    return {
        **curve.as_json(),
        "warnings": warnings,
        "columns": read.headings,
        "weighting": points.weighting,
        "predictions": list(map(_row, forward)),
        "inverse_predictions": list(map(_row, inverse)),
    }


def _inversions(curve: Curve, options: Mapping[str, Any]) -> list[Inversion]:
    u_y = None if options["inverse_u"] is None else read_number(options["inverse_u"], "--inverse-u", 0)
    with _at_flags(x="inverse", y="inverse", u="inverse_u"):
        single = [invert_one(curve, y, u_y) for y in options["inverse"] or ()]
    with _at_flags(x="inverse_readings", y="inverse_readings", u="inverse_u"):
        means = [invert_readings(curve, readings, u_y) for readings in options.get("inverse_readings") or ()]
    return [*single, *means]


def _matrix(option: str, name: str, answers: Mapping[str, str]) -> list[list[str]]:
    try:
        return read_matrix(content_of(name), answers)
    except Ambiguous:
        raise
    except TableError as error:
        raise InputError(_flag(option), str(error)) from None


def _path(option: str, name: str) -> Path:
    """The ending also keeps a slip from overwriting the table."""
    if Path(name).suffix.lower() not in _WRITTEN[option]:
        raise CommandError(f"{_flag(option)} takes a file whose name ends in {' or '.join(_WRITTEN[option])}.")
    return Path(name)


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise CommandError(f"{path} cannot be written: {error.strerror}.") from error


def _row(prediction: Prediction) -> dict[str, Any]:
    return {**asdict(prediction), "dof": finite(prediction.dof)}


def _rounded(value: float, u: float) -> list[str]:
    return [plain(each) if abs(each.adjusted()) < 9 else str(each) for each in round_result(value, u)]


def _formula(result: dict[str, Any]) -> str:
    if result["degree"] is None:
        return str(result["model"])
    x = f"(x {'−' if result['origin'] > 0 else '+'} {abs(result['origin']):.12g})" if result["origin"] else "x"
    return " + ".join(["b0", f"b1·{x}", *(f"b{power}·{x}^{power}" for power in range(2, result["degree"] + 1))])


def as_text(result: dict[str, Any]) -> str:
    names = result["names"]
    rows = zip(names, result["coefficients"], result["uncertainties"], result["correlation"], strict=True)
    heading = ["", _("Value"), "u", *(f"r({name})" for name in names)]
    lines = [f"y = {_formula(result)}"]
    lines += [f"{key}: {header}" for key, header in result["columns"].items() if header not in ("", key)]
    lines += [_("Weights") + f": {result['weighting']}"] if result["weighted"] else []
    lines += ["", *table([heading, *([n, *_rounded(b, u), *(f"{r:.3f}" for r in rs)] for n, b, u, rs in rows)], 1), ""]
    figures = {"s": result["residual_sd"], "χ²": result["chi_squared"]}
    shown = [f"{name} = {significant(figure)}" for name, figure in figures.items() if figure is not None]
    lines.append(", ".join([f"n = {result['n']}", _("dof") + f" = {result['dof']}", *shown]))
    if test := result["chi_squared_test"]:
        verdict = _("passed: χ² ≤ %(limit)s") if test["passed"] else _("failed: χ² > %(limit)s")
        lines.append(_("χ² test at 95 %") + " " + verdict % {"limit": significant(test["limit"])})
    for key, given, found in (("predictions", "x", "y"), ("inverse_predictions", "y", "x")):
        for row in result[key]:
            value, u = _rounded(row[found], row["u"])
            note = " (" + _("extrapolated") + ")" if row["extrapolated"] else ""
            lines.append(f"{given} = {row[given]:.12g}: {found} = {value}, u = {u}{note}")
    return "\n".join([*lines, *(_("Warning: %(text)s") % {"text": text} for text in result["warnings"])])
