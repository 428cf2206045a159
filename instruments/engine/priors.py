"""How the true values of the items that come in are spread, by the distribution's name."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from instruments.engine.risk import Floats, GammaProcess, Interval, NormalProcess, Process
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _, gettext_noop

PRIORS = {
    "normal": gettext_noop("Normal"),
    "rectangular": gettext_noop("Rectangular"),
    "triangular": gettext_noop("Triangular"),
    "arcsine": gettext_noop("U-shaped"),
    "laplace": gettext_noop("Laplace, with long tails"),
    "gamma": gettext_noop("Gamma"),
    "lognormal": gettext_noop("Lognormal"),
}
# SciPy's name and shape, and the centre and standard deviation that it has before it is moved and scaled.
_SYMMETRIC: dict[str, tuple[str, tuple[float, ...], float, float]] = {
    "rectangular": ("uniform", (), 0.5, 12**-0.5),
    "triangular": ("triang", (0.5,), 0.5, 24**-0.5),
    "arcsine": ("arcsine", (), 0.5, 8**-0.5),
    "laplace": ("laplace", (), 0.0, 2**0.5),
}


@dataclass(frozen=True)
class ScipyProcess:
    name: str
    shape: tuple[float, ...]
    location: float
    scale: float

    @property
    def _family(self) -> Any:
        from scipy import stats

        return getattr(stats, self.name)

    def below(self, values: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(self._family.cdf(values, *self.shape, self.location, self.scale))

    def quantile(self, shares: Floats) -> Floats:
        return np.asarray(self._family.ppf(shares, *self.shape, self.location, self.scale))


def prior_with_moments(name: str, mean: float, sd: float) -> Process:
    normal = NormalProcess(mean, sd)
    if name == "normal":
        return normal
    if name == "gamma":
        return GammaProcess.with_moments(mean, sd)
    if name == "lognormal":
        if not (mean > 0 and sd <= 100 * mean):
            cause = _(
                "A lognormal distribution needs a positive mean and a standard deviation of at most 100 times that."
            )
            raise InputError("process_sd", cause)
        variance = math.log1p((sd / mean) ** 2)
        return ScipyProcess("lognorm", (math.sqrt(variance),), 0.0, mean * math.exp(-variance / 2))
    family, shape, centre, own_sd = _SYMMETRIC[name]
    return ScipyProcess(family, shape, mean - centre * sd / own_sd, sd / own_sd)


def centred_prior(name: str, limits: Interval, in_tolerance: float) -> Process:
    """In the middle of the limits, and so wide that this share lies within them."""
    normal = NormalProcess.centred(limits, in_tolerance)
    if name == "normal":
        return normal
    if name not in _SYMMETRIC:
        raise InputError("in_tolerance", _("For a skewed distribution, give the items' mean and standard deviation."))
    reach = float(prior_with_moments(name, 0, 1).quantile(np.array((1 + in_tolerance) / 2)))
    return prior_with_moments(name, normal.mean, (limits.upper - limits.lower) / 2 / reach)
