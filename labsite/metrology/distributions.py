"""The distributions that a component may have, and Student's t."""

from functools import lru_cache
from math import inf, log1p, pi, sin, sqrt
from statistics import NormalDist

import numpy as np

from labsite.metrology.arrays import Array, Values

LIMITED = ("rectangular", "triangular", "arcsine", "trapezoidal", "curvilinear")
SKEWED = ("lognormal", "gamma")  # of a positive quantity; the shape is its standard deviation over its mean
NAMES = ("normal", *LIMITED, *SKEWED)
NO_SKEW = 1e-6  # a smaller shape is normal, as far as floats can tell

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


def cumulative(distribution: str, shape: float, dof: float, x: Array) -> Array:
    """The probability below x, at a mean of zero and a standard deviation of one. A t has a scale of one."""
    if distribution in LIMITED:
        beyond = _limited_tail(distribution, shape, abs(x) / divisor(distribution, shape))
        return np.where(x < 0, beyond, 1 - beyond)
    from scipy.special import gammainc, ndtr, stdtr

    if distribution == "normal" or shape < NO_SKEW:
        return np.asarray(stdtr(dof, x) if distribution == "normal" and dof < inf else ndtr(x))
    ratio = np.maximum(1 + shape * x, 0)
    if distribution == "gamma":
        return np.asarray(gammainc(shape**-2, ratio / shape**2))
    sigma = log_deviation(shape)
    return np.asarray(ndtr(np.log(np.maximum(ratio, 1e-300)) / sigma + sigma / 2))


def _limited_tail(distribution: str, shape: float, x: Array) -> Array:
    """The probability above x, which is in half-widths and not negative."""
    if distribution == "curvilinear" and shape > 1e-6:
        inner = np.clip(x, max(1 - shape, 1e-300), 1 + shape)
        return np.asarray((1 + shape - inner - x * np.log((1 + shape) / inner)) / (4 * shape))
    x = np.minimum(x, 1)
    if distribution == "arcsine":
        return np.asarray(np.arccos(x) / pi)
    beta = 1.0 if distribution == "curvilinear" else top_of(distribution, shape)
    on_top = 0.5 - x / (1 + beta)
    return on_top if beta == 1 else np.where(x <= beta, on_top, (1 - x) ** 2 / (2 * (1 - beta**2)))


def log_deviation(shape: float) -> float:
    """σ of a lognormal quantity's logarithm."""
    return sqrt(log1p(shape * shape))


def skewed_quantiles(distribution: str, shape: float, normal: Array) -> Array:
    """What has the same probability below it as these values of a standard normal variable; scaled as `cumulative`."""
    if shape < NO_SKEW:
        return normal
    if distribution == "lognormal":
        sigma = log_deviation(shape)
        return from_ratios(np.exp(sigma * normal - sigma**2 / 2), shape)
    from scipy.special import gammainccinv, gammaincinv, ndtr

    tail, order = ndtr(-abs(normal)), shape**-2
    return from_ratios(np.where(normal < 0, gammaincinv(order, tail), gammainccinv(order, tail)) / order, shape)


def from_ratios(ratios: Array, shape: float) -> Array:
    """Deviations in standard deviations, from values over their mean. Rounding must not take a value below zero."""
    return np.asarray((np.maximum(ratios, 1e-11) - 1) / shape)


def reach_of(distribution: str, shape: float, dof: float, outside: float) -> float:
    """A distance from the mean beyond which at most this probability lies; scaled as `cumulative`."""
    if distribution in LIMITED:
        return divisor(distribution, shape) * (1 + shape if distribution == "curvilinear" else 1)
    if distribution == "normal":
        return student_factor(1 - outside, dof)
    ends = student_factor(1 - outside, inf) * np.array([-1.0, 1.0])
    return float(abs(skewed_quantiles(distribution, shape, ends)).max())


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
