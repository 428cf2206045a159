"""A result as text for people: what the pages, the editor and the PDF all show."""

import math
import re
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from budgets.documents import Document, Result, part
from budgets.engine.document.own_labels import shown_label
from budgets.wording import DISTRIBUTIONS, METHODS, stated_component, stated_readings
from labsite.metrology import figures
from labsite.metrology.errors import excerpt
from labsite.metrology.local_text import local_figures
from labsite.metrology.notation import decimal_sign
from labsite.metrology.rounding import significant, with_unit
from labsite.metrology.units import convertible, parse_unit

# Marks the source of a component that a calibration took from its standard. Its size and name were typed by nobody.
HANDED_DOWN = "chain:"
_COMPUTED = re.compile(r"[0-9]{11}")


def degrees_of_freedom(dof: float | None, language: str = "en") -> str:
    if dof is None:
        return "∞"
    # 18.9987 must not read as 19 beside the k of 18.
    return figures.written(f"{int(dof * 10 + 1e-6) / 10:g}" if dof < 1e5 else significant(dof), "", language)


class _Shared:
    """A row with a share of u²."""

    fraction: float
    language: str

    @property
    def share(self) -> str:
        digits = f"{100 * self.fraction:.1f}" if abs(self.fraction) < 100 else significant(100 * self.fraction)
        return figures.written(digits, "%", self.language)

    @property
    def bar(self) -> str:
        return f"{100 * min(max(self.fraction, 0), 1):.1f}%"


@dataclass(frozen=True)
class GroupRow(_Shared):
    name: str
    inputs: str
    u: str
    fraction: float
    language: str


@dataclass(frozen=True)
class ComponentRow(_Shared):
    place: str
    input: str
    is_first: bool
    description: str
    value: str
    label: str
    stated: str
    source: str
    distribution: str
    u: str
    dof: str
    sensitivity: str
    contribution: str
    fraction: float
    language: str = "en"


@dataclass(frozen=True)
class ShownResult:
    name: str
    found: dict[str, Any]
    rows: list[ComponentRow]
    language: str = "en"

    def _written(self, digits: str) -> str:
        return figures.written(digits, self.found["unit"], self.language)

    @property
    def statement(self) -> str:
        return self._written(self.found["statement"].partition(")")[0] + ")")

    @property
    def expanded(self) -> str:
        """Cut from the statement, which was rounded in the direction that the lab had set at the time."""
        return self._written(self.found["statement"].partition("± ")[2].partition(")")[0])

    @property
    def u(self) -> str:
        return self._written(significant(self.found["u"]))

    @property
    def method(self) -> str:
        if self.found["method"] == "dominant" and self.found["dominant"].get("convolved"):
            return _("k from the convolution")
        return str(METHODS[self.found["method"]])

    @property
    def figures(self) -> list[str]:
        found, language = self.found, self.language
        k, p = (
            figures.written(f"{found['k']:.2f}", "", language),
            figures.per_cent(found["probability"], language=language),
        )
        listed = [f"U = {self.expanded}", f"k = {k}", f"p = {p}", f"u = {self.u}"]
        if found["method"] in ("first_order", "second_order"):
            listed.append(f"ν = {degrees_of_freedom(found['dof'], language)}")
        return listed if found["method"] == "first_order" else [*listed, self.method]

    @property
    def totals(self) -> list[tuple[str, str, str]]:
        """The table's last rows: a label, a contribution and a share."""
        found, first = self.found, self.found["first_order"]
        totals = []
        if first and first["u"] and abs(rest := 1 - sum(row.fraction for row in self.rows)) >= 0.0005:
            totals.append((_("Correlations"), "", figures.written(f"{100 * rest:+.1f}", "%", self.language)))
        if first and first["u"] != found["u"]:
            totals.append((_("To first order"), self._written(significant(first["u"])), ""))
        return [*totals, (_("Combined standard uncertainty"), self.u, "")]

    @property
    def subtotals(self) -> list[GroupRow]:
        rows = []
        for group in self.found.get("groups", ()):
            inputs = excerpt(", ".join(dict.fromkeys(self.rows[place].input for place in group["contributions"])), 300)
            u = figures.figure(group["u"], self.found["unit"], 3, self.language)
            rows.append(GroupRow(group["name"] or _("In no group"), inputs, u, group["share"], self.language))
        if (shared := sum(row.fraction for row in rows)) and abs(1 - shared) >= 0.0005:
            rows.append(GroupRow(_("Correlations between groups"), "", "", 1 - shared, self.language))
        return rows

    @property
    def simulation(self) -> list[tuple[str, str]]:
        run, unit, language = self.found["monte_carlo"], self.found["unit"], self.language

        def interval(ends: list[float]) -> str:
            low, high = (figures.to_uncertainty(end, run["u"] / 10, "", language) for end in ends)
            return f"[{low}{'; ' if decimal_sign(language) == ',' else ', '}{high}{self._written(']')}"

        coverage = {"p": figures.per_cent(run["probability"], language=language)}
        facts = [
            (_("Mean"), figures.to_uncertainty(run["mean"], run["u"] / 10, unit, language)),
            (_("Standard uncertainty"), figures.figure(run["u"], unit, 3, language)),
            (_("Symmetric %(p)s interval") % coverage, interval(run["symmetric"])),
            (_("Shortest %(p)s interval") % coverage, interval(run["shortest"])),
        ]
        if run["differences"]:
            sizes = {"by": max(run["differences"]), "allowed": run["tolerance"]}
            missed = {name: figures.figure(size, unit, 3, language) for name, size in sizes.items()}
            facts.append((_("First order is off by"), _("%(by)s; the tolerance is %(allowed)s") % missed))
        return [*facts, (_("Trials"), f"{run['trials']:,}".replace(",", "\u202f")), (_("Seed"), str(run["seed"]))]

    @property
    def verdict(self) -> str:
        if self.found["monte_carlo"]["gum_validated"]:
            return _("First order is validated")
        return _("First order is not validated")


def shown_results(result: Result, document: Document, language: str = "en") -> list[ShownResult]:
    inputs = part(document, "inputs")
    return [
        ShownResult(name, found, _rows(found, result, inputs, language), language)
        for name, found in result["results"].items()
    ]


def typed_value(entry: dict[str, Any]) -> str:
    value, unit = str(entry.get("value", "")).strip(), entry.get("unit")
    value = f"{value} {unit}" if unit and value[-1:].isdigit() and " " not in value else value
    marks = {"point": _("temperature point"), "difference": _("temperature difference")}
    return f"{value} ({marks[entry['temperature']]})" if entry.get("temperature") in marks else value


def _u_and_sensitivity(contribution: dict[str, Any], result_unit: str, language: str) -> tuple[str, str]:
    """0.0150 µm and −1 read better than 0.0000150 mm and −1000 µm/mm."""
    u, c = contribution["u"], contribution["sensitivity"]
    own, wanted = parse_unit(contribution["unit"]), parse_unit(result_unit)
    if c is not None and any(own.dimension) and convertible(own, wanted) and own.factor != wanted.factor:
        ratio = float(own.factor / wanted.factor)
        return figures.figure(u * ratio, result_unit, 3, language), figures.figure(c / ratio, "", 3, language)
    return figures.figure(u, contribution["unit"], 3, language), figures.figure(
        c, contribution["sensitivity_unit"], 3, language
    )


def _shortened(number: float, contributions: list[dict[str, Any]], language: str) -> str:
    """A standard's computed value, to the digits that its uncertainty makes worth reading. Empty for any other."""
    u = math.hypot(*(each["u"] for each in contributions if (each["source"] or "").startswith(HANDED_DOWN)))
    return figures.to_uncertainty(number, u / 100, contributions[0]["unit"], language) if u else ""


def _rows(found: dict[str, Any], result: Result, inputs: dict[str, Any], language: str) -> list[ComponentRow]:
    rows: list[ComponentRow] = []
    for each in found["contributions"]:
        name, index = each["input"], each["index"]
        entry = inputs.get(name) or {}
        if index is None:
            place, stated = "readings", stated_readings(entry)
            value = figures.to_uncertainty(result["inputs"][name]["value"], each["u"], each["unit"], language)
        else:
            components = entry.get("uncertainty") or []
            place, stated = f"uncertainty[{index}]", stated_component(components[index]) if components[index:] else ""
            value = local_figures(typed_value(entry), language)
            if _COMPUTED.search(value) and not (rows and rows[-1].input == name):
                own = [other for other in found["contributions"] if other["input"] == name]
                value = _shortened(result["inputs"][name]["value"], own, language) or value
        source = each["source"] or ""
        if source.startswith(HANDED_DOWN):
            stated, source = _("From the standard"), source.partition(":shared:")[2]
        is_t = each["distribution"] == "normal" and each["dof"] is not None
        u, sensitivity = _u_and_sensitivity(each, found["unit"], language)
        shape = _("Student’s t") if is_t else DISTRIBUTIONS[each["distribution"]]
        row = ComponentRow(
            place=f"inputs.{name}.{place}",
            input=name,
            is_first=not rows or rows[-1].input != name,
            description=str(entry.get("description") or ""),
            value=value,
            label=_("Type A") if index is None else shown_label(each["label"]),
            stated=local_figures(stated, language),
            source=source,
            distribution=f"{shape}, {each['type']}",
            u=u,
            dof=degrees_of_freedom(each["dof"], language),
            sensitivity=sensitivity,
            contribution=figures.figure(each["contribution"], found["unit"], 3, language),
            fraction=each["share"],
            language=language,
        )
        rows.append(row)
    return rows


def exact_inputs(document: Document) -> list[tuple[str, str, str]]:
    """The name, value and description of each input that has no uncertainty."""
    return [
        (name, typed_value(entry), str(entry.get("description") or ""))
        for name, entry in part(document, "inputs").items()
        if isinstance(entry, dict) and not entry.get("uncertainty") and not entry.get("readings")
    ]


def readings_of(document: Document) -> list[tuple[str, str]]:
    """Each series as typed; a long one is cut short."""
    shown = []
    for name, entry in part(document, "inputs").items():
        if isinstance(entry, dict) and isinstance(readings := entry.get("readings"), list):
            listed = "; ".join(map(str, readings[:100])) + ("; …" if readings[100:] else "")
            shown.append((name, with_unit(listed, str(entry.get("unit") or ""))))
    return shown


def _coefficient(names: list[str], r: object) -> str:
    return f"r({', '.join(names)}) = {figures.written(str(r))}"


def _stated_coefficients(owner: Document) -> list[str]:
    return [_coefficient(each["between"], each["r"]) for each in owner.get("correlations") or []]


def dependences(result: Result, document: Document) -> list[str]:
    """Of an evaluated document: what ties its inputs together, and so its results."""
    together = [
        _("%(names)s read together") % {"names": ", ".join(each)} for each in document.get("simultaneous") or []
    ]
    for group in document.get("joint") or []:
        text = _("%(names)s estimated together") % {"names": ", ".join(group["inputs"])}
        together += [f"{text} ({group['label']})" if group.get("label") else text, *_stated_coefficients(group)]
    found = [each for each in result["correlations"] if each["r"] is not None]
    return (
        _stated_coefficients(document)
        + together
        + [_coefficient(each["between"], f"{each['r']:.3f}") for each in found]
    )
