"""Results as text for a terminal."""

from collections.abc import Sequence
from typing import Any

from labsite.metrology.rounding import plain, round_result, significant, with_unit
from labsite.metrology.translation import _
from labsite.metrology.units import printable_unit


def table(rows: Sequence[Sequence[str]], text_columns: int) -> list[str]:
    """The first row is the heading. Columns of figures follow those of text, and are set to the right."""
    rows = [[" ".join(cell.split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(cell.ljust(widths[i]) if i < text_columns else cell.rjust(widths[i]) for i, cell in enumerate(row))
        for row in rows
    ]
    return [lines[0], "  ".join("-" * width for width in widths), *lines[1:]]


def result_text(result: dict[str, Any], title: str = "") -> str:
    lines = [title, ""] if title else []
    for name, entry in result["results"].items():
        lines += [*_budget_table(entry), "", *_figures(name, entry), ""]
    for each in result["correlations"]:
        if each["r"] is not None:
            lines.append(f"r({', '.join(each['between'])}) = {each['r']:.3f}")
    lines += [_("Warning: %(text)s") % {"text": text} for text in result["warnings"]]
    return "\n".join(lines).strip()


def _dof(dof: float | None) -> str:
    return "∞" if dof is None else f"{dof:.1f}".removesuffix(".0")


def _figure(number: float | None, unit: str) -> str:
    return "–" if number is None else with_unit(significant(number), unit)


def _budget_table(entry: dict[str, Any]) -> list[str]:
    heading = [_("Input"), _("Component"), _("Distribution"), "u", _("dof"), _("Sensitivity"), "|c·u|", _("Share")]
    rows = [
        [
            row["input"],
            row["label"],
            row["distribution"],
            _figure(row["u"], row["unit"]),
            _dof(row["dof"]),
            _figure(row["sensitivity"], row["sensitivity_unit"]),
            _figure(row["contribution"], entry["unit"]),
            f"{100 * row['share']:.1f} %",
        ]
        for row in entry["contributions"]
    ]
    return table([heading, *rows], 3) if rows else []


def _figures(name: str, entry: dict[str, Any]) -> list[str]:
    unit = entry["unit"]
    methods = {
        "first_order": _("first order"),
        "second_order": _("with second-order terms"),
        "dominant": _("k from the dominant terms"),
        "monte_carlo": _("Monte Carlo"),
    }
    dof = _("dof")
    lines = [
        f"{name} = {entry['statement']}",
        f"  u = {_figure(entry['u'], unit)}, {dof} = {_dof(entry['dof'])}, k = {entry['k']:.2f}, "
        f"p = {100 * entry['probability']:.4g} % ({methods[entry['method']]})",
    ]
    if run := entry.get("monte_carlo"):

        def ends(key: str) -> str:
            return ", ".join(plain(round_result(end, run["u"] / 10)[0]) for end in run[key])

        text = _(
            "Monte Carlo, %(trials)s trials, seed %(seed)s: u = %(u)s; symmetric [%(symmetric)s], "
            "shortest [%(shortest)s] %(unit)s"
        )
        details = {"u": _figure(run["u"], unit), "symmetric": ends("symmetric"), "shortest": ends("shortest")}
        lines.append("  " + (text % {**run, **details, "unit": printable_unit(unit)}).strip())
        lines.append(
            "  " + (_("First order is validated.") if run["gum_validated"] else _("First order is not validated."))
        )
    return lines
