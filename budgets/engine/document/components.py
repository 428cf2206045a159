"""Uncertainty components, from how each is stated to its standard uncertainty (JCGM 100, 4.2 and 4.3)."""

from dataclasses import dataclass
from math import hypot, inf, sqrt

import numpy as np

from budgets.engine.document import fields as read
from budgets.engine.document.fields import Fields
from budgets.engine.document.inputs import Input
from budgets.engine.document.sizes import Size, SizeReader, fixed_size
from labsite.metrology import distributions, limits
from labsite.metrology.arrays import Values
from labsite.metrology.errors import InputError, at
from labsite.metrology.numerals import read_number
from labsite.metrology.translation import _

SIZE_KEYS = ("standard", "expanded", "half_width", "resolution")
_KEYS = (*SIZE_KEYS, "label", "type", "dof", "distribution", "k", "probability", "beta", "d", "relative", "source")
_LATIN = str.maketrans("АВ", "AB")  # from a Cyrillic keyboard
_DISTRIBUTIONS = {
    "standard": distributions.NAMES,
    "expanded": distributions.NAMES,
    "half_width": distributions.LIMITED,
    "resolution": ("rectangular",),
}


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
    if "uncertainty" in owner.fields:
        place = f"{owner.place}.uncertainty"
        for index, entry in enumerate(read.read_list(owner.fields["uncertainty"], place, limits.COMPONENTS)):
            components.append(_read_component(owner, index, entry, f"{place}[{index}]", sizes))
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


def _read_component(owner: Input, index: int, entry: object, place: str, sizes: SizeReader) -> Component:
    fields = read.read_fields(entry, place, _KEYS)
    stated = [key for key in SIZE_KEYS if key in fields]
    if len(stated) != 1:
        raise InputError(place, _("A component has exactly one of %(keys)s.") % {"keys": ", ".join(SIZE_KEYS)})
    key = stated[0]
    allowed = _DISTRIBUTIONS[key]
    distribution = read.read_choice(fields.get("distribution", allowed[0]), f"{place}.distribution", allowed)
    _check_companions(fields, place, key, distribution)
    source = read.optional_text(fields, "source", place) or None
    relative = read.read_truth(fields["relative"], f"{place}.relative") if "relative" in fields else None
    dof = read.read_dof(fields, "dof", place)
    with at(f"{place}.{key}"):
        size = sizes.of(owner, fields[key], relative, signed=key == "standard" and source is not None)

    divisor = _expansion(fields, place, dof) if key == "expanded" else 2 * sqrt(3) if key == "resolution" else 1.0
    shape, d = read_number(fields["beta"], f"{place}.beta", 0, 1) if "beta" in fields else 0.0, None
    if "d" in fields:
        with at(f"{place}.d"):
            d = sizes.of(owner, fields["d"], relative)
            shape = _curvilinear_shape(abs(size.amount) / divisor, d.amount, is_half_width=key == "half_width")
    if key == "half_width":
        divisor = distributions.divisor(distribution, shape)
    label = read.optional_text(fields, "label", place)
    kind = read.read_choice(
        read.optional_text(fields, "type", place).translate(_LATIN) or "B", f"{place}.type", ("A", "B")
    )
    return Component(owner, index, label, kind, key, size, divisor, distribution, dof, source, shape, d)


def _check_companions(fields: Fields, place: str, key: str, distribution: str) -> None:
    for extra, needs in (("k", "expanded"), ("probability", "expanded"), ("beta", "trapezoidal"), ("d", "curvilinear")):
        if extra in fields and needs not in (key, distribution):
            raise InputError(f"{place}.{extra}", _("This goes only with “%(needs)s”.") % {"needs": needs})
        if distribution == needs and extra not in fields:
            cause = _("A %(distribution)s distribution needs “%(key)s”.")
            raise InputError(f"{place}.{extra}", cause % {"distribution": distribution, "key": extra})


def _expansion(fields: Fields, place: str, dof: float) -> float:
    if ("k" in fields) == ("probability" in fields):
        raise InputError(place, _("An expanded uncertainty needs either “k” or “probability”."))
    if "k" in fields:
        return read.read_coverage_factor(fields["k"], f"{place}.k")
    if fields.get("distribution", "normal") != "normal":
        raise InputError(f"{place}.probability", _("A probability gives k only for a normal distribution. State “k”."))
    return distributions.student_factor(read.read_probability(fields["probability"], f"{place}.probability"), dof)


def _curvilinear_shape(size: float, d: float, *, is_half_width: bool) -> float:
    """d/a, from a or from u (JCGM 101, 6.4.3)."""
    half_width = size if is_half_width else sqrt(max(3 * size * size - d * d / 3, 0))
    if d > half_width * (1 + 1e-12):
        raise InputError("", _("The limits cannot be less certain (d) than they are wide."))
    return d / half_width if half_width else 0.0
