"""A size such as 0.01 % on an input that holds a ratio itself: is it a share of the value, or an amount?"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from budgets.engine.document.fields import Path, place_of
from budgets.engine.document.inputs import Input
from budgets.engine.document.questions.answers import Answer, Question
from budgets.engine.document.questions.ratio_units import Coefficient, coefficient_in, is_plain_share
from budgets.engine.document.questions.rewriting import rewritten, terms_in, written_as
from budgets.engine.equations.formulas import Call, Constant, Name, Node, calls_in, leaves, names_in
from labsite.metrology.errors import excerpt
from labsite.metrology.numerals import EXACT
from labsite.metrology.translation import _
from labsite.metrology.units import ELECTRIC_AXIS, Unit, parse_unit

_PER_CENT, _PPM = Decimal("0.01"), Decimal("1e-6")
# On a ratio this near to 1, the two readings differ by less than the rounding of U.
_NEAR_ONE = Decimal("0.05")
# A coefficient is a small number, and is not known to a part in ten thousand of itself.
_LARGEST_COEFFICIENT, _FINEST_SHARE_OF_COEFFICIENT = Decimal("0.1"), Decimal("1e-4")


@dataclass(frozen=True, slots=True)
class WrittenSize:
    owner: Input
    path: Path
    text: str
    formula: Node
    is_stated: bool  # its component says whether it is relative
    has_own_key: bool  # `relative` can be set for it alone

    def answer(self, label: str, patterns: list[tuple[Constant, str]]) -> Answer:
        """Each constant gives way to its pattern, which is a formula."""
        if isinstance(self.formula, Constant):
            pattern = patterns[0][1]
            text = pattern.replace("{}", f"[{_bare(self.formula)}]") if "{}" in pattern else pattern.strip("[]")
        else:
            changes = [(leaf, written_as(f"({each})" if "{}" in each else each)) for leaf, each in patterns]
            text = rewritten(self.text, self.formula, changes)
        return Answer(label, self.path, text)

    def as_share(self, shares: list[Constant]) -> Answer:
        label = _("%(size)s of the value of %(name)s") % {"size": _listed(shares), "name": self.owner.name}
        if self.has_own_key and isinstance(self.formula, Constant):
            return Answer(label, (*self.path[:-1], "relative"), True)
        return self.answer(label, [(each, f"{{}}*abs({self.owner.name})") for each in shares])

    def as_amounts(self, amounts: list[tuple[Constant, str]]) -> Answer:
        label = _("%(size)s, whatever the value") % {"size": ", ".join(amount for _leaf, amount in amounts)}
        return self.answer(label, [(leaf, f"[{amount}]") for leaf, amount in amounts])


def about_size(size: WrittenSize, units: Mapping[str, str]) -> Iterator[Question]:
    """`units` are those of the inputs and the tables."""
    owner, coefficient = size.owner, coefficient_in(size.owner.unit_text)
    if size.is_stated or not (coefficient or owner.unit.is_ratio):
        return
    shares = list(_lone_ratios(size.formula, units))
    if coefficient and any(_may_lack_its_per(each, owner, coefficient) for each in shares):
        yield _on_coefficient(size, shares, coefficient)
    elif owner.unit.is_ratio and (doubted := [each for each in shares if _may_be_share(each, owner)]):
        yield _on_ratio(size, doubted)
    elif owner.unit.is_ratio and _may_lack_its_unit(size):
        yield _with_no_unit(size)
    elif owner.unit.is_ratio and size.has_own_key:
        unit = _unit_of_lone_name(size.formula, units)
        if parse_unit(unit).is_ratio and _may_be_share(Constant(Decimal(1), unit, ""), owner):
            yield _on_named_ratio(size, unit)


def _unit_of_lone_name(formula: Node, units: Mapping[str, str]) -> str:
    """Where the size is another input, or a table's value."""
    return units.get(formula.text if isinstance(formula, Name) else getattr(formula, "function", ""), "")


def _lone_ratios(formula: Node, units: Mapping[str, str]) -> Iterator[Constant]:
    """Those of the terms that do not say what they are a share of, as [1 %]*x and [1 %]*[2 mV/V] do."""
    for term in terms_in(formula):
        if isinstance(term, Call) and term.function == "if":
            for branch in term.arguments[1:]:
                yield from _lone_ratios(branch, units)
        elif all(parse_unit(units.get(name, "")).is_bare for name in (*names_in(term), *calls_in(term))):
            found = [leaf for leaf in leaves(term) if isinstance(leaf, Constant) and leaf.unit]
            written_in = {parse_unit(each.unit) for each in found}
            if len(written_in) == 1 and written_in.pop().is_ratio:
                yield from (each for each in found if each.number and not coefficient_in(each.unit))


def _may_be_share(size: Constant, owner: Input) -> bool:
    unit, own, value = parse_unit(size.unit), owner.unit, owner.estimate.copy_abs()
    if abs(value - 1) <= _NEAR_ONE or unit.symbols & {"%RH", "%rh"} or unit.factor <= own.factor <= _PPM:
        return False
    if is_plain_share(own) or own.symbols & {"%RH", "%rh"}:
        return bool(value) and unit.factor > own.factor and is_plain_share(unit)
    if not value:  # a procedure may put readings in its place
        return is_plain_share(unit) and unit.factor > own.factor > _PPM
    if is_plain_share(unit):
        return True
    # 5 µV/V is an amount of a bridge's 2 mV/V, but may well be a share of a divider's 0.1 V/V.
    return unit.factor < 1 <= own.factor and (value > 1 or _is_electrical(unit))


def _is_electrical(ratio: Unit) -> bool:
    return any(parse_unit(symbol).dimension[ELECTRIC_AXIS] for symbol in ratio.symbols - {"10"})


def _may_lack_its_per(size: Constant, owner: Input, coefficient: Coefficient) -> bool:
    factor = parse_unit(size.unit).factor
    share, value = size.number.copy_abs() * factor, owner.number.copy_abs() * coefficient.factor
    if factor == coefficient.factor:
        return not (value and factor == _PER_CENT and share >= max(_PER_CENT, value))  # but 10 % of 0.4 %/K
    return value < _LARGEST_COEFFICIENT and (factor <= _PPM or share < _FINEST_SHARE_OF_COEFFICIENT)


def _may_lack_its_unit(size: WrittenSize) -> bool:
    """Whoever writes 2e-6 means a pure ratio."""
    found = list(leaves(size.formula))
    if size.owner.unit.factor == 1 or not all(isinstance(leaf, Constant) and not leaf.unit for leaf in found):
        return False
    assert isinstance(found[0], Constant)
    number = found[0].number.copy_abs()
    has_exponent = any(sign in size.text.lower() for sign in "eе^⁻")
    is_large = number >= _PER_CENT or (not has_exponent and number >= _PER_CENT * size.owner.estimate.copy_abs())
    return bool(number) and is_large and (isinstance(size.formula, Constant) or not has_exponent)


def _on_ratio(size: WrittenSize, shares: list[Constant]) -> Question:
    amounts = [(each, _in_own_unit(each, size.owner)) for each in shares]
    details = _details(size, shares) | {"amount": ", ".join(amount for _leaf, amount in amounts)}
    return Question(
        place_of(size.path), _is_a_ratio_itself() % details, size.as_amounts(amounts), size.as_share(shares)
    )


def _on_named_ratio(size: WrittenSize, unit: str) -> Question:
    name, key = excerpt(size.text), (*size.path[:-1], "relative")
    details = _details(size, []) | {"size": name, "amount": _("an amount in %(unit)s") % {"unit": unit}}
    as_read = Answer(_("%(size)s, whatever the value") % details, key, False)
    as_share = Answer(_("%(size)s of the value of %(name)s") % details, key, True)
    return Question(place_of(size.path), _is_a_ratio_itself() % details, as_read, as_share)


def _is_a_ratio_itself() -> str:
    return _(
        "%(name)s is a ratio itself, so %(size)s is read as %(amount)s, and not as a share of its value. "
        "Which is meant? For a share, mark the size as relative; otherwise write it in %(unit)s."
    )


def _on_coefficient(size: WrittenSize, shares: list[Constant], coefficient: Coefficient) -> Question:
    amounts = size.as_amounts([(each, _bare(each) + coefficient.per) for each in shares])
    details = _details(size, shares) | {"amount": ", ".join(_bare(each) + coefficient.per for each in shares)}
    if size.owner.unit.is_ratio:  # such as ppm/%
        as_read = [(each, _in_own_unit(each, size.owner)) for each in shares]
        text = _("%(name)s is in %(unit)s, so %(size)s is read as %(read)s, and not as %(amount)s. Which is meant?")
        details["read"] = ", ".join(amount for _leaf, amount in as_read)
        return Question(place_of(size.path), text % details, size.as_amounts(as_read), amounts)
    text = _(
        "%(name)s is in %(unit)s, so %(size)s is read as a share of its value, and not as %(amount)s. "
        "Which is meant? For a share, mark the size as relative; otherwise write its whole unit."
    )
    return Question(place_of(size.path), text % details, size.as_share(shares), amounts)


def _with_no_unit(size: WrittenSize) -> Question:
    owner, typed = size.owner, size.text.lstrip("± ").strip("[]")
    text = _("%(name)s is in %(unit)s, but the size %(size)s has no unit and counts as a pure ratio.")
    if isinstance(size.formula, Constant):
        forms = [_in_own_unit(size.formula, owner), f"{typed} {owner.unit_text}"]
    else:
        forms = [f"({typed})*[{_plain(each)} {owner.unit_text}]" for each in (1 / owner.unit.factor, Decimal(1))]
    as_read, otherwise = (Answer(form, size.path, form) for form in forms)
    details = {"name": owner.name, "unit": owner.unit_text, "size": excerpt(size.text)}
    return Question(place_of(size.path), text % details, as_read, otherwise)


def _details(size: WrittenSize, shares: list[Constant]) -> dict[str, str]:
    return {"name": size.owner.name, "unit": size.owner.unit_text, "size": _listed(shares)}


def _bare(constant: Constant) -> str:
    return constant.text.strip("[] ")


def _listed(shares: list[Constant]) -> str:
    return excerpt(", ".join(map(_bare, shares)))


def _in_own_unit(size: Constant, owner: Input) -> str:
    number = EXACT.divide(EXACT.multiply(size.number, parse_unit(size.unit).factor), owner.unit.factor)
    return f"{_plain(number)} {owner.unit_text}"


def _plain(number: Decimal) -> str:
    short = Decimal(f"{number:.17g}").normalize()
    return f"{short:f}" if abs(short.adjusted()) < 10 else f"{short:e}"
