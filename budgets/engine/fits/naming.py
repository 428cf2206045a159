"""What a curve's quantities are called in a budget."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from budgets.engine.document.inputs import Input
from budgets.engine.equations.formulas import is_name
from labsite.metrology import limits
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.translation import _

# Constants and numbers are matched whole, so that a unit or an exponent is not taken for a name.
_WORD = re.compile(r"\[[^\[\]]*\]|[0-9.]+(?:[eE][-+−]?[0-9]+)?|[^\s\-+−–*/^·⋅×(),=<>≤≥\[\]⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+")


@dataclass(frozen=True)
class Naming:
    result: str = "y"
    variable: str = ""  # the input that is x, if it is not to be named like the rest
    prefix: str = ""  # of every other name
    given: Input | None = None  # that input, where a budget has it already

    def check(self, coefficients: Sequence[str]) -> None:
        taken: set[str] = set()
        names = [("prefix", self.prefix + each) for each in coefficients]
        for place, name in (*names, ("input", self.variable or f"{self.prefix}x"), ("result", self.result)):
            if not is_name(name):
                cause = _("A name is made of up to %(limit)s letters, digits and _, and does not start with a digit.")
                raise InputError(place, cause % {"limit": limits.NAME_LENGTH})
            if name in taken:
                raise InputError(place, _("The curve would have “%(name)s” twice.") % {"name": excerpt(name)})
            taken.add(name)

    def spare(self, wanted: str, coefficients: Sequence[str]) -> str:
        """For a quantity that only the curve's own equations need."""
        name = self.prefix + wanted
        while name in (self.result, self.variable, *(self.prefix + each for each in coefficients)):
            name += "_"
        return name


def words_in(formula: str) -> list[str]:
    """Even of one that does not parse."""
    return _WORD.findall(formula)


def renamed(formula: str, names: Mapping[str, str]) -> str:
    return _WORD.sub(lambda word: names.get(word[0], word[0]), formula)
