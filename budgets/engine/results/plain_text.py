"""Results as text for a terminal."""

from collections.abc import Sequence
from typing import Any

from labsite.metrology.figures import PLAIN, figure, per_cent
from labsite.metrology.rounding import plain, round_result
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
        lines += [*_budget_table(entry), "", *_subtotals(entry), *_figures(name, entry), ""]
    for each in result["correlations"]:
        if each["r"] is not None:
            lines.append(f"r({', '.join(each['between'])}) = {each['r']:.3f}")
    for ellipse in result.get("ellipses", ()):
        lines += _ellipse(ellipse, [result["results"][name]["unit"] for name in ellipse["between"]])
    lines += [_("Warning: %(text)s") % {"text": text} for text in result["warnings"]]
    return "\n".join(lines).strip()


def _dof(dof: float | None) -> str:
    return "∞" if dof is None else f"{dof:.1f}".removesuffix(".0")


def _budget_table(entry: dict[str, Any]) -> list[str]:
    heading = [_("Input"), _("Component"), _("Distribution"), "u", _("dof"), _("Sensitivity"), "|c·u|", _("Share")]
    rows = [
        [
            row["input"],
            row["label"],
            row["distribution"],
            figure(row["u"], row["unit"], 3, PLAIN),
            _dof(row["dof"]),
            figure(row["sensitivity"], row["sensitivity_unit"], 3, PLAIN),
            figure(row["contribution"], entry["unit"], 3, PLAIN),
            f"{100 * row['share']:.1f} %",
        ]
        for row in entry["contributions"]
    ]
    return table([heading, *rows], 3) if rows else []


def _subtotals(entry: dict[str, Any]) -> list[str]:
    rows = [
        [row["name"] or _("In no group"), figure(row["u"], entry["unit"], 3, PLAIN), f"{100 * row['share']:.1f} %"]
        for row in entry.get("groups", ())
    ]
    return [*table([[_("Group"), _("Subtotal"), _("Share")], *rows], 1), ""] if rows else []


def _ellipse(found: dict[str, Any], units: list[str]) -> list[str]:
    one, other = found["between"]
    reaches = zip(found["between"], found["half_widths"], units, strict=True)
    dof, p = _("dof"), per_cent(found["probability"], language=PLAIN)
    lines = [
        _("Coverage ellipse of %(one)s and %(other)s") % {"one": one, "other": other},
        f"  {dof} = {_dof(found['dof'])}, k = {found['k']:.2f}, p = {p}",
        "  " + ", ".join(f"{name} ± {figure(reach, unit, 3, PLAIN)}" for name, reach, unit in reaches),
    ]
    if found["semi_axes"]:
        axes = ", ".join(figure(each, units[0], 3, PLAIN) for each in found["semi_axes"])
        lines += ["  " + _("Semi-axes") + f": {axes}", "  " + _("Angle of the long axis") + f": {found['angle']:.1f}°"]
    if run := found.get("monte_carlo"):
        lines.append("  " + _("Monte Carlo trials inside") + f": {100 * run['covered']:.1f} %")
    return lines


def _figures(name: str, entry: dict[str, Any]) -> list[str]:
    unit = entry["unit"]
    methods = {
        "first_order": _("first order"),
        "second_order": _("with second-order terms"),
        "dominant": _("k from the dominant terms"),
        "monte_carlo": _("Monte Carlo"),
    }
    if (entry["dominant"] or {}).get("convolved"):
        methods["dominant"] = _("k from the convolution")
    dof = _("dof")
    lines = [
        f"{name} = {entry['statement']}",
        f"  u = {figure(entry['u'], unit, 3, PLAIN)}, {dof} = {_dof(entry['dof'])}, k = {entry['k']:.2f}, "
        f"p = {per_cent(entry['probability'], language=PLAIN)} ({methods[entry['method']]})",
    ]
    if run := entry.get("monte_carlo"):

        def ends(key: str) -> str:
            return ", ".join(plain(round_result(end, run["u"] / 10)[0]) for end in run[key])

        text = _(
            "Monte Carlo, %(trials)s trials, seed %(seed)s: u = %(u)s; symmetric [%(symmetric)s], "
            "shortest [%(shortest)s] %(unit)s"
        )
        details = {"u": figure(run["u"], unit, 3, PLAIN), "symmetric": ends("symmetric"), "shortest": ends("shortest")}
        lines.append("  " + (text % {**run, **details, "unit": printable_unit(unit)}).strip())
        lines.append(
            "  " + (_("First order is validated.") if run["gum_validated"] else _("First order is not validated."))
        )
    return lines
