"""Why a result has its verdict, where the printed result and limits alone would suggest another."""

from dataclasses import dataclass, replace
from decimal import Decimal

from instruments.engine.conformity import Decision, Rule, decide
from labsite.metrology.rounding import round_result, round_uncertainty

Limits = tuple[Decimal | None, Decimal | None]

# An error is judged to this many places beyond the printed ones: see `judged_error`.
MOST_PLACES = 7


@dataclass(frozen=True)
class Grounds:
    # With as many digits as it takes to show the side of the limit that it lies on.
    error: Decimal | None = None
    accept_lower: Decimal | None = None
    accept_upper: Decimal | None = None
    accepts_nothing: bool = False
    # The TUR, where it alone kept the result from a pass.
    low_tur: float | None = None
    passes_outside: bool = False


def decide_again(verdict: str, error: Decimal, U: Decimal, k: float, limits: Limits, rule: Rule) -> Decision:
    """The zones of a stored verdict. The lab's least TUR may have changed, but the verdict shows whether it was met."""
    decision = decide(error, U, k, *limits, rule)
    held_back = decision.verdict == "pass" and verdict == "conditional_pass"
    return replace(decision, verdict=verdict, below_least_tur=held_back)


def _within(value: Decimal, limits: Limits) -> bool:
    lower, upper = limits
    return (lower is None or value >= lower) and (upper is None or value <= upper)


def _rounded(number: Decimal, U: Decimal, places: int) -> Decimal:
    return round_result(number, round_uncertainty(U).scaleb(-places))[0]


def _shown(limits: Limits, U: Decimal, places: int) -> Limits:
    lower, upper = (None if limit is None else _rounded(limit, U, places).normalize() for limit in limits)
    return lower, upper


def _moved(limits: Limits, outwards: Decimal) -> Limits:
    lower, upper = limits
    return None if lower is None else lower - outwards, None if upper is None else upper + outwards


def grounds_for(
    decision: Decision,
    rule: Rule,
    error: Decimal,
    U: Decimal,
    limits: Limits,
    printed: Decimal,
    printed_limits: Limits,
    is_correction: bool = False,
) -> Grounds:
    """`printed` is the error that a reader takes from the row."""
    is_within, seems_within = _within(error, limits), _within(printed, printed_limits)
    accepted: Limits = decision.accept_lower, decision.accept_upper
    passes = decision.verdict == "pass" or decision.below_least_tur
    # The edges that a reader compares with, each with the edges that were used.
    zones = [limits, _moved(limits, decision.guard_band)] if rule.key == "four_outcomes" else []
    is_misread = bool(zones) and (is_within != seems_within or _within(error, zones[1]) != _within(printed, zones[1]))
    names_limits = False
    # The limits are those of the error, which has the other sign.
    is_turned = is_correction and _within(-printed, printed_limits) != seems_within
    if not decision.accepts_nothing:
        zones.append(accepted)
        is_misread |= _within(printed, accepted) != passes
        # A guard band moved the limits, or their own rounding did.
        names_limits = not is_within == seems_within == passes and (
            bool(decision.guard_band) or printed_limits != limits
        )

    def is_enough(places: int) -> bool:
        value = _rounded(error, U, places) if is_misread else printed
        return all(
            _within(value, zone) == _within(value, _shown(zone, U, places)) == _within(error, zone) for zone in zones
        )

    places = next((each for each in range(is_misread, MOST_PLACES) if is_enough(each)), MOST_PLACES)
    lower, upper = _shown(accepted, U, places) if names_limits else (None, None)
    return Grounds(
        error=_rounded(error, U, max(places, 1)) if is_misread or is_turned else None,
        accept_lower=lower,
        accept_upper=upper,
        accepts_nothing=decision.accepts_nothing,
        low_tur=decision.tur if decision.below_least_tur else None,
        passes_outside=passes and not is_within,
    )
