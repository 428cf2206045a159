"""What one line of a scope claims: a CMC over a range, or a matrix of them."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache

from budgets.engine.cmc.meaning import Cmc, read_cmc
from budgets.engine.cmc.ranges import Parameters, Range, read_parameters, read_ranges
from labsite.metrology.decimal_marks import decimal_mark_of, without_grouping
from labsite.metrology.errors import InputError, at, excerpt
from labsite.metrology.sizes.quantities import convert_difference, same_kind, tidy
from labsite.metrology.sizes.symbols import split_note
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit


@dataclass(frozen=True)
class Cell:
    range: Range
    # Ranges of other quantities, such as the frequency, that the CMC holds for.
    conditions: tuple[Range, ...]
    cmc: Cmc
    # As typed, in a matrix.
    heading: str = ""
    text: str = ""

    def at(self, x: Decimal, unit: str) -> Decimal | None:
        """The CMC at x as a difference in `unit`, or relative to x if that is a ratio. None where neither can be."""
        found = self.cmc.function.at(x)
        if same_kind(self.cmc.unit, unit):
            return convert_difference(found, self.cmc.unit, unit)
        wanted = parse_unit(unit)
        # A pure number at a temperature, such as a thermometer's W, is no share of that temperature.
        if wanted.is_bare and same_kind(self.range.unit, "K"):
            return None
        if (wanted.is_ratio or wanted.is_bare) and x and self.cmc.unit == self.range.unit:
            return found / abs(x) / wanted.factor
        return None

    def shown_at(self, x: Decimal) -> Decimal:
        return convert_difference(self.cmc.function.at(x), self.cmc.unit, self.cmc.shown_unit)

    def ends(self) -> list[tuple[Decimal, Decimal]]:
        """The range's lowest and highest value, each with its CMC in the unit to be shown."""
        return [(x, self.shown_at(x)) for x in dict.fromkeys((self.range.low, self.range.high))]

    def holds_for(self, given: Parameters) -> bool:
        """Work that does not state a parameter is not known to lie within it."""
        return all(any(condition.covers(stated) for stated in given.ranges) for condition in self.conditions)


@dataclass(frozen=True)
class Claim:
    range: Range
    cells: tuple[Cell, ...]
    words: frozenset[str] = frozenset()

    @property
    def unit(self) -> str:
        return self.range.unit


@lru_cache(maxsize=4096)
def read_claim(
    range_text: str, cmc_text: str, parameters: str = "", remarks: str = "", decimal_mark: str = ""
) -> Claim:
    """A refusal's place is "range", "parameters", "cmc" or "remarks", and its cause says what to settle."""
    mark = decimal_mark or decimal_mark_of(range_text, cmc_text, parameters)

    def settled(text: str) -> str:
        return without_grouping(tidy(text), mark, stated=bool(decimal_mark))

    with at("range"):
        over, *conditions = read_bounded(settled(range_text))
    with at("parameters"):
        further = read_parameters(settled(parameters))
    with at("remarks"):
        remarks = tidy(remarks)
    with at("cmc"):
        text, remarks = split_note(settled(cmc_text), remarks)
        if not text:
            raise InputError("", _("The CMC is missing."))
        common = (*conditions, *further.ranges)
        if re.search(r"\d[^:]*(?<!min)(?<!min\.)(?<!minimum):", text):
            cells = tuple(_cell(entry, over, common, remarks) for entry in _entries(text))
        else:
            cells = (Cell(over, common, read_cmc(text.replace("\n", " "), over, remarks)),)
    return Claim(over, cells, further.words)


def read_bounded(text: str) -> list[Range]:
    """A line's own range, which has two ends, and the parameters written behind it."""
    ranges = read_ranges(text)
    if not ranges[0].high.is_finite():
        raise InputError("", _("Where does “%(text)s” end? Give both ends.") % {"text": excerpt(text)})
    return ranges


def _entries(text: str) -> list[str]:
    """The cells of a matrix stand one to a line, or between semicolons outside brackets."""
    return [entry.strip() for entry in re.split(r"\n|;(?![^\[(]*[\])])", text) if entry.strip()]


def _cell(entry: str, over: Range, common: tuple[Range, ...], remarks: str) -> Cell:
    heading, colon, text = (part.strip() for part in entry.partition(":"))
    if not colon:
        cause = _("For what does “%(text)s” hold? Write each cell of a matrix like “40 Hz to 1 kHz: 0.02 %%”.")
        raise InputError("", cause % {"text": excerpt(entry)})
    ranges = read_ranges(heading)
    own = next((found for found in ranges if same_kind(found.unit, over.unit)), over)
    if not over.covers(own) or not all(found.unit or found is own for found in ranges):
        raise InputError("", _("“%(text)s” does not lie within the line's range.") % {"text": excerpt(heading)})
    conditions = (*common, *(found for found in ranges if found is not own))
    part = replace(own.converted(over.unit), mixes_units=own.mixes_units or own.unit != over.unit)
    return Cell(part, conditions, read_cmc(text, part, remarks), heading, text)
