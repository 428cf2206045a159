"""Uncertainty components, from how each is stated to its standard uncertainty (JCGM 100, 4.2 and 4.3)."""

from dataclasses import dataclass
from decimal import Decimal
from math import hypot, inf, sqrt

import numpy as np

from budgets.engine.document import fields as read
from budgets.engine.document.inputs import Input, writable
from budgets.engine.document.sizes import Size, SizeReader, fixed_size
from budgets.engine.document.stated_components import StatedComponent
from labsite.metrology import autocorrelation, distributions, limits
from labsite.metrology.arrays import Values
from labsite.metrology.errors import InputError, at
from labsite.metrology.numerals import EXACT, read_number
from labsite.metrology.translation import _
from labsite.metrology.units import TEMPERATURE

ESTIMATE = "estimate"  # an autocorrelation that is taken from the readings themselves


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
    shape: float = 0.0  # β of a trapezoid, d/a if curvilinear, or u over the value if skewed
    d: Size | None = None
    group: str = ""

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
        if self.distribution in distributions.SKEWED:
            return True
        return any(size and (size.slot, size.relative_to) != (None, None) for size in (self.size, self.d))

    def is_impossible_at(self, values: list[Values]) -> Values:
        size = self.size.at(values)
        if self.distribution in distributions.SKEWED:
            return (size < 0) | (size / self.divisor > limits.SKEW * values[self.owner.slot])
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
    count, stated_as = len(owner.residuals), "pooled_sd" if "pooled_sd" in owner.fields else "readings"
    serial = _serial_correction(owner) if "autocorrelation" in owner.fields else None
    if stated_as == "pooled_sd":
        with at(f"{owner.place}.pooled_sd"):
            size = sizes.of(owner, owner.fields["pooled_sd"])
        dof = read.read_dof(owner.fields, "pooled_dof", owner.place)
        if serial and owner.fields["autocorrelation"] == ESTIMATE:
            dof = min(dof, serial.dof)
    elif count < 2:
        cause = _("One reading shows no scatter. Give two or more, a “pooled_sd”, or a “value” instead.")
        raise InputError(f"{owner.place}.readings", cause)
    else:
        size = fixed_size(hypot(*owner.residuals) / sqrt(count - 1) * (serial.widening if serial else 1))
        dof = serial.dof if serial else count - 1
    divisor = sqrt(serial.effective_n if serial else count)
    return Component(owner, None, "Type A", "A", stated_as, size, divisor, dof=dof, group=owner.group)


def _serial_correction(owner: Input) -> autocorrelation.Correction | None:
    stated, place, count = owner.fields["autocorrelation"], f"{owner.place}.autocorrelation", len(owner.residuals)
    if stated == ESTIMATE:
        if count < autocorrelation.LEAST_READINGS:
            cause = _("An estimate needs %(limit)d readings or more. State a coefficient that is known instead.")
            raise InputError(place, cause % {"limit": autocorrelation.LEAST_READINGS})
        return autocorrelation.estimated_correction(owner.residuals)
    try:
        coefficient = read_number(stated, place, 0, autocorrelation.LARGEST)
    except InputError:
        cause = _("Give “estimate”, or a lag-1 coefficient from 0 to %(limit)s.")
        raise InputError(place, cause % {"limit": autocorrelation.LARGEST}) from None
    return autocorrelation.known_correction(count, coefficient) if count > 1 else None


def _sized(owner: Input, index: int, stated: StatedComponent, sizes: SizeReader) -> Component:
    key, divisor, shape, d = stated.stated_as, stated.divisor, stated.beta, None
    try:
        if isinstance(stated.size, str):
            size = sizes.of(owner, stated.size, stated.relative, signed=key == "standard" and stated.source is not None)
        else:
            size = fixed_size(float(EXACT.multiply(writable(Decimal(str(stated.size))), owner.unit.factor)))
        if stated.distribution in distributions.SKEWED:
            key = "distribution"
            shape = _skewed_shape(owner, size.amount / divisor)
        if stated.d is not None:
            is_half_width, key = key == "half_width", "d"
            d = sizes.of(owner, stated.d, stated.relative)
            shape = _curvilinear_shape(abs(size.amount) / divisor, d.amount, is_half_width=is_half_width)
    except InputError as error:
        raise InputError(error.place or f"{owner.place}.uncertainty[{index}].{key}", error.cause) from None
    if stated.stated_as == "half_width":
        divisor = distributions.divisor(stated.distribution, shape)
    kind = stated.distribution, float(stated.dof), stated.source, shape, d, stated.group or owner.group
    return Component(owner, index, stated.label, stated.type, stated.stated_as, size, divisor, *kind)


def _skewed_shape(owner: Input, u: float) -> float:
    """The input's value is the distribution's mean, and its zero the lower end."""
    is_difference = owner.mark == "difference" or owner.unit.difference
    if owner.unit.dimension == TEMPERATURE and owner.unit.scale not in (None, "K") and not is_difference:
        cause = _("This distribution starts at zero. Write the temperature in K, or mark it as a difference.")
        raise InputError("", cause)
    if owner.unit.level:
        raise InputError("", _("This distribution starts at zero, which a level does not. Write the power or voltage."))
    mean = float(owner.estimate)
    if not 0 <= u <= limits.SKEW * mean:
        cause = _("This distribution needs a value above zero, and a positive u of at most %(limit)s times the value.")
        raise InputError("", cause % {"limit": limits.SKEW})
    return u / mean if u else 0.0


def _curvilinear_shape(size: float, d: float, *, is_half_width: bool) -> float:
    """d/a, from a or from u (JCGM 101, 6.4.3)."""
    half_width = size if is_half_width else sqrt(max(3 * size * size - d * d / 3, 0))
    if d > half_width * (1 + 1e-12):
        raise InputError("", _("The limits cannot be less certain (d) than they are wide."))
    return d / half_width if half_width else 0.0
