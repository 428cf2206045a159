"""An uncertainty component as a document states it. What its size comes to depends on the inputs' values."""

from dataclasses import dataclass, field
from decimal import Decimal
from math import inf, sqrt

from budgets.engine.document import fields as read
from budgets.engine.document.fields import Fields
from labsite.metrology import distributions, limits
from labsite.metrology.errors import InputError, at
from labsite.metrology.numerals import as_text, read_number
from labsite.metrology.translation import _

SIZE_KEYS = ("standard", "expanded", "half_width", "resolution")
_SHAPE_KEYS = ("distribution", "k", "probability", "beta", "d")
_KEYS = (*SIZE_KEYS, "label", "type", "dof", *_SHAPE_KEYS, "relative", "source", "group")
_LATIN = str.maketrans("АВ", "AB")  # from a Cyrillic keyboard
_DISTRIBUTIONS = {
    "standard": distributions.NAMES,
    "expanded": distributions.NAMES,
    "half_width": distributions.LIMITED,
    "resolution": ("rectangular",),
}


@dataclass(frozen=True, slots=True)
class StatedComponent:
    stated_as: str  # the key that holds its size
    size: str | Decimal | float  # text is a quantity or a formula; a number is absolute, in the input's own unit
    label: str = ""
    source: str | None = None
    distribution: str = "normal"
    dof: float = inf
    type: str = "B"
    relative: bool | None = None
    divisor: float = 1.0  # but that of a half-width follows from its distribution
    beta: float = 0.0
    d: str | None = None
    fields: Fields = field(default_factory=dict)  # as written; empty if it comes from no document
    group: str = ""


def read_group(fields: Fields, place: str) -> str:
    return read.read_text(fields["group"], f"{place}.group", limits.NAME_LENGTH)


def read_stated_component(entry: object, place: str) -> StatedComponent:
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
    dof, size = read.read_dof(fields, "dof", place), _size(fields, key, place)
    divisor = _expansion(fields, place, dof) if key == "expanded" else 2 * sqrt(3) if key == "resolution" else 1.0
    beta = read_number(fields["beta"], f"{place}.beta", 0, 1) if "beta" in fields else 0.0
    d = _size(fields, "d", place) if "d" in fields else None
    label = read.optional_text(fields, "label", place)
    typed = read.optional_text(fields, "type", place)
    kind = read.read_choice(typed.translate(_LATIN), f"{place}.type", ("A", "B")) if typed else "B"
    group = read_group(fields, place) if "group" in fields else ""
    return StatedComponent(key, size, label, source, distribution, dof, kind, relative, divisor, beta, d, fields, group)


def _size(fields: Fields, key: str, place: str) -> str:
    with at(f"{place}.{key}"):
        return as_text(fields[key])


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
