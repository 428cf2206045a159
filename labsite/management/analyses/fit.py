"""`analyse fit`: a line or polynomial through the columns x, y and optionally u."""

from argparse import ArgumentParser
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from budgets.engine.results.plain_text import table
from budgets.engine.results.tables import finite
from labsite.core.files.tables import Column, Table, TableError, read_table
from labsite.metrology.decimal_marks import unambiguous
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.fitting import Prediction, fit
from labsite.metrology.numerals import read_number
from labsite.metrology.rounding import plain, round_result, significant

HELP = "Fits a line or polynomial to the columns x, y and optionally u, the standard uncertainty of y."

_COLUMNS = (
    Column("x", kind="number", required=True),
    Column("y", kind="number", required=True),
    Column("u", names="u_y|u(y)", kind="number"),
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--degree", default="1", metavar="N", help="1, the default, is a straight line")
    parser.add_argument("--origin", default="0", metavar="X0", help="give the coefficients of powers of x - X0")
    parser.add_argument("--at", action="append", metavar="X", help="predict y at X; may be repeated")
    parser.add_argument("--inverse", action="append", metavar="Y", help="find the x for an observed Y; may be repeated")
    parser.add_argument("--inverse-u", metavar="U", help="standard uncertainty of Y (default: the points' scatter)")


def analyse(content: bytes, answers: Mapping[str, str], options: Mapping[str, Any]) -> dict[str, Any]:
    points = read_table(content, _COLUMNS, answers, by_position=True)
    for flag in ("origin", "inverse_u", "at", "inverse"):
        unambiguous(str(options[flag]), "--" + flag.replace("_", "-"))
    found = fit(
        points.values("x"),
        points.values("y"),
        _uncertainties(points),
        degree=options["degree"],
        origin=read_number(options["origin"], "--origin"),
    )
    u_y = None if options["inverse_u"] is None else read_number(options["inverse_u"], "--inverse-u", 0)
    if options["inverse"] and u_y is None and found.chi_squared is not None:
        raise InputError("--inverse-u", _("The points have their own uncertainties, so the observed y needs one too."))
    warnings = found.warnings
    unused = [cell for at, cell in enumerate(points.header.cells) if cell and at not in points.positions.values()]
    if unused and found.chi_squared is None:
        text = _("The fit is not weighted, since no column is headed u. Not used: %(columns)s.")
        warnings.append(text % {"columns": excerpt(", ".join(unused), 200)})
    return {
        **found.as_json(),
        "warnings": warnings,
        "columns": {key: points.heading(key) for key in points.positions},
        "predictions": [_row(found.predict(read_number(x, "--at"))) for x in options["at"] or ()],
        "inverse_predictions": [_row(found.invert(read_number(y, "--inverse"), u_y)) for y in options["inverse"] or ()],
    }


def _uncertainties(points: Table) -> list[str] | None:
    values = points.values("u")
    if not any(values):
        return None
    if points.heading("u").startswith("U") and points.heading("x").startswith("x"):
        raise TableError(_("U is an expanded uncertainty. Divide it by its k, and head the column u."))
    if points.note("u") not in ("", "y", points.note("y")):
        raise TableError(_("The column u must be in the unit of y, not in “%(unit)s”.") % {"unit": points.note("u")})
    for row, value in zip(points.rows, values, strict=True):
        if not value or float(value) <= 0:
            raise TableError(_("Row %(row)s: every point needs a u above zero, or none has one.") % {"row": row.number})
    return values


def _row(prediction: Prediction) -> dict[str, Any]:
    return {**asdict(prediction), "dof": finite(prediction.dof)}


def _rounded(value: float, u: float) -> list[str]:
    return [plain(each) if abs(each.adjusted()) < 9 else str(each) for each in round_result(value, u)]


def as_text(result: dict[str, Any]) -> str:
    x = f"(x {'−' if result['origin'] > 0 else '+'} {abs(result['origin']):.12g})" if result["origin"] else "x"
    names = [f"b{power}" for power in range(result["degree"] + 1)]
    terms = [names[0], f"b1·{x}", *(f"b{power}·{x}^{power}" for power in range(2, len(names)))]
    rows = zip(names, result["coefficients"], result["uncertainties"], result["correlation"], strict=True)
    heading = ["", _("Value"), "u", *(f"r({name})" for name in names)]
    lines = [f"y = {' + '.join(terms)}"]
    lines += [f"{key}: {header}" for key, header in result["columns"].items() if header not in ("", key)]
    lines += ["", *table([heading, *([n, *_rounded(b, u), *(f"{r:.3f}" for r in rs)] for n, b, u, rs in rows)], 1), ""]
    figures = {"s": result["residual_sd"], "χ²": result["chi_squared"]}
    shown = [f"{name} = {significant(figure)}" for name, figure in figures.items() if figure is not None]
    lines.append(", ".join([f"n = {result['n']}", _("dof") + f" = {result['dof']}", *shown]))
    for key, given, found in (("predictions", "x", "y"), ("inverse_predictions", "y", "x")):
        for row in result[key]:
            value, u = _rounded(row[found], row["u"])
            note = " (" + _("extrapolated") + ")" if row["extrapolated"] else ""
            lines.append(f"{given} = {row[given]:.12g}: {found} = {value}, u = {u}{note}")
    return "\n".join([*lines, *(_("Warning: %(text)s") % {"text": text} for text in result["warnings"])])
