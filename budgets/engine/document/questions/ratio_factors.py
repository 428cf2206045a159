"""A formula that converts to or from per cent by hand, although the unit does so: 100*(a − b)/b in %, or e/100."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from budgets.engine.document.fields import Path, place_of
from budgets.engine.document.inputs import Input
from budgets.engine.document.questions.answers import Answer, Question
from budgets.engine.document.questions.ratio_units import small_ratio_in
from budgets.engine.document.questions.rewriting import Change, dropped, rewritten, terms_in, written_as
from budgets.engine.equations.formulas import Call, Chain, Constant, Name, Node, leaves
from labsite.metrology.errors import excerpt
from labsite.metrology.translation import _

# Their value is on the scale of their arguments.
_KEEPING_SCALE = ("neg", "abs", "min", "max", "if")


@dataclass(frozen=True, slots=True)
class WrittenFormula:
    path: Path
    text: str
    formula: Node
    start: int = 0  # where the formula begins in the text


@dataclass(slots=True)
class _Conversion:
    """The numbers in one formula that may repeat what the unit of one quantity does."""

    name: str
    unit: str
    written: WrittenFormula
    numbers: list[Node] = field(default_factory=list)
    unitless_terms: list[Node] = field(default_factory=list)  # they stand beside per cents, so they are per cents


class FactorSearch:
    def __init__(self, inputs: Mapping[str, Input], equations: Mapping[str, WrittenFormula], units: Mapping[str, str]):
        """`units` are those of the inputs, tables and results that hold a ratio."""
        self.inputs, self.equations, self.units = inputs, equations, units
        self.found: dict[tuple[Path, str], _Conversion] = {}
        self.noted: set[int] = set()
        self.followed: set[tuple[str, str]] = set()
        self.waiting: list[tuple[WrittenFormula, bool]] = []

    def search_model(self) -> None:
        for name, written in self.equations.items():
            beside = [term.text for term in terms_in(written.formula) if isinstance(term, Name)]
            by_unit = {self.units[each]: each for each in (*beside, name) if each in self.units}
            for each in reversed(by_unit.values()):
                self.waiting.append((written, True))
                while self.waiting:
                    equation, is_whole = self.waiting.pop()
                    self._towards(each, equation, equation.formula, is_whole=is_whole)
            self._from_ratios(written, written.formula)

    def search_size(self, written: WrittenFormula) -> None:
        """In a size, 0.01*h is one per cent of h. Only with another quantity, as in x*e/100, is it a conversion."""
        for term in terms_in(written.formula):
            if sum(self._has_unit(leaf) for leaf in leaves(term)) > 1:
                self._from_ratios(written, term)

    def questions(self) -> Iterator[Question]:
        return map(_question, self.found.values())

    def _has_unit(self, leaf: Constant | Name) -> bool:
        return bool(leaf.unit) if isinstance(leaf, Constant) else not self._is_unitless(leaf)

    def _is_unitless(self, node: Node) -> bool:
        return isinstance(node, Name) and node.text in self.inputs and self.inputs[node.text].unit.is_bare

    def _number(self, node: Node) -> Decimal | None:
        """Of 100, of 10^6, or of an exact input with no unit."""
        if isinstance(node, Name) and self._is_unitless(node):
            found = self.inputs[node.text]
            return found.number if found.is_as_written and not found.is_uncertain else None
        if isinstance(node, Call) and node.function == "^" and _literal(node.arguments[0]) == 10:
            power = _literal(node.arguments[1])
            return None if power is None or abs(power) > 12 or power % 1 else Decimal(10) ** power
        return _literal(node) if isinstance(node, Constant) else None

    def _note(self, name: str, unit: str, written: WrittenFormula, numbers: list[Node]) -> _Conversion | None:
        if not (new := [each for each in numbers if id(each) not in self.noted]):
            return None
        self.noted.update(map(id, new))
        conversion = self.found.setdefault((written.path, unit), _Conversion(name, unit, written))
        conversion.numbers += new
        return conversion

    def _factors_worth(self, wanted: Decimal, factors: list[tuple[int, Node]]) -> list[Node]:
        """The first factor that multiplies by this. A product that holds a number in brackets is meant as it is."""
        if any(isinstance(each, Constant) and each.text[0] == "[" and not each.unit for _power, each in factors):
            return []
        values = [(number**power, each) for power, each in factors if (number := self._number(each))]
        is_undone = any(value * wanted == 1 for value, _each in values)
        return [] if is_undone else [each for value, each in values if value == wanted][:1]

    def _towards(self, name: str, written: WrittenFormula, node: Node, *, is_whole: bool) -> None:
        """Looks for the factor that makes per cents of a value that is then reported in per cent."""
        unit = self.units[name]
        hundred = 1 / _ratio(unit)
        if isinstance(node, Name):
            is_open = node.text in self.equations and node.text not in self.units
            if is_open and (node.text, unit) not in self.followed:
                self.followed.add((node.text, unit))
                self.waiting.append((self.equations[node.text], is_whole))
        elif isinstance(node, Call) and node.function in _KEEPING_SCALE:
            for argument in node.arguments:
                self._towards(name, written, argument, is_whole=is_whole)
        elif isinstance(node, Chain) and node.is_sum:
            self._towards_in_sum(name, written, node, is_whole=is_whole)
        elif isinstance(node, Chain):
            factors = list(_factors(node))
            if not self._note(name, unit, written, self._factors_worth(hundred, factors)):
                for each in (each for power, each in factors if power > 0):
                    self._towards(name, written, each, is_whole=False)

    def _towards_in_sum(self, name: str, written: WrittenFormula, node: Chain, *, is_whole: bool) -> None:
        """In 100*a/b − 1 and in (100*a − b)/b, the 100 is a divider's ratio."""
        unit, terms = self.units[name], terms_in(node)
        hundred = 1 / _ratio(unit)
        numbers = [each for each in terms if isinstance(each, Constant) and _literal(each)]
        scaled = [each for each in terms if self._factors_worth(hundred, list(_factors(each)))]
        if any(_literal(each) != hundred for each in numbers) or not (is_whole or len(scaled) == len(terms)):
            return
        before = len(self.noted)
        for each in terms:
            self._towards(name, written, each, is_whole=is_whole)
        if len(self.noted) > before and (conversion := self.found.get((written.path, unit))):
            self._note(name, unit, written, list(numbers))
            conversion.unitless_terms += [each for each in terms if self._is_unitless(each)]

    def _from_ratios(self, written: WrittenFormula, node: Node) -> None:
        """Looks for e/100 and 100 − e, where e is in per cent."""
        if isinstance(node, Call):
            parts = list(node.arguments)
        elif not isinstance(node, Chain):
            return
        elif node.is_sum:
            parts = terms_in(node)
            if ratio := next(filter(None, (self._ratio_of(each) for each in parts if isinstance(each, Name))), None):
                self._note(*ratio, written, [each for each in parts if _literal(each) == 1 / _ratio(ratio[1])])
        else:
            factors = list(_factors(node))
            parts = [each for _power, each in factors]
            ratios = [(power, ratio) for power, each in factors if (ratio := self._ratio_of(each))]
            for unit, name in {unit: name for _power, (name, unit) in ratios}.items():
                net = sum(power for power, (_name, other) in ratios if _ratio(other) == _ratio(unit))
                if abs(net) == 1:
                    self._note(name, unit, written, self._factors_worth(_ratio(unit) ** net, factors))
        for each in parts:
            self._from_ratios(written, each)

    def _ratio_of(self, node: Node) -> tuple[str, str] | None:
        """The name and the unit, if this is a value in per cent or a sum of such values."""
        if isinstance(node, Name):
            return (node.text, self.units[node.text]) if node.text in self.units else None
        if isinstance(node, Constant):
            return (node.text, node.unit) if small_ratio_in(node.unit) else None
        if isinstance(node, Call) and node.function in self.units:
            return node.function, self.units[node.function]
        if isinstance(node, Call) and node.function == "abs":
            return self._ratio_of(node.arguments[0])
        if not (isinstance(node, Chain) and node.is_sum):
            return None
        terms = [(each, self._ratio_of(each)) for each in terms_in(node)]
        first = next((ratio for _each, ratio in terms if ratio), None)
        return (
            first if first and all(ratio or _literal(each) == 1 / _ratio(first[1]) for each, ratio in terms) else None
        )


def _ratio(unit: str) -> Decimal:
    return small_ratio_in(unit) or Decimal(1)


def _literal(node: Node) -> Decimal | None:
    if isinstance(node, Call) and node.function == "neg":
        number = _literal(node.arguments[0])
        return None if number is None else -number
    return node.number if isinstance(node, Constant) and node.text[0] != "[" and not node.unit else None


def _factors(node: Node, power: int = 1) -> Iterator[tuple[int, Node]]:
    """Each with 1, or with −1 if it divides."""
    if isinstance(node, Call) and node.function == "neg":
        yield from _factors(node.arguments[0], power)
    elif isinstance(node, Chain) and not node.is_sum:
        for sign, each in (("*", node.first), *node.rest):
            yield from _factors(each, power if sign == "*" else -power)
    else:
        yield power, node


def _question(found: _Conversion) -> Question:
    written = found.written

    def answer(label: str, changes: list[tuple[Node, Change]]) -> Answer:
        return Answer(label, written.path, rewritten(written.text, written.formula, changes, written.start))

    first = found.numbers[0]
    number = f"10^{_literal(first.arguments[1])}" if isinstance(first, Call) else next(leaves(first)).text
    details = {"name": excerpt(found.name), "unit": found.unit, "number": excerpt(number)}
    text = _(
        "%(name)s is in %(unit)s, and its unit already converts it, so the %(number)s in the formula is applied on top "
        "of that. Is this meant? If not, take it out; if so, write it in square brackets."
    )
    kept = [(each, written_as("[{}]" if isinstance(each, Constant) else "([1]*{})")) for each in found.numbers]
    removed: list[tuple[Node, Change]] = [(each, dropped) for each in found.numbers]
    removed += [(each, written_as(f"{{}}*[1 {found.unit}]")) for each in found.unitless_terms]
    as_read = answer(_("The %(number)s is part of the model") % details, kept)
    otherwise = answer(_("The %(number)s only converts %(unit)s") % details, removed)
    return Question(place_of(written.path), text % details, as_read, otherwise)
