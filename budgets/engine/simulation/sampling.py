"""Draws from each distribution, centred on zero (JCGM 101, 6.4).

Drawing is most of a simulation's work. So deviations are made from 32 random bits each, by closed formulas that
NumPy runs eight at a time in single precision. That resolves a ten-millionth of an uncertainty, far below the
simulation's own noise; the deviations are added to the estimates, and the model is run, in double precision.
"""

from math import inf, pi
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labsite.metrology.distributions import NO_SKEW, SKEWED, divisor, from_ratios, skewed_quantiles, top_of

Draws = NDArray[np.float32]
Shape = tuple[str, float, float]  # the distribution, its shape parameter, and its dof if it is a t distribution

NORMAL: Shape = ("normal", 0.0, inf)

_WORDS = 2.0**32


def shape_of(distribution: str, parameter: float, dof: float) -> Shape:
    return distribution, parameter, dof if distribution == "normal" else inf


class Sampler:
    """One stream of random numbers, fixed by the seed and the stream's number."""

    def __init__(self, seed: int, stream: int, count: int) -> None:
        self.bits = np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(stream,)))
        self.count = count

    def _words(self, count: int) -> NDArray[np.int32]:
        return self.bits.random_raw((count + 1) // 2).view(np.int32)[:count]

    def _uniform(self, half_width: float, count: int | None = None) -> Draws:
        draws = self._words(count or self.count).astype(np.float32)
        draws *= 2 * half_width / _WORDS
        return draws

    def _log_uniform(self, count: int) -> Draws:
        """ln U, with U in (0, 1]. Small U keep all their bits, so a normal tail reaches 6.6 σ."""
        draws = self._words(count).astype(np.float32)
        np.abs(draws, out=draws)
        draws += 0.5
        draws *= 2 / _WORDS
        np.log(draws, out=draws)
        return draws

    def draw(self, shape: Shape) -> Draws:
        """With a standard deviation of one; a t distribution has a scale of one."""
        distribution, parameter, dof = shape
        if distribution == "normal":
            return self._normal() if dof > 1e7 else self._student(dof)
        if distribution in SKEWED:
            return self._skewed(distribution, parameter)
        half_width = divisor(distribution, parameter)
        if distribution == "rectangular":
            return self._uniform(half_width)
        if distribution == "arcsine":
            draws = self._uniform(pi / 2)
            np.sin(draws, out=draws)
            draws *= half_width
        elif distribution == "curvilinear":
            draws = self._uniform(half_width * parameter)
            draws += half_width
            draws *= self._uniform(1)
        else:  # a trapezoid is the sum of two rectangles
            beta = top_of(distribution, parameter)
            draws = self._uniform(half_width * (1 + beta) / 2)
            draws += self._uniform(half_width * (1 - beta) / 2)
        return draws

    def _skewed(self, distribution: str, shape: float) -> NDArray[Any]:
        """In double precision, in which values near zero stay above it."""
        if distribution == "gamma" and shape >= NO_SKEW:
            return from_ratios(np.random.Generator(self.bits).gamma(shape**-2, shape**2, self.count), shape)
        return skewed_quantiles(distribution, shape, self._normal().astype(np.float64))

    def _normal(self) -> Draws:
        """Box and Muller: two from each radius and angle."""
        half = (self.count + 1) // 2
        radius, angle = self._log_uniform(half), self._uniform(pi, half)
        radius *= -2
        np.sqrt(radius, out=radius)
        draws = np.empty((2, half), np.float32)
        np.cos(angle, out=draws[0])
        np.sin(angle, out=draws[1])
        draws *= radius
        return draws.reshape(-1)[: self.count]

    def _student(self, dof: float) -> Draws:
        """Bailey (1994): t = √(ν·(U^(−2/ν) − 1))·cos θ, which is exact and rejects nothing."""
        draws = self._log_uniform(self.count)
        draws *= -2 / dof
        if dof < 200:  # exp is the faster, and loses nothing until the power is very small
            np.exp(draws, out=draws)
            draws -= 1
            np.abs(draws, out=draws)
        else:
            np.expm1(draws, out=draws)
        draws *= dof
        np.sqrt(draws, out=draws)
        angle = self._uniform(pi)
        draws *= np.cos(angle, out=angle)
        return draws

    def normals(self, rows: int) -> NDArray[np.float64]:
        return np.array([self._normal() for _row in range(rows)], dtype=np.float64).reshape(rows, self.count)

    def student_scale(self, dof: float) -> NDArray[np.float64]:
        """What turns jointly normal draws into a multivariate t (JCGM 102, 5.3.2)."""
        return np.sqrt(dof / np.random.Generator(self.bits).chisquare(dof, self.count))
