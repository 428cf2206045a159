"""Which line of a scope a point falls under."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from budgets.engine.cmc.claims import Cell, Claim
from budgets.engine.cmc.ranges import Parameters, read_parameters
from labsite.metrology.decimal_marks import decimal_mark_of, without_grouping
from labsite.metrology.errors import InputError
from labsite.metrology.sizes.quantities import convert_value, same_kind, tidy

LARGER, SMALLER, LOWER_RANGE, UPPER_RANGE = "larger", "smaller", "lower_range", "upper_range"


@dataclass(frozen=True)
class Hit:
    """`index` counts the claims that were searched; `x` is in the cell's unit and `cmc` in the one asked for."""

    index: int
    cell: Cell
    x: Decimal
    cmc: Decimal

    @property
    def ends_here(self) -> bool:
        return any(part.low < part.high == self.x for part in self.cell.range.intervals)

    @property
    def begins_here(self) -> bool:
        return any(self.x == part.low < part.high for part in self.cell.range.intervals)


@lru_cache(maxsize=4096)
def names_method(text: str, code: str) -> bool:
    """P-01 is named by "P-01, P-02" and "Comparison (p-01/2)", not by "P-011" or "P-01.2"."""
    code, text = (tidy(words).casefold() for words in (code, text))
    return bool(code) and re.search(rf"(?<![\w-])(?<!\w\.){re.escape(code)}(?![\w]|[-.]\w)", text) is not None


def same_measurand(one: str, other: str) -> bool:
    """One may say more than the other, as "Length, external" does; "AC voltage" is not "DC voltage"."""
    first, second = (set(re.findall(r"\w+", text.casefold())) for text in (one, other))
    return bool(first and second) and (first <= second or second <= first)


@lru_cache(maxsize=256)
def given_parameters(text: str) -> Parameters:
    """The parameters of a piece of work. What cannot be read meets no condition."""
    try:
        return read_parameters(without_grouping(tidy(text), decimal_mark_of(text)))
    except InputError:
        return Parameters()


def hits(claims: Iterable[Claim], value: Decimal | float, unit: str, result_unit: str, given: Parameters) -> list[Hit]:
    found, named = [], []
    for index, claim in enumerate(claims):
        if not same_kind(unit, claim.unit):
            continue
        x = convert_value(value, unit, claim.unit)
        for cell in claim.cells:
            if x in cell.range and cell.holds_for(given) and (cmc := cell.at(x, result_unit)) is not None:
                found.append(Hit(index, cell, x, cmc))
                if claim.words and claim.words <= given.words:
                    named.append(found[-1])
    return named or found


def applying(found: list[Hit], shared_ends: str = LARGER) -> Hit | None:
    """The largest CMC, unless two ranges meet at the point and the lab has set another rule for that."""
    ending, beginning = [hit for hit in found if hit.ends_here], [hit for hit in found if hit.begins_here]
    if ending and beginning and shared_ends != LARGER:
        lower, upper = (max(side, key=lambda hit: hit.cmc) for side in (ending, beginning))
        by_rule = {LOWER_RANGE: lower, UPPER_RANGE: upper, SMALLER: min(lower, upper, key=lambda hit: hit.cmc)}
        found = [by_rule[shared_ends], *(hit for hit in found if not (hit.ends_here or hit.begins_here))]
    return max(found, key=lambda hit: hit.cmc, default=None)
