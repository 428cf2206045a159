"""The mean of readings of which each partly repeats the one before: a first-order autoregressive series."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import dist, fsum, hypot, sqrt

import numpy as np

LEAST_READINGS = 10  # fewer show too little of their correlation to test or estimate it
LARGEST = 0.99

_ONE_SIDED = 1.645  # the normal quantile of a test at 5 %


@dataclass(frozen=True, slots=True)
class Correction:
    """The mean's standard uncertainty is `widening`·s/√`effective_n`."""

    coefficient: float
    effective_n: float
    widening: float  # correlated readings scatter less about their own mean than about the true one
    dof: float


def lag_one(residuals: Sequence[float]) -> float:
    """The sample coefficient, from the readings less their mean; 0 if they do not scatter."""
    length = hypot(*residuals)
    return fsum(a * b for a, b in pairwise(each / length for each in residuals)) if length else 0.0


def is_autocorrelated(residuals: Sequence[float]) -> bool:
    """Whether successive readings lie too close together, by von Neumann's ratio (Abbe's criterion)."""
    n = len(residuals)
    if n < LEAST_READINGS or not (length := hypot(*residuals)):
        return False
    ratio = (dist(residuals[1:], residuals[:-1]) / length) ** 2 / 2
    return 1 - ratio > _ONE_SIDED * sqrt((n - 2) / (n * n - 1))


def known_correction(n: int, coefficient: float) -> Correction:
    """For two or more readings whose coefficient is known from elsewhere. Only s is then uncertain."""
    return _correction(n, coefficient, (n - 1) * (1 - coefficient**2) / (1 + coefficient**2))


def estimated_correction(residuals: Sequence[float]) -> Correction:
    """A negative coefficient counts as zero, so the uncertainty is never below s/√n."""
    n = len(residuals)
    # The sample coefficient is too low by (1 + 4ρ)/n.
    coefficient = min(max((n * lag_one(residuals) + 1) / (n - 4), 0), 1 - 2 / n)
    # From the variance of ln u² (JCGM 100, G.4.2): 2/n for s, and 4(1 + ρ)/(n(1 − ρ)) for the coefficient.
    return _correction(n, coefficient, n * (1 - coefficient) / (3 + coefficient))


def _correction(n: int, coefficient: float, dof: float) -> Correction:
    lags = np.arange(1, n)
    inflation = 1 + 2 * float((1 - lags / n) @ coefficient**lags)
    return Correction(coefficient, n / inflation, sqrt((n - 1) / (n - inflation)), max(dof, 1.0))
