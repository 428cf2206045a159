"""Uncertainty components, from how each is stated to its standard uncertainty (JCGM 100, 4.2 and 4.3)."""

from dataclasses import dataclass
from decimal import Decimal
from math import hypot, inf, sqrt

import numpy as np

from budgets.engine.document import fields as read
from budgets.engine.document.inputs import Input, writable
from budgets.engine.document.sizes import Size, SizeReader, fixed_size
from budgets.engine.document.stated_components import StatedComponent
from labsite.metrology import distributions
from labsite.metrology.arrays import Values
from labsite.metrology.errors import InputError, at
from labsite.metrology.numerals import EXACT
from labsite.metrology.translation import _


@dataclass(frozen=True, slots=True, eq=False)
class Component:
    owner: Input
    index: int | None  # in the input's `uncertainty`; None for Type A from readings
    label: str
    type: str
    stated_as: str  # the key that holds its size
    size: Size
    divisor: float
    distribution: str = "normal"
    dof: float = inf
    source: str | None = None
    shape: float = 0.0  # β of a trapezoid, or d/a if curvilinear
    d: Size | None = None

    @property
    def u(self) -> float:
        """In coherent SI units. Negative only with a source."""
        return self.size.amount / self.divisor

    @property
    def place(self) -> str:
        return f"{self.owner.place}.{'readings' if self.index is None else f'uncertainty[{self.index}]'}"

    @property
    def title(self) -> str:
        return f"{self.owner.name} ({self.label})" if self.label else self.owner.name

    @property
    def follows_inputs(self) -> bool:
        return any(size and (size.slot, size.relative_to) != (None, None) for size in (self.size, self.d))

    def is_impossible_at(self, values: list[Values]) -> Values:
        size = self.size.at(values)
        if self.d is None:
            return size < 0
        d = self.d.at(values)
        widest = (
            size if self.stated_as == "half_width" else size / self.divisor * distributions.divisor("curvilinear", 1)
        )
        return (d < 0) | (d > widest)

    def u_at(self, values: list[Values]) -> Values:
        if self.d is not None and self.stated_as == "half_width":
            return np.sqrt(self.size.at(values) ** 2 / 3 + self.d.at(values) ** 2 / 9)
        return self.size.at(values) / self.divisor


def read_components(owner: Input, sizes: SizeReader) -> list[Component]:
    components = [_from_readings(owner, sizes)] if owner.residuals else []
    for index, stated in enumerate(owner.uncertainty):
        components.append(_sized(owner, index, stated, sizes))
    return components


def _from_readings(owner: Input, sizes: SizeReader) -> Component:
    count = len(owner.residuals)
    if "pooled_sd" in owner.fields:
        with at(f"{owner.place}.pooled_sd"):
            size = sizes.of(owner, owner.fields["pooled_sd"])
        dof = read.read_dof(owner.fields, "pooled_dof", owner.place)
        return Component(owner, None, "Type A", "A", "pooled_sd", size, sqrt(count), dof=dof)
    if count < 2:
        cause = _("One reading shows no scatter. Give two or more, a “pooled_sd”, or a “value” instead.")
        raise InputError(f"{owner.place}.readings", cause)
    size = fixed_size(hypot(*owner.residuals) / sqrt(count - 1))
    return Component(owner, None, "Type A", "A", "readings", size, sqrt(count), dof=count - 1)


def _sized(owner: Input, index: int, stated: StatedComponent, sizes: SizeReader) -> Component:
    key, divisor, shape, d = stated.stated_as, stated.divisor, stated.beta, None
    try:
        if isinstance(stated.size, str):
            size = sizes.of(owner, stated.size, stated.relative, signed=key == "standard" and stated.source is not None)
        else:
            size = fixed_size(float(EXACT.multiply(writable(Decimal(str(stated.size))), owner.unit.factor)))
        if stated.d is not None:
            is_half_width, key = key == "half_width", "d"
            d = sizes.of(owner, stated.d, stated.relative)
            shape = _curvilinear_shape(abs(size.amount) / divisor, d.amount, is_half_width=is_half_width)
    except InputError as error:
        raise InputError(error.place or f"{owner.place}.uncertainty[{index}].{key}", error.cause) from None
    if stated.stated_as == "half_width":
        divisor = distributions.divisor(stated.distribution, shape)
    kind = stated.distribution, float(stated.dof), stated.source, shape, d
    return Component(owner, index, stated.label, stated.type, stated.stated_as, size, divisor, *kind)


def _curvilinear_shape(size: float, d: float, *, is_half_width: bool) -> float:
    """d/a, from a or from u (JCGM 101, 6.4.3)."""
    half_width = size if is_half_width else sqrt(max(3 * size * size - d * d / 3, 0))
    if d > half_width * (1 + 1e-12):
        raise InputError("", _("The limits cannot be less certain (d) than they are wide."))
    return d / half_width if half_width else 0.0
