"""The consensus of independent results, and each result's degree of equivalence.

Every method weights a result by 1/(u² + τ²). They differ in τ, the scatter between labs that no stated u explains.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal, localcontext

import numpy as np

from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.figures import figure
from labsite.metrology.numerals import EXACT
from labsite.metrology.translation import _, gettext_noop

METHODS = {
    "weighted_mean": gettext_noop("Weighted mean"),
    "dersimonian_laird": gettext_noop("DerSimonian–Laird"),
    "paule_mandel": gettext_noop("Paule–Mandel"),
}
USUAL_METHOD = "dersimonian_laird"
MOST_LABS = 1_000
CONSISTENT_FROM = 0.05
# By Paule–Mandel no member's |En| exceeds √(n − 1)/2, and DerSimonian–Laird is the same for equal uncertainties.
MOST_THAT_CANNOT_FAIL = 5
# Within this ratio, the sum of the weights less the largest keeps enough of its 50 digits.
_WIDEST_RATIO = 10**9
# Without the last digits' noise, a difference that equals its U is known to do so.
_KEPT = Context(prec=30)


@dataclass(frozen=True)
class LabResult:
    lab: str
    value: Decimal
    u: Decimal
    included: bool = True


@dataclass(frozen=True)
class ConsensusValue:
    value: Decimal
    u: Decimal
    tau: Decimal


@dataclass(frozen=True)
class Equivalence:
    lab: str
    value: Decimal
    u: Decimal
    included: bool
    # Its share of the consensus.
    weight: Decimal
    d: Decimal
    # For k = 2.
    U_d: Decimal
    En: Decimal
    # With the same weights, if the stated uncertainties were all there is.
    En_without_tau: Decimal


@dataclass(frozen=True)
class Consensus:
    unit: str
    # The results that are included.
    n: int
    # By `method`, as are the degrees of equivalence.
    method: str
    value: Decimal
    u: Decimal
    tau: Decimal
    weighted_mean: Decimal
    u_weighted_mean: Decimal
    # χ² about the weighted mean.
    Q: Decimal
    dof: int
    p: float
    birge_ratio: Decimal
    dersimonian_laird: ConsensusValue
    paule_mandel: ConsensusValue
    labs: tuple[Equivalence, ...]
    d: tuple[Decimal, ...]
    U_d: tuple[Decimal, ...]
    warnings: tuple[str, ...]


class _Weighted:
    def __init__(self, members: Sequence[LabResult], tau_squared: Decimal = Decimal(0)) -> None:
        self.tau_squared = tau_squared
        self.weights = [1 / (each.u**2 + tau_squared) for each in members]
        self.total = sum(self.weights, Decimal(0))
        pairs, origin = list(zip(self.weights, members, strict=True)), members[0].value
        self.mean = origin + sum(w * (each.value - origin) for w, each in pairs) / self.total
        self.Q = sum((w * (each.value - self.mean) ** 2 for w, each in pairs), Decimal(0))
        # How fast Q falls as τ² grows.
        self.fall = sum((w * (each.value - self.mean)) ** 2 for w, each in pairs)
        self.variance_without_tau = sum((w * each.u) ** 2 for w, each in pairs) / self.total**2

    def stated(self) -> ConsensusValue:
        return ConsensusValue(self.mean, (1 / self.total).sqrt(), self.tau_squared.sqrt())

    def equivalence(self, result: LabResult) -> Equivalence:
        """A member's covariance with the consensus is its weight times its own variance."""
        variance = result.u**2 + self.tau_squared
        weight = 1 / variance / self.total if result.included else Decimal(0)
        d = _KEPT.plus(result.value - self.mean)
        U_d = _KEPT.plus(2 * (variance * (1 - 2 * weight) + 1 / self.total).sqrt())
        U_stated = _KEPT.plus(2 * (result.u**2 * (1 - 2 * weight) + self.variance_without_tau).sqrt())
        return Equivalence(result.lab, result.value, result.u, result.included, weight, d, U_d, d / U_d, d / U_stated)


def _dersimonian_laird(members: Sequence[LabResult], plain: _Weighted) -> _Weighted:
    excess = plain.Q - (len(members) - 1)
    if excess <= 0:
        return plain
    return _Weighted(members, excess / (plain.total - sum(w * w for w in plain.weights) / plain.total))


def _paule_mandel(members: Sequence[LabResult], plain: _Weighted) -> _Weighted:
    """The τ at which Q is n − 1. As 1/Q is concave in τ², Newton's steps on it rise to the root and never pass it."""
    found, dof = plain, len(members) - 1
    while dof * (1 + Decimal("1e-24")) < found.Q:
        found = _Weighted(members, found.tau_squared + (found.Q - dof) / found.fall * found.Q / dof)
    return found


def find_consensus(results: Sequence[LabResult], method: str = USUAL_METHOD, unit: str = "") -> Consensus:
    from scipy.special import chdtrc

    members = [each for each in results if each.included]
    if len(members) < 2 or len(results) > MOST_LABS:
        raise InputError(
            "", _("A consensus needs from 2 to %(most)d results with uncertainties.") % {"most": MOST_LABS}
        )
    if not 0 < max(each.u for each in members) <= _WIDEST_RATIO * min(each.u for each in members):
        raise InputError("", _("Every u must be above zero, and at most 10⁹ times the least."))
    with localcontext(EXACT):
        plain, dof = _Weighted(members), len(members) - 1
        by_method = {
            "weighted_mean": plain,
            "dersimonian_laird": _dersimonian_laird(members, plain),
            "paule_mandel": _paule_mandel(members, plain),
        }
        stated = {key: each.stated() for key, each in by_method.items()}
        labs, chosen = tuple(map(by_method[method].equivalence, results)), stated[method]
        p = float(chdtrc(dof, float(plain.Q)))
        return Consensus(
            unit=unit,
            n=len(members),
            method=method,
            value=chosen.value,
            u=chosen.u,
            tau=chosen.tau,
            weighted_mean=plain.mean,
            u_weighted_mean=stated["weighted_mean"].u,
            Q=plain.Q,
            dof=dof,
            p=p,
            birge_ratio=(plain.Q / dof).sqrt(),
            dersimonian_laird=stated["dersimonian_laird"],
            paule_mandel=stated["paule_mandel"],
            labs=labs,
            d=tuple(each.d for each in labs),
            U_d=tuple(each.U_d for each in labs),
            warnings=tuple(_warnings(chosen.tau, p, len(members), unit)),
        )


def agreeing(results: Sequence[LabResult]) -> list[LabResult]:
    """What is left once the most discrepant result is dropped in turn until χ² passes. Empty if no two agree."""
    from scipy.special import chdtrc

    kept, scale = list(results), min(each.u for each in results)
    x = np.array([float((each.value - results[0].value) / scale) for each in results])
    variances = np.array([float(each.u / scale) ** 2 for each in results])
    with np.errstate(all="ignore"):
        while len(kept) > 1:
            total = (1 / variances).sum()
            squares = (x - (x / variances).sum() / total) ** 2
            if chdtrc(len(kept) - 1, (squares / variances).sum()) >= CONSISTENT_FROM:
                return kept
            worst = int(np.argmax(squares / np.maximum(variances - 1 / total, 1e-15 * variances)))
            x, variances = np.delete(x, worst), np.delete(variances, worst)
            del kept[worst]
    return kept if len(results) == 1 else []


def score_against(result: LabResult, others: Sequence[LabResult]) -> Decimal:
    """En against the weighted mean of results that it is not among."""
    with localcontext(EXACT):
        return _Weighted(others).equivalence(replace(result, included=False)).En


def unknown_lab(name: str, labs: Iterable[str]) -> InputError:
    cause = _("No participant is named “%(lab)s”, so it cannot be left out. The names are: %(labs)s.")
    return InputError("left_out", cause % {"lab": excerpt(name), "labs": excerpt("; ".join(labs), 300) or "—"})


def _warnings(tau: Decimal, p: float, count: int, unit: str) -> list[str]:
    warnings = []
    if p < CONSISTENT_FROM and tau:
        text = _(
            "The results differ by more than their uncertainties explain. Each U(d) includes τ = %(tau)s, so a small"
            " En does not confirm a lab's own uncertainty."
        )
        warnings.append(text % {"tau": figure(tau, unit, 3)})
    elif p < CONSISTENT_FROM:
        warnings.append(
            _("The results differ by more than their uncertainties explain, so the weighted mean's u is too small.")
        )
    if tau and count <= MOST_THAT_CANNOT_FAIL:
        warnings.append(_("So few results determine τ poorly, and a stray one widens its own U(d)."))
    return warnings
