"""A series of readings of one quantity. Gross errors are flagged; only a person excludes one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext

from instruments.engine.limits_of_error import MultipleLimit, limit_of_mean
from instruments.engine.normality import Normality, check_normality
from labsite.metrology import autocorrelation
from labsite.metrology.distributions import student_factor
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import EXACT
from labsite.metrology.rounding import statement
from labsite.metrology.straight_line import fit_line
from labsite.metrology.translation import _

MOST_READINGS = 50_000


@dataclass(frozen=True)
class GrossError:
    # Readings are numbered from 1, excluded ones included.
    number: int
    value: float
    deviation_in_s: float
    beyond_3s: bool
    by_grubbs: bool


@dataclass(frozen=True)
class Excluded:
    number: int
    value: float
    reason: str


@dataclass(frozen=True)
class Drift:
    per_reading: float
    is_significant: bool


@dataclass(frozen=True)
class CorrectedMean:
    """The result again, for readings of which each partly repeats the one before."""

    is_significant: bool
    coefficient: float
    effective_n: float
    s_mean: float
    dof: float  # of s_mean
    limit_of_error: MultipleLimit
    u: float
    k: float
    U: float
    statement: str


@dataclass(frozen=True)
class SeriesAnalysis:
    unit: str
    n: int
    mean: float
    s: float
    s_mean: float
    lag1_autocorrelation: float | None
    drift: Drift | None
    grubbs_critical: float | None
    gross_errors: tuple[GrossError, ...]
    excluded: tuple[Excluded, ...]
    normality: Normality
    limit_of_error: MultipleLimit
    # The same data as an uncertainty, with each bound taken as rectangular.
    u: float
    k: float
    U: float
    statement: str
    warnings: tuple[str, ...]
    corrected_for_autocorrelation: CorrectedMean | None = None


def grubbs_critical(n: int) -> float:
    """Two-sided, at the 5 % level (ISO 5725-2)."""
    t = student_factor(1 - 0.05 / n, n - 2)
    return (n - 1) / math.sqrt(n) * t / math.sqrt(n - 2 + t * t)


def analyse_series(
    readings: Sequence[Decimal],
    *,
    excluded: Mapping[int, str] | None = None,
    correction: Decimal = Decimal(0),
    bounds: Sequence[Decimal] = (),
    probability: float = 0.95,
    unit: str = "",
    rounding: str = "nearest",
) -> SeriesAnalysis:
    """`excluded` gives a reason for each reading's number. Sums are decimal, so no digit is lost on a large offset."""
    excluded = excluded or {}
    _check(readings, excluded)
    kept = {number: x for number, x in enumerate(readings, 1) if number not in excluded}
    n = len(kept)
    with localcontext(EXACT):
        mean = sum(kept.values(), Decimal(0)) / n
        deviations = [float(x - mean) for x in kept.values()]
        s = float((sum(((x - mean) ** 2 for x in kept.values()), Decimal(0)) / (n - 1)).sqrt())
        corrected = [x + correction for x in kept.values()]
        mean += correction
    scores = [deviation / s if s else 0.0 for deviation in deviations]
    critical = grubbs_critical(n) if n > 2 else None
    gross = tuple(
        GrossError(number, float(kept[number]), z, abs(z) > 3, bool(critical and abs(z) > critical))
        for number, z in zip(kept, scores, strict=True)
        if abs(z) > min(3, critical or 3)
    )
    line = fit_line(list(kept), deviations)
    drift = Drift(line.slope, line.slope_is_significant) if line else None
    normality = check_normality(corrected, scores)
    s_mean = s / math.sqrt(n)

    def stated(s_mean: float, dof: float) -> tuple[MultipleLimit, float, float, float, str]:
        limit = limit_of_mean(mean, s_mean, int(dof + 1e-9) + 1, [float(each) for each in bounds], probability, unit)
        u = math.hypot(s_mean, limit.s_theta)
        # Welch–Satterthwaite, cut down to a whole number (JCGM 100, G.4).
        k = student_factor(probability, int(dof * (u / s_mean) ** 4 + 1e-9) if s_mean > u / 100 else math.inf)
        return limit, u, k, k * u, statement(mean if u else mean.normalize(EXACT), k * u, unit, rounding)

    limit, u, k, expanded, text = stated(s_mean, n - 1)
    serial = None
    if s and n >= autocorrelation.LEAST_READINGS:
        by, is_significant = autocorrelation.estimated_correction(scores), autocorrelation.is_autocorrelated(scores)
        wider = by.widening * s / math.sqrt(by.effective_n)
        serial = CorrectedMean(is_significant, by.coefficient, by.effective_n, wider, by.dof, *stated(wider, by.dof))
    return SeriesAnalysis(
        unit=unit,
        n=n,
        mean=float(mean),
        s=s,
        s_mean=s_mean,
        lag1_autocorrelation=autocorrelation.lag_one(scores) if s else None,
        drift=drift,
        grubbs_critical=critical,
        gross_errors=gross,
        excluded=tuple(Excluded(number, float(readings[number - 1]), excluded[number]) for number in sorted(excluded)),
        normality=normality,
        limit_of_error=limit,
        u=u,
        k=k,
        U=expanded,
        statement=text,
        warnings=_warnings(len(set(corrected)), gross, drift, normality) + _about_order(serial),
        corrected_for_autocorrelation=serial,
    )


def _check(readings: Sequence[Decimal], excluded: Mapping[int, str]) -> None:
    if len(readings) > MOST_READINGS:
        raise InputError("readings", _("A series has at most %(limit)d readings.") % {"limit": MOST_READINGS})
    if len(readings) < 2:
        raise InputError("readings", _("A series needs at least two readings."))
    for number, reason in excluded.items():
        if not 1 <= number <= len(readings):
            cause = _("There is no reading %(number)d: the series has %(count)d.")
            raise InputError("excluded", cause % {"number": number, "count": len(readings)})
        if not reason.strip():
            raise InputError("excluded", _("Say why reading %(number)d is excluded.") % {"number": number})
    if len(readings) - len(excluded) < 2:
        raise InputError("excluded", _("At least two readings must stay in the series."))


def _warnings(distinct: int, gross: Sequence[GrossError], drift: Drift | None, normality: Normality) -> tuple[str, ...]:
    found = []
    if distinct == 1:
        found.append(_("The readings are all the same, so the resolution hides their scatter. Give it as a bound."))
    if gross:
        found.append(_("Flagged readings are still part of the result. Exclude one only for a reason."))
    if drift and drift.is_significant:
        found.append(
            _("The readings drift in the order they were taken, so s/√n may understate the error of the mean.")
        )
    if normality.is_normal is False:
        found.append(_("The readings do not look normally distributed, so limits from Student's t are approximate."))
    if normality.test == "pearson" and distinct < 2 * len(normality.histogram):
        found.append(_("The readings take only a few different values, which can upset the χ² test by itself."))
    return tuple(found)


def _about_order(serial: CorrectedMean | None) -> tuple[str, ...]:
    if not (serial and serial.is_significant):
        return ()
    text = _(
        "Each reading depends on the one before, so the mean is less certain than s/√n says. "
        "If they are in the order taken, use the result that is corrected for autocorrelation."
    )
    return (text,)
