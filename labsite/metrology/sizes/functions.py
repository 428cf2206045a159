"""A size as a function of the measured value x. Each is in the unit that its `meaning.Context` gives it."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

Operation = Literal["sum", "quadrature", "largest"]


@dataclass(frozen=True)
class LinearTerm:
    """constant + slope·|x + shift|. The shift is for a symbol in kelvins over a range in degrees."""

    constant: Decimal = Decimal(0)
    slope: Decimal = Decimal(0)
    shift: Decimal = Decimal(0)

    def at(self, x: Decimal) -> Decimal:
        return self.constant + self.slope * abs(x + self.shift)


@dataclass(frozen=True)
class Combination:
    operation: Operation
    parts: tuple["Function", ...]

    def at(self, x: Decimal) -> Decimal:
        values = [part.at(x) for part in self.parts]
        if self.operation == "quadrature":
            return sum((value * value for value in values), Decimal(0)).sqrt()
        return max(values) if self.operation == "largest" else sum(values, Decimal(0))


@dataclass(frozen=True)
class Span:
    """Linear interpolation between the figures at the range's ends; of the percentage, where they are relative."""

    low: Decimal
    high: Decimal
    first: LinearTerm
    last: LinearTerm

    def at(self, x: Decimal) -> Decimal:
        share = (x - self.low) / (self.high - self.low)
        return self.first.at(x) * (1 - share) + self.last.at(x) * share


Function = LinearTerm | Combination | Span
