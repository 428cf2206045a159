"""The units of a fit's coefficients, as powers of the units of y and x."""

import re
from collections.abc import Sequence

import numpy as np

from budgets.engine.equations.formulas import Chain, Constant, Name, Node
from labsite.metrology.arrays import Array


class _Balance:
    """A term's unit is a row of powers: of each coefficient's unit, then of y's and of x's."""

    def __init__(self, names: Sequence[str]) -> None:
        self.units = dict(zip([*names, "y", "x"], np.eye(len(names) + 2), strict=True))
        self.number = np.zeros(len(names) + 2)
        self.pure: list[Array] = []  # the rows that must come out as pure numbers

    def of(self, node: Node) -> Array:
        if isinstance(node, Constant | Name):
            return self.units.get(node.text, self.number)
        if isinstance(node, Chain):
            first, rest = self.of(node.first), [(sign, self.of(each)) for sign, each in node.rest]
            if not node.is_sum:
                return first + sum(each if sign == "*" else -each for sign, each in rest)
            self.pure += [each - first for _sign, each in rest]
            return first
        first, *others = map(self.of, node.arguments)
        if node.function in ("neg", "abs", "min", "max", "atan2"):
            self.pure += [each - first for each in others]
            return self.number if node.function == "atan2" else first
        if node.function == "sqrt":
            return first / 2
        if node.function == "^" and (power := _plain_number(node.arguments[1])) is not None:
            return first * power
        self.pure += [first, *others]
        return self.number


def _plain_number(node: Node) -> float | None:
    if isinstance(node, Constant):
        return float(node.number)
    if isinstance(node, Name | Chain) or node.function != "neg":
        return None
    number = _plain_number(node.arguments[0])
    return None if number is None else -number


def coefficient_units(formula: Node, names: Sequence[str], x_unit: str, y_unit: str) -> list[str] | None:
    """None if no whole powers balance the formula, as where it has x + 273.15 or ln(x)."""
    balance = _Balance(names)
    whole = balance.of(formula) - balance.units["y"]
    rows = np.array([whole, *balance.pure])
    known = rows[:, -2:] * [bool(y_unit), bool(x_unit)]
    if x_unit == y_unit:
        known = known @ [[1, 0], [1, 0]]
    powers: Array = np.linalg.lstsq(rows[:, :-2], -known)[0].round()
    if not np.allclose(rows[:, :-2] @ powers, -known):
        return None
    return [_product([(y_unit, int(of_y)), (x_unit, int(of_x))]) for of_y, of_x in powers.tolist()]


def _product(factors: list[tuple[str, int]]) -> str:
    used = [(unit, power) for unit, power in factors if power]
    if len(used) == 1 and used[0][1] == 1:
        return used[0][0]
    above = [_raised(unit, power) for unit, power in used if power > 0]
    below = [_raised(unit, -power) for unit, power in used if power < 0]
    return "/".join(["*".join(above) or "1", *below]) if used else ""


def _raised(unit: str, power: int) -> str:
    base = unit if re.fullmatch(r"[°%]|°?[^\W\d¹²³]+", unit) else f"({unit})"
    return base if power == 1 else f"{base}^{power}"
