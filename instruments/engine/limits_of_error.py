"""A result stated as X ± Δ: confidence limits of error for multiple, single and indirect measurements."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from labsite.metrology.distributions import student_factor
from labsite.metrology.errors import InputError
from labsite.metrology.rounding import limit_statement
from labsite.metrology.translation import _

# By confidence probability: the factor on the root sum of squares of the systematic bounds.
SYSTEMATIC_FACTORS = {0.95: 1.1, 0.99: 1.4}


@dataclass(frozen=True)
class MultipleLimit:
    probability: float
    t: float
    epsilon: float
    theta: float
    s_theta: float
    # θ/s̄, which has no value when the readings do not scatter.
    ratio: float | None
    # random, systematic or both
    governed_by: str
    K: float | None
    delta: float
    statement: str


def limit_of_mean(
    mean: Decimal, s_mean: float, n: int, bounds: Sequence[float], probability: float = 0.95, unit: str = ""
) -> MultipleLimit:
    """`bounds` are those of the systematic errors that no correction removed."""
    if probability not in SYSTEMATIC_FACTORS:
        raise InputError("probability", _("The confidence probability is 0.95 or 0.99."))
    if any(bound < 0 for bound in bounds):
        raise InputError("bounds", _("A bound cannot be negative."))
    t = student_factor(probability, n - 1)
    epsilon, theta = t * s_mean, SYSTEMATIC_FACTORS[probability] * math.hypot(*bounds)
    s_theta = math.hypot(*bounds) / math.sqrt(3)
    K = None
    if not theta or theta < 0.8 * s_mean:
        governed_by, delta = "random", epsilon
    elif theta > 8 * s_mean:
        governed_by, delta = "systematic", theta
    else:
        K = (epsilon + theta) / (s_mean + s_theta)
        governed_by, delta = "both", K * math.hypot(s_theta, s_mean)
    ratio = theta / s_mean if s_mean else None
    text = f"{limit_statement(mean, delta, unit)}, P = {probability}"
    return MultipleLimit(probability, t, epsilon, theta, s_theta, ratio, governed_by, K, delta, text)


@dataclass(frozen=True)
class Part:
    name: str
    limit: Decimal


@dataclass(frozen=True)
class SingleLimit:
    unit: str
    correction: Decimal
    value: Decimal
    parts: tuple[Part, ...]
    delta: Decimal
    statement: str


def limit_of_reading(reading: Decimal, correction: Decimal, parts: Sequence[Part], unit: str = "") -> SingleLimit:
    """The basic limit, the additional ones and that of an uncorrected method error add arithmetically."""
    value, delta = reading + correction, sum((part.limit for part in parts), Decimal(0))
    return SingleLimit(unit, correction, value, tuple(parts), delta, limit_statement(value, delta, unit))


def loading_correction(reading: Decimal, source_resistance: Decimal, meter_resistance: Decimal) -> Decimal:
    """A voltmeter shows R_V/(R + R_V) of the voltage that was there without it."""
    if source_resistance < 0 or meter_resistance <= 0:
        raise InputError("meter_resistance", _("The resistances must be above zero."))
    return reading * source_resistance / meter_resistance


def additional_error(limit: Decimal, per: Decimal | None, actual: Decimal, low: Decimal, high: Decimal) -> Decimal:
    """`limit` for each `per` that the influence lies outside its normal range; with no `per`, once for any excess."""
    if low > high:
        raise InputError("", _("The normal range starts above its end."))
    if per is not None and per <= 0:
        raise InputError("", _("The step must be above zero."))
    excess = max(low - actual, actual - high, Decimal(0))
    return limit * excess / per if per else limit * bool(excess)
