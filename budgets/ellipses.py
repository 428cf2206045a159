"""A coverage ellipse as text for people."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from budgets.documents import Result
from budgets.presenting import degrees_of_freedom
from labsite.metrology import figures


@dataclass(frozen=True)
class ShownEllipse:
    found: dict[str, Any]
    results: dict[str, dict[str, Any]]  # the two, in the order of the axes
    language: str = "en"

    @property
    def title(self) -> str:
        one, other = self.results
        return _("Coverage ellipse of %(one)s and %(other)s") % {"one": one, "other": other}

    @property
    def facts(self) -> list[tuple[str, str]]:
        found, language = self.found, self.language

        def fixed(number: float, decimals: int, unit: str = "") -> str:
            return figures.written(f"{round(number, decimals) + 0.0:.{decimals}f}", unit, language)

        facts = [
            (_("Coverage probability"), figures.per_cent(found["probability"], language=language)),
            (_("Correlation coefficient"), fixed(found["r"], 3)),
            (_("Joint degrees of freedom"), degrees_of_freedom(found["dof"], language)),
            (_("Joint coverage factor"), fixed(found["k"], 2)),
        ]
        for (name, result), reach in zip(self.results.items(), found["half_widths"], strict=True):
            extent = "± " + figures.figure(reach, result["unit"], 3, language)
            facts.append((_("Extent in %(name)s") % {"name": name}, extent))
        if found["semi_axes"]:
            unit = self.results[found["between"][0]]["unit"]
            axes = "; ".join(figures.figure(each, unit, 3, language) for each in found["semi_axes"])
            facts += [(_("Semi-axes"), axes), (_("Angle of the long axis"), fixed(found["angle"], 1, "°"))]
        if run := found.get("monte_carlo"):
            facts.append((_("Monte Carlo trials inside"), fixed(100 * run["covered"], 1, "%")))
        return facts


def shown_ellipses(result: Result, language: str = "en") -> list[ShownEllipse]:
    return [
        ShownEllipse(found, {name: result["results"][name] for name in found["between"]}, language)
        for found in result.get("ellipses", ())
    ]
