"""The risks of a decision of conformity (JCGM 106:2012, clauses 7 and 9). Probabilities are fractions."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from statistics import NormalDist
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from labsite.metrology.errors import InputError
from labsite.metrology.translation import _

Floats = NDArray[np.float64]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_TAIL = 1e-15
# Of fewer items than this, the tails that are left out would be a share that shows.
_RARE = 1e-9


@dataclass(frozen=True)
class Interval:
    lower: float = -math.inf
    upper: float = math.inf

    @classmethod
    def of(cls, lower: object, upper: object) -> "Interval":
        """None is an open side."""
        return cls(-math.inf if lower is None else float(str(lower)), math.inf if upper is None else float(str(upper)))

    def narrowed(self, band: float) -> "Interval":
        return Interval(self.lower + band, self.upper - band)


def specific_risk(value: float, u: float, limits: Interval) -> float:
    """The probability that the true value lies outside the limits (7.3, 7.4)."""
    if u == 0:
        return float(not limits.lower <= value <= limits.upper)
    scale = u * math.sqrt(2)
    return min(1.0, (math.erfc((value - limits.lower) / scale) + math.erfc((limits.upper - value) / scale)) / 2)


class Process(Protocol):
    """How the true values of the items that come in are spread. It is integrated over its quantiles."""

    def __hash__(self) -> int: ...

    def below(self, values: Floats) -> Floats: ...

    def quantile(self, shares: Floats) -> Floats: ...


@dataclass(frozen=True)
class NormalProcess:
    mean: float
    sd: float

    def __post_init__(self) -> None:
        if not self.sd > 0:
            raise InputError("process_sd", _("The standard deviation must be above zero."))

    @classmethod
    def centred(cls, limits: Interval, in_tolerance: float) -> "NormalProcess":
        if math.isinf(limits.upper - limits.lower):
            raise InputError("in_tolerance", _("With one limit only, give the items' mean and standard deviation."))
        if not 1e-6 <= in_tolerance <= 1 - 1e-12:
            raise InputError("in_tolerance", _("The share within tolerance lies between 0 and 100 %."))
        half = (limits.upper - limits.lower) / 2
        return cls(limits.lower + half, half / NormalDist().inv_cdf((1 + in_tolerance) / 2))

    def below(self, values: Floats) -> Floats:
        from scipy.special import ndtr

        return np.asarray(ndtr((values - self.mean) / self.sd))

    def quantile(self, shares: Floats) -> Floats:
        from scipy.special import ndtri

        return np.asarray(self.mean + self.sd * ndtri(shares))


@dataclass(frozen=True)
class GammaProcess:
    """For a quantity that cannot be negative, such as run-out (9.5.4)."""

    shape: float
    rate: float

    @classmethod
    def with_moments(cls, mean: float, sd: float) -> "GammaProcess":
        if not (mean > 0 and mean / 1000 <= sd <= 3 * mean):
            cause = _("A gamma distribution needs a positive mean and a standard deviation of 0.001 to 3 times that.")
            raise InputError("process_sd", cause)
        return cls((mean / sd) ** 2, mean / sd**2)

    def below(self, values: Floats) -> Floats:
        from scipy.special import gammainc

        return np.asarray(gammainc(self.shape, np.maximum(values, 0) * self.rate))

    def quantile(self, shares: Floats) -> Floats:
        from scipy.special import gammaincinv

        return np.asarray(gammaincinv(self.shape, shares) / self.rate)


@dataclass(frozen=True)
class GlobalRisk:
    """The fields are shares of all items. A conditional risk is None where its condition is as good as never met."""

    false_accept: float
    false_reject: float
    nonconforming: float

    @property
    def accepted(self) -> float:
        return min(1.0, max(0.0, 1 - self.nonconforming - self.false_reject + self.false_accept))

    @property
    def nonconforming_given_accepted(self) -> float | None:
        return _given(self.false_accept, self.accepted)

    @property
    def conforming_given_rejected(self) -> float | None:
        return _given(self.false_reject, 1 - self.accepted)

    @property
    def accepted_given_nonconforming(self) -> float | None:
        return _given(self.false_accept, self.nonconforming)

    @property
    def rejected_given_conforming(self) -> float | None:
        return _given(self.false_reject, 1 - self.nonconforming)


def _given(joint: float, condition: float) -> float | None:
    return min(1.0, joint / condition) if condition >= _RARE else None


def accepted_share(true: Floats, u: float, acceptance: Interval) -> Floats:
    """How often an item with each true value is measured within the acceptance limits."""
    from scipy.special import ndtr

    return np.asarray(np.maximum(ndtr((acceptance.upper - true) / u) - ndtr((acceptance.lower - true) / u), 0))


def _nodes(process: Process, u: float, limits: Interval, steep: Interval) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """Shares of the items, their weights, and whether they conform.

    The Gauss–Legendre panels break at the limits, and crowd at the ends of `steep`.
    """
    low, high = process.below(np.array([limits.lower, limits.upper]))
    steps = u * np.array([-8, -5, -3, -1.5, 0, 1.5, 3, 5, 8])
    near = process.below(np.concatenate([steep.lower + steps, steep.upper + steps]))
    tails = np.geomspace(_TAIL, 0.5, 30)
    edges = np.unique(np.clip(np.concatenate([[low, high], near, tails, 1 - tails]), _TAIL, 1 - _TAIL))
    starts, ends = np.array(list(pairwise(edges))).T[:, :, None]
    shares = (starts + ends) / 2 + (ends - starts) / 2 * _NODES
    return shares, (ends - starts) / 2 * _WEIGHTS, (low <= shares) & (shares <= high)


def global_risk(process: Process, u: float, limits: Interval, acceptance: Interval) -> GlobalRisk:
    """9.5.2."""
    low, high = process.below(np.array([limits.lower, limits.upper]))
    shares, weights, conforms = _nodes(process, u, limits, acceptance)
    accepted = accepted_share(process.quantile(shares), u, acceptance)
    false_accept, false_reject = (weights * accepted)[~conforms].sum(), (weights * (1 - accepted))[conforms].sum()
    return GlobalRisk(float(false_accept), float(false_reject), float(1 - high + low))


def risk_given_reading(process: Process, u: float, limits: Interval, reading: float) -> float:
    """The specific risk when the process is known too, by Bayes' theorem (6.2)."""
    shares, weights, conforms = _nodes(process, u, limits, Interval(reading, reading))
    posterior = weights * np.exp(-(np.minimum(abs(process.quantile(shares) - reading) / u, 40) ** 2) / 2)
    in_far_tails = posterior[np.minimum(shares, 1 - shares) < 1e3 * _TAIL].sum()
    if not (total := posterior.sum()) > max(1e5 * in_far_tails, _TAIL):
        raise InputError("", _("This value lies too far from the items' distribution to have come from it."))
    return float(posterior[~conforms].sum() / total)


def _least_band(risk_with: Callable[[float], float], target: float, widest: float) -> float:
    """By bisection. The risk falls as the band widens, and a band is never negative."""
    if risk_with(0) <= target:
        return 0.0
    narrow, wide = 0.0, widest
    for _step in range(48):
        middle = (narrow + wide) / 2
        narrow, wide = (narrow, middle) if risk_with(middle) <= target else (middle, wide)
    return wide


@lru_cache(maxsize=1024)
def band_for_global_risk(process: Process, u: float, limits: Interval, target: float) -> float:
    """The least guard band that keeps the false accepts within the target (9.5.4)."""
    widest = min((limits.upper - limits.lower) / 2, 10 * u)
    return _least_band(lambda band: global_risk(process, u, limits, limits.narrowed(band)).false_accept, target, widest)


def band_for_four_to_one(process: Process, u: float, limits: Interval, tur: float) -> float:
    """The guard band that gives the false accepts of a TUR of 4 with none (Deaver, Guardbanding with confidence)."""
    if tur >= 4:
        return 0.0
    return band_for_global_risk(process, u, limits, global_risk(process, u * tur / 4, limits, limits).false_accept)


@lru_cache(maxsize=1024)
def band_for_conditional_risk(process: Process, u: float, limits: Interval, target: float) -> float | None:
    """The least guard band with which at most this share of the accepted items is bad; None if there is none."""

    def risk_with(band: float) -> float:
        risk = global_risk(process, u, limits, limits.narrowed(band)).nonconforming_given_accepted
        return 1.0 if risk is None else risk

    # Under an uneven process the risk may rise again, so the first band that is enough is looked for in steps.
    bands = np.linspace(0, min((limits.upper - limits.lower) / 2 * (1 - 1e-4), 20 * u), 41)
    enough = next((float(band) for band in bands if risk_with(band) <= target), None)
    return None if enough is None else _least_band(risk_with, target, enough)


def band_for_specific_risk(u: float, limits: Interval, target: float) -> float | None:
    """The least guard band inside which no result's risk passes the target; None if even the middle's does."""
    width = limits.upper - limits.lower
    widest = min(width / 2, 10 * u)

    def risk_with(band: float) -> float:
        return specific_risk(band, u, Interval(0, width))

    return None if risk_with(widest) > target else _least_band(risk_with, target, widest)
