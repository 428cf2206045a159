"""The distributions that a component may have, and Student's t."""

from functools import lru_cache
from math import inf, pi, sin, sqrt
from statistics import NormalDist

import numpy as np

from labsite.metrology.arrays import Array, Values

LIMITED = ("rectangular", "triangular", "arcsine", "trapezoidal", "curvilinear")
NAMES = ("normal", *LIMITED)

_SERIES_FROM = 1000  # degrees of freedom, above which the series for t is exact to a float's precision
_DOF_NOISE = 1e-9


def divisor(distribution: str, shape: float = 0.0) -> float:
    """Half-width over standard deviation (JCGM 101, 6.4). The shape is β of a trapezoid, or d/a if curvilinear."""
    if distribution == "arcsine":
        return sqrt(2)
    if distribution == "curvilinear":
        return 1 / sqrt(1 / 3 + shape**2 / 9)
    return sqrt(6 / (1 + top_of(distribution, shape) ** 2))


def top_of(distribution: str, shape: float) -> float:
    """β: the rectangle and the triangle are the two ends of the trapezoids."""
    return {"rectangular": 1.0, "triangular": 0.0}.get(distribution, shape)


def limited_factor(distribution: str, shape: float, probability: float) -> float:
    """The coverage factor of an arcsine or any trapezoid (EA-4/02, S9.14 and S10.13)."""
    if distribution == "arcsine":
        return sqrt(2) * sin(probability * pi / 2)
    beta = top_of(distribution, shape)
    on_top = beta > probability / (2 - probability)
    covered = probability * (1 + beta) / 2 if on_top else 1 - sqrt((1 - probability) * (1 - beta**2))
    return covered * divisor("trapezoidal", beta)


@lru_cache(maxsize=4096)
def student_factor(probability: float, dof: float) -> float:
    """The two-sided quantile of t, at any degrees of freedom (JCGM 100, G.3)."""
    if dof > _SERIES_FROM:
        return float(_student_series(probability, dof))
    from scipy.special import stdtrit  # slow to import, and many budgets never need it

    return float(-stdtrit(dof, (1 - probability) / 2))


def _student_series(probability: float, dof: Values) -> Values:
    """Abramowitz and Stegun 26.7.5."""
    z = -NormalDist().inv_cdf((1 - probability) / 2)
    s = z * z
    first, second, third = (s + 1) / 4, ((5 * s + 16) * s + 3) / 96, (((3 * s + 19) * s + 17) * s - 15) / 384
    fourth = ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160
    return z * (1 + (first + (second + (third + fourth / dof) / dof) / dof) / dof)


def whole_dof(dof: Values) -> Values:
    """Cut down to a whole number (JCGM 100, G.4.1), though not by rounding noise: 3.9999999999 is 4."""
    return np.maximum(np.floor(dof + _DOF_NOISE), 1)


def coverage_factor(probability: float, dof: float) -> float:
    return student_factor(probability, float(whole_dof(dof)))


def coverage_factors(probability: float, dof: Array) -> Array:
    whole = whole_dof(dof)
    if not (small := whole <= _SERIES_FROM).any():
        return np.asarray(_student_series(probability, whole))
    listed = _student_table(probability)[np.where(small, whole, 1).astype(np.intp) - 1]
    return listed if small.all() else np.where(small, listed, _student_series(probability, whole))


@lru_cache(maxsize=16)
def _student_table(probability: float) -> Array:
    from scipy.special import stdtrit

    return np.asarray(-stdtrit(np.arange(1, _SERIES_FROM + 1), (1 - probability) / 2))


def coverage_probability(k: float, dof: float) -> float:
    """What a stated k covers."""
    if dof == inf:
        return 1 - 2 * NormalDist().cdf(-k)
    from scipy.special import stdtr

    return float(1 - 2 * stdtr(whole_dof(dof), -k))
