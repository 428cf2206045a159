"""Decision rules (ILAC G8:09/2019; JCGM 106:2012, clause 8). Limits are compared in decimal, and are included."""

import math
import re
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext

from instruments.engine.risk import (
    Interval,
    NormalProcess,
    band_for_conditional_risk,
    band_for_four_to_one,
    band_for_global_risk,
    band_for_specific_risk,
    specific_risk,
)
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.numerals import EXACT, parse_number
from labsite.metrology.rounding import plain, significant
from labsite.metrology.translation import _, gettext_noop

RULES = {
    "simple": gettext_noop("Simple acceptance"),
    "guard_band": gettext_noop("Guard band w = r·U"),
    "four_outcomes": gettext_noop("Four outcomes, with w = r·U"),
    "method_6": gettext_noop("Guard band from the TUR (Z540.3)"),
    "rss": gettext_noop("Guard band by the root of squares (RSS)"),
    "rp10": gettext_noop("Guard band of NCSLI RP-10"),
    "four_to_one": gettext_noop("Guard band for the risk of a 4:1 TUR"),
    "specific_risk": gettext_noop("Guard band for a target risk of each result"),
    "global_risk": gettext_noop("Guard band for a target risk over all items"),
    "conditional_risk": gettext_noop("Guard band for a target risk among accepted items"),
    "weight_class": gettext_noop("Class of weights (OIML R 111)"),
}
RULES_OVER_ITEMS = ("four_to_one", "global_risk", "conditional_risk")
PARAMETER_HELP = gettext_noop(
    "For w = r·U: r (1 if empty). For a target risk: the risk, such as 2 %. "
    "Over all or accepted items, also the share that arrives within tolerance: 2 %; 95 %. "
    "For the risk of 4:1: that share alone (95 % if empty)."
)
VERDICTS = {
    "pass": gettext_noop("Pass"),
    "conditional_pass": gettext_noop("Conditional pass"),
    "conditional_fail": gettext_noop("Conditional fail"),
    "fail": gettext_noop("Fail"),
}


@dataclass(frozen=True)
class Rule:
    key: str
    r: Decimal = Decimal(0)
    # Both in per cent, as typed.
    target: Decimal = Decimal(0)
    in_tolerance: Decimal = Decimal(0)


@dataclass(frozen=True)
class Decision:
    verdict: str
    # None on an open side, and on both where the guard band leaves nothing to accept.
    accept_lower: Decimal | None
    accept_upper: Decimal | None
    tur: float | None
    # The probability that the true value lies outside the tolerance, whatever the verdict.
    risk: float
    note: str = ""
    guard_band: Decimal = Decimal(0)
    accepts_nothing: bool = False
    below_least_tur: bool = False

    def verdict_at(self, margin: Decimal, rule: Rule) -> str:
        """For a result that lies `margin` inside the nearer limit."""
        if margin >= self.guard_band and not self.accepts_nothing:
            return "conditional_pass" if self.below_least_tur else "pass"
        if rule.key == "four_outcomes" and margin >= -self.guard_band:
            return "conditional_pass" if margin >= 0 else "conditional_fail"
        return "fail"


def rule_named(key: str, parameter: str = "") -> Rule:
    if key not in RULES:
        cause = _("“%(rule)s” is not a decision rule. Choose one of: %(rules)s.")
        raise InputError("", cause % {"rule": excerpt(key), "rules": ", ".join(RULES)})
    parameter = parameter.strip()
    if key in ("simple", "method_6", "rss", "rp10", "weight_class"):
        if parameter:
            raise InputError("", _("This rule takes no parameter."))
        return Rule(key)
    if key in ("guard_band", "four_outcomes"):
        r = parse_number(re.sub(r"^r\s*=", "", parameter) or "1")
        if abs(r) > 10 or (key == "four_outcomes" and r <= 0):
            raise InputError("", _("r is at most 10 in size, and above zero for four outcomes."))
        return Rule(key, r)
    if key == "four_to_one":
        return Rule(key, in_tolerance=_share_in_tolerance(key, parameter or "95 %"))
    target, *rest = parameter.split(";")
    if len(rest) != (key != "specific_risk"):
        raise InputError("", _(PARAMETER_HELP))
    risk = _per_cent(target, 50)
    return Rule(key, target=risk, in_tolerance=_share_in_tolerance(key, rest[0]) if rest else Decimal(0))


def _share_in_tolerance(key: str, text: str) -> Decimal:
    """A small one is a risk or a fraction, typed by mistake. Stored calibrations may hold any under `global_risk`."""
    share = _per_cent(text, 100)
    if share < 50 and key != "global_risk":
        cause = _(
            "%(share)s is read as the share of items that arrive within tolerance, not as a risk. Give 50 %% or more."
        )
        raise InputError("", cause % {"share": excerpt(text.strip())})
    return share


def _per_cent(text: str, below: int) -> Decimal:
    # The sign is required: 0.02 could be a fraction or a percentage.
    if not text.strip().endswith("%"):
        raise InputError("", _("Write the probability with its per cent sign, such as 2 %."))
    share = parse_number(text.strip()[:-1])
    if not Decimal("0.0001") <= share <= below - Decimal("0.0001"):
        cause = _("%(share)s is out of range: give more than 0 and less than %(most)s per cent.")
        raise InputError("", cause % {"share": excerpt(text.strip()), "most": below})
    return share


def describe(rule: Rule) -> str:
    """The rule in a customer's words (ISO/IEC 17025, 7.8.6)."""
    if rule.key == "guard_band" and rule.r < 0:
        widened = _(
            "Negative guard band w = %(r)s·U: a result passes when it lies within the tolerance widened by %(size)s·U "
            "at each limit, and fails otherwise. A result outside the tolerance can therefore pass, with a risk of "
            "a false accept above 50 %%."
        )
        return widened % {"r": f"−{plain(-rule.r)}", "size": plain(-rule.r)}
    texts = {
        "simple": _(
            "Simple acceptance: a result passes when it lies within the tolerance, limits included. "
            "Close to a limit, the risk of a false accept is up to about 50 %%."
        ),
        "guard_band": _(
            "Guard band w = %(r)s·U: a result passes when it lies within the tolerance narrowed by w at each limit, "
            "and fails otherwise."
        ),
        "four_outcomes": _(
            "Four outcomes with a guard band w = %(r)s·U: pass within the tolerance narrowed by w; conditional pass "
            "within the tolerance; conditional fail up to w outside it; fail beyond that."
        ),
        "method_6": _(
            "Guard band from the test uncertainty ratio, w = U·max(0, 1.04 − exp(0.38·ln TUR − 0.54)): a result passes "
            "within the tolerance narrowed by w, which keeps the risk of a false accept over all items within 2 %%."
        ),
        "rss": _(
            "Guard band by the root of squares (RSS): a result passes when it lies within √(T² − U²) of the middle of "
            "the tolerance, where T is half the tolerance's width, and fails otherwise."
        ),
        "rp10": _(
            "Guard band of NCSLI RP-10: where the test uncertainty ratio (TUR) is below 4, the tolerance is narrowed "
            "about its middle by the factor 1.25 − 1/TUR. A result passes within it, and fails otherwise."
        ),
        "four_to_one": _(
            "Guard band for the risk of 4:1: where the test uncertainty ratio (TUR) is below 4, the tolerance is "
            "narrowed until no more items are falsely accepted than at a TUR of 4, given that %(share)s %% of them "
            "arrive within tolerance. A result passes within it, and fails otherwise."
        ),
        "specific_risk": _(
            "Guard band for a target risk: a result passes when the probability that the true value lies outside "
            "the tolerance is at most %(target)s %%."
        ),
        "global_risk": _(
            "Guard band for a target risk: the tolerance is narrowed until at most %(target)s %% of all items are "
            "falsely accepted, given that %(share)s %% of them arrive within tolerance."
        ),
        "conditional_risk": _(
            "Guard band for a target risk: the tolerance is narrowed until at most %(target)s %% of the accepted items "
            "are out of tolerance, given that %(share)s %% of all items arrive within tolerance."
        ),
        "weight_class": _(
            "A weight meets its class (OIML R 111-1) when U is at most a third of the permissible error δm, and its "
            "deviation from the nominal value is at most δm − U in size."
        ),
    }
    return texts[rule.key] % {"r": plain(rule.r), "target": plain(rule.target), "share": plain(rule.in_tolerance)}


def nothing_to_accept(rule_key: str) -> str:
    if rule_key == "weight_class":
        return _("U is more than a third of the permissible error, so the class cannot be confirmed.")
    return _("The guard band leaves nothing to accept: the uncertainty is too large for this tolerance.")


def too_low_a_tur(tur: str, least: str) -> str:
    return _("The TUR is %(tur)s, below the %(least)s that the lab requires for a pass.") % {"tur": tur, "least": least}


def check_limits(lower: Decimal | None, upper: Decimal | None) -> None:
    """For a calculator's tolerance."""
    if (lower is None and upper is None) or (lower is not None and upper is not None and lower >= upper):
        raise InputError("upper", _("Give a lower limit, an upper limit above it, or both."))


def tells_items_apart(rule_key: str, tur: float, k: float) -> bool:
    """Whether a guard band may be derived from a risk over all items.

    With a larger uncertainty, bad items are mostly rejected by chance. False accepts then fall again, and the limits
    that meet a target would widen. That sets in from u = 0.7 of the half-width. Up to there `global_risk` goes on
    below a TUR of 1, as its published examples do.
    """
    return tur * k >= 1.5 and (tur >= 1 or rule_key == "global_risk")


def uncertainty_ratio(U: Decimal, lower: Decimal | None, upper: Decimal | None) -> Decimal | None:
    """The TUR. A one-sided limit has none, nor has a result without uncertainty."""
    if lower is None or upper is None or not U:
        return None
    return EXACT.divide(EXACT.subtract(upper, lower), EXACT.multiply(2, U))


def guard_band(U: Decimal, k: float, lower: Decimal | None, upper: Decimal | None, rule: Rule) -> Decimal | None:
    """None where no band can meet the rule's target."""
    if rule.key in ("simple", "guard_band", "four_outcomes"):
        return EXACT.multiply(rule.r, U)
    if rule.key != "specific_risk" and (lower is None or upper is None):
        raise InputError("", _("This decision rule needs a lower and an upper limit. Choose another rule."))
    if not U:
        return Decimal(0)
    if rule.key == "weight_class":  # OIML R 111-1, 5.2 and 5.3.1
        return U if (uncertainty_ratio(U, lower, upper) or 0) >= 3 else None
    if rule.key in ("rss", "rp10") and lower is not None and upper is not None:
        return _band_from_half_width(rule.key, U, EXACT.divide(EXACT.subtract(upper, lower), 2))
    u, target = float(U) / k, float(rule.target) / 100
    if rule.key == "specific_risk":
        band = band_for_specific_risk(u, Interval.of(lower, upper), target)
    elif not (tur := float(uncertainty_ratio(U, lower, upper) or 0)):
        band = None
    elif rule.key == "method_6":
        band = float(U) * max(0.0, 1.04 - math.exp(0.38 * math.log(tur) - 0.54))
    elif not tells_items_apart(rule.key, tur, k):
        band = None
    else:  # in units of u, so that points with one TUR share the work
        band = _band_over_items(rule, tur, k)
        band = band and u * band
    return None if band is None else Decimal(f"{band:.12g}")


def _band_from_half_width(key: str, U: Decimal, half: Decimal) -> Decimal | None:
    """In decimal, so that a result on an acceptance limit such as √(5² − 3²) passes."""
    with localcontext(prec=60):
        if key == "rp10":
            return max(Decimal(0), U - half / 4) if half * 5 >= U * 4 else None
        return half - (half * half - U * U).sqrt() if half >= U else None


def _band_over_items(rule: Rule, tur: float, k: float) -> float | None:
    limits = Interval(-tur * k, tur * k)
    process = NormalProcess.centred(limits, float(rule.in_tolerance) / 100)
    if rule.key == "four_to_one":
        return band_for_four_to_one(process, 1, limits, tur)
    find = band_for_conditional_risk if rule.key == "conditional_risk" else band_for_global_risk
    return find(process, 1, limits, float(rule.target) / 100)


def decide(
    error: Decimal,
    U: Decimal,
    k: float,
    lower: Decimal | None,
    upper: Decimal | None,
    rule: Rule,
    least_tur: Decimal | float | None = None,
) -> Decision:
    """`U` is the reported one. Below the lab's least TUR a pass is only conditional."""
    if lower is None and upper is None:
        raise InputError("", _("A decision needs at least one limit."))
    if lower is not None and upper is not None and lower > upper:
        raise InputError("", _("The lower limit lies above the upper limit."))
    if U < 0 or not k > 0:
        raise InputError("", _("U cannot be negative, and k must be above zero."))
    band = guard_band(U, k, lower, upper, rule)
    accept_lower = None if lower is None or band is None else EXACT.add(lower, band)
    accept_upper = None if upper is None or band is None else EXACT.subtract(upper, band)
    notes = []
    nothing = band is None or (accept_lower is not None and accept_upper is not None and accept_lower > accept_upper)
    if nothing:
        accept_lower = accept_upper = None
        notes.append(nothing_to_accept(rule.key))
    tur, least = uncertainty_ratio(U, lower, upper), Decimal(str(least_tur or 0))
    too_low = tur is not None and tur < least
    if tur is not None and too_low:
        shown = significant(tur) if Decimal(significant(tur)) < least else significant(tur, 8)
        notes.append(too_low_a_tur(shown, plain(least.normalize())))
    around = Interval.of(*(None if limit is None else EXACT.subtract(limit, error) for limit in (lower, upper)))
    risk = specific_risk(0, float(U) / k, around)
    ratio = None if tur is None else float(tur)
    zones = Decision("", accept_lower, accept_upper, ratio, risk, " ".join(notes), band or Decimal(0), nothing, too_low)
    margin = min(EXACT.subtract(a, b) for a, b in ((error, lower), (upper, error)) if a is not None and b is not None)
    return replace(zones, verdict=zones.verdict_at(margin, rule))
