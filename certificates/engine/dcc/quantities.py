"""One dcc:quantity as columns of cells, with the checks that the DCC's schema leaves out."""

import re
from collections.abc import Callable
from decimal import Decimal

from certificates.engine.dcc.elements import (
    DCC,
    SI,
    Element,
    find,
    find_all,
    line_of,
    local_name,
    place_of,
    refuse,
    text_in,
)
from certificates.engine.dcc.units import FOREIGN, from_dsi
from certificates.engine.provided import MAX_CELLS, Cell, ProviderColumn
from labsite.metrology.errors import at, excerpt
from labsite.metrology.numerals import parse_number
from labsite.metrology.translation import _

_DECIMAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_GROUP_OF_DIGITS = re.compile(r"0[0-9]{2}(?:\.[0-9]*)?")
_READABLE = (f"{SI}real", f"{SI}realListXMLList")
_NEW = "measurementUncertaintyUnivariate"
# The way to each form of uncertainty, and the name of its figure. The second kind gives a standard uncertainty.
_EXPANDED = ((("expandedUnc",), "uncertainty"), ((_NEW, "expandedMU"), "valueExpandedMU"))
_STANDARD = (
    ((_NEW, "standardMU"), "valueStandardMU"),
    ((_NEW, "coverageIntervalMU"), "valueStandardMU"),
    (("coverageInterval",), "standardUnc"),
)


class QuantityReader:
    def __init__(self, languages: tuple[str, ...]) -> None:
        self.languages = languages
        self.notes: list[str] = []
        self.cells_read = 0

    def name_of(self, element: Element) -> str:
        return text_in(find(element, "dcc:name"), self.languages)

    def note(self, element: Element, words: str) -> None:
        self.notes.append(f"{place_of(line_of(element))}: {words}")

    def note_unsupported(self, element: Element) -> None:
        self.note(element, _("“%(element)s” is not supported and was not read.") % {"element": local_name(element)})

    def columns(self, quantity: Element) -> list[ProviderColumn]:
        """One column, followed by a hybrid's other branches; none where the quantity's kind is not supported."""
        name, ref_type = self.name_of(quantity), quantity.get("refType", "")
        if (words := find(quantity, "dcc:noQuantity")) is not None:
            return [
                ProviderColumn(
                    name, (Cell(text_in(words, self.languages), is_text=True, line=line_of(words)),), ref_type
                )
            ]
        hybrid = find(quantity, "si:hybrid")
        branches = []
        for child in [*quantity, *find_all(hybrid, "*")]:
            if child.tag in _READABLE:
                branches.append(self._cells(child))
            elif child.tag in (f"{DCC}charsXMLList", f"{DCC}relativeUncertainty") or (
                child.tag.startswith(SI) and child is not hybrid
            ):
                self.note_unsupported(child)
        if len({len(cells) for cells in branches}) > 1:
            refuse(quantity, _("The branches of this hybrid quantity hold different numbers of values."))
        # A branch outside the SI is what was measured; the SI branch beside it is a conversion.
        branches.sort(key=lambda cells: (cells[0].unit is None, not cells[0].U, FOREIGN not in cells[0].written_unit))
        return [ProviderColumn(name, cells, ref_type, index > 0) for index, cells in enumerate(branches)]

    def _cells(self, real: Element) -> tuple[Cell, ...]:
        suffix = "XMLList" if real.tag.endswith("XMLList") else ""
        holder = find(real, f"si:value{suffix}")
        values = _entries(holder, suffix)
        if holder is None or not values:
            refuse(real, _("A quantity has no value."))
        self.cells_read += len(values)
        if self.cells_read > MAX_CELLS:
            refuse(holder, _("A certificate holds at most %(limit)s values.") % {"limit": MAX_CELLS})
        for index, value in enumerate(values):
            if index and _GROUP_OF_DIGITS.fullmatch(value):
                cause = _(
                    "“%(text)s” has a space as thousands separator, but in a list a space separates two values. "
                    "Ask the provider for a corrected file."
                )
                refuse(holder, cause % {"text": f"{values[index - 1]} {value}"})
            _number(holder, value)

        def per_row(parent: Element | None, name: str, check: Callable[[Element, str], str]) -> list[str]:
            element = find(parent, f"si:{name}{suffix}")
            entries = _entries(element, suffix)
            if element is None or not entries:
                return [""] * len(values)
            if len(entries) not in (1, len(values)):
                cause = _("“%(name)s” has %(entries)d entries for %(values)d values. It needs one, or one for each.")
                refuse(element, cause % {"name": local_name(element), "entries": len(entries), "values": len(values)})
            return [check(element, entry) for entry in entries] * (len(values) // len(entries))

        units = per_row(real, "unit", lambda element, entry: entry)
        Us = ks = ps = [""] * len(values)
        for steps, figure in (*_EXPANDED, *_STANDARD):
            stated = find(real, "/".join(f"si:{step}{suffix}" for step in steps))
            if stated is None:
                continue
            Us = per_row(stated, figure, _uncertainty)
            if (steps, figure) in _EXPANDED:
                ks, ps = per_row(stated, "coverageFactor", _factor), per_row(stated, "coverageProbability", _fraction)
            else:
                ks = ["1"] * len(values)
                self.note(stated, _("The standard uncertainty was read, as U with k = 1."))
        for child in real:
            if "Multivariate" in child.tag or "Region" in child.tag:
                self.note_unsupported(child)
        return tuple(
            Cell(value, unit, from_dsi(unit), U, k, p, line=line_of(holder))
            for value, unit, U, k, p in zip(values, units, Us, ks, ps, strict=True)
        )


def _entries(element: Element | None, is_list: object) -> list[str]:
    text = "" if element is None else (element.text or "").strip()
    return text.split() if is_list or not text else [text]


def _number(element: Element, text: str) -> Decimal:
    if not _DECIMAL.fullmatch(text):
        cause = _("“%(text)s” is not a number as a DCC writes it: finite, with a decimal point and no spaces.")
        refuse(element, cause % {"text": excerpt(text)})
    with at(place_of(line_of(element))):
        return parse_number(text)


def _stated(element: Element, text: str, holds: Callable[[Decimal], bool], cause: str) -> str:
    """D-SI writes NaN for a figure that is not stated."""
    if text == "NaN":
        return ""
    if not holds(_number(element, text)):
        refuse(element, cause % {"text": text})
    return text


def _uncertainty(element: Element, text: str) -> str:
    return _stated(element, text, lambda U: U >= 0, _("The uncertainty %(text)s is negative."))


def _factor(element: Element, text: str) -> str:
    return _stated(element, text, lambda k: k >= 1, _("The coverage factor %(text)s is below 1."))


def _fraction(element: Element, text: str) -> str:
    cause = _("The coverage probability %(text)s is not a fraction such as 0.95.")
    return _stated(element, text, lambda p: 0 <= p <= 1, cause)
