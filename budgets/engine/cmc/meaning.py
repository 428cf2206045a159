"""A CMC as a size over its range, with what only a scope may write or may not (ILAC P14, 4.2)."""

import re
from dataclasses import dataclass, replace

from budgets.engine.cmc.ranges import Range
from labsite.metrology.errors import InputError
from labsite.metrology.sizes.functions import Combination, Function, Span
from labsite.metrology.sizes.grammar import Group, Product, split_floor, terms_of
from labsite.metrology.sizes.meaning import Context, ask
from labsite.metrology.sizes.quantities import handy_unit, is_unit, same_kind
from labsite.metrology.stated_k import K_NOTE, states_other_k
from labsite.metrology.translation import _

LEVEL = "dB"

ASIDES = re.compile(rf"^(?:U|CMC) ?= ?|,? ?\(?{K_NOTE.pattern}\)?", re.IGNORECASE)
_BOUND = re.compile(
    r"[<≤>≥]|\bmax(?:\.|imum)?$"
    r"|^(?:up to|bis|до|max\.?(?! ?[(\[{]))\s|\b(?:less than|better than|below|under|at most|not more than"
    r"|or less|or better|kleiner|weniger|besser|unter|höchstens|менее|меньше|не более|не хуже|менше|не більше)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Cmc:
    function: Function
    # The function's unit: the range's, or dB.
    unit: str
    # The unit that the text gives its constant in, which is the one to show results in.
    shown_unit: str
    symbol: str = ""
    # Empty where the symbol is the quantity itself, so that any unit will do.
    symbol_unit: str = ""


def read_cmc(text: str, over: Range, remarks: str) -> Cmc:
    line = _ScopeLine(over, remarks)
    first, *floors = (ASIDES.sub("", part) for part in alternatives(text))
    figures = split_span(first)
    trees = [line.parse(part) for part in (*(figures or [first]), *floors)]
    line.text = text
    levels = {same_kind(term.unit, LEVEL) for tree in trees for term in terms_of(tree) if term.unit or not figures}
    if True in levels and not same_kind(over.unit, LEVEL):
        if False in levels:
            ask(_("A term in dB cannot be combined with one in another unit."))
        line.result_unit = LEVEL
    parts = [line.span(*trees[:2]), *map(line.function, trees[2:])] if figures else list(map(line.function, trees))
    function = Combination("largest", tuple(parts)) if floors else parts[0]
    if not (largest := max(function.at(over.low), function.at(over.high))):
        ask(_("A CMC cannot be zero."))
    shown_unit = line.shown_unit or handy_unit(largest, line.result_unit)
    return Cmc(function, line.result_unit, shown_unit, line.symbol, line.symbol_unit)


def alternatives(text: str) -> list[str]:
    parts = split_floor(text)
    if any(map(_BOUND.search, parts)):
        ask(_("A CMC is never “less than” or “up to” a figure. State the figure itself."))
    if states_other_k(text):
        raise InputError("", _("A CMC is stated for about 95 %. Put another coverage factor in the remarks."))
    return parts


def split_span(text: str) -> tuple[str, str] | None:
    """The two figures of "0.1 mg to 0.5 mg" or "(0.1 to 0.5) mg"."""
    text = re.sub(r"^(?:± ?|(?:from|von|от|від) )", "", text, flags=re.IGNORECASE)
    if found := re.fullmatch(r"\(([^()]+)\) ?([^()]*)", text):
        text = f"{found[1]} {found[2]}"
    parts = re.split(r" ?(?:\b(?:to|bis|до)\b|…|\.{2,3}|÷|(?<![eEеЕ^])-) ?(?=\d)", text)
    return (parts[0], parts[1]) if len(parts) == 2 and parts[0] else None


class _ScopeLine(Context):
    def __init__(self, over: Range, remarks: str) -> None:
        super().__init__(over.unit, over.unit, remarks)
        self.over = over

    def check_shares(self, terms: list[Product]) -> None:
        """A scope has no device, so a share can only be of the value."""

    def is_quantity(self, word: str) -> bool:
        return False

    def fits(self, unit: str) -> bool:
        return super().fits(unit) or (is_unit(unit) and same_kind(unit, LEVEL))

    def unit_of_symbol(self) -> str:
        if self.over.mixes_units:
            ask(_("The range has two units. In which is %(symbol)s? Say so in a remark."), symbol=self.symbol)
        return self.unit

    def span(self, first: Product | Group, last: Product | Group) -> Span:
        if isinstance(first, Group) or isinstance(last, Group) or first.symbol or last.symbol:
            ask(_("A span is two plain figures, as in 0.1 mg to 0.5 mg. No term can be subtracted."))
        if len(self.over.intervals) > 1 or self.over.low == self.over.high or self.over.descends:
            ask(_("A span needs one range, written from its lower end to its upper, to be interpolated over."))
        first = replace(first, unit=first.unit or last.unit, mark=first.mark or ("" if first.unit else last.mark))
        ends = self.term(first), self.term(last)
        if bool(ends[0].slope) != bool(ends[1].slope):
            ask(_("Both figures of a span must be relative, or neither."))
        return Span(self.over.low, self.over.high, *ends)
