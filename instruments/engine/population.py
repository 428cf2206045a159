"""The risks over all items that come in, under acceptance limits that are given or follow from a guard band."""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from instruments.engine.conformity import (
    RULES,
    check_limits,
    guard_band,
    nothing_to_accept,
    rule_named,
    tells_items_apart,
    uncertainty_ratio,
)
from instruments.engine.priors import centred_prior, prior_with_moments
from instruments.engine.risk import (
    GlobalRisk,
    Interval,
    Process,
    band_for_conditional_risk,
    band_for_four_to_one,
    band_for_global_risk,
    global_risk,
    risk_given_reading,
)
from labsite.metrology.errors import InputError, at
from labsite.metrology.translation import _, gettext_noop

# The rules that need no more than is known here.
BANDS = {key: RULES[key] for key in ("simple", "guard_band", "method_6", "rss", "rp10", "four_to_one")}
BANDS["guard_band"] = gettext_noop("Guard band w = U")
TARGETS = {"all": gettext_noop("All items"), "accepted": gettext_noop("The accepted items")}


@dataclass(frozen=True)
class RiskOverItems:
    """The first three are shares of all items. A conditional risk is None where its condition is never met."""

    false_accept: float
    false_reject: float
    nonconforming: float
    accept_lower: float | None
    accept_upper: float | None
    tur: float | None
    accepted: float | None = None
    nonconforming_given_accepted: float | None = None
    conforming_given_rejected: float | None = None
    accepted_given_nonconforming: float | None = None
    rejected_given_conforming: float | None = None
    nonconforming_given_value: float | None = None


@dataclass(frozen=True)
class Population:
    """As typed, with shares in per cent. A refusal's place is one of these names."""

    U: Decimal
    k: Decimal
    lower: Decimal | None = None
    upper: Decimal | None = None
    in_tolerance: Decimal | None = None
    process_mean: Decimal | None = None
    process_sd: Decimal | None = None
    distribution: str = "normal"
    rule: str = ""
    target: Decimal | None = None
    target_of: str = "all"
    accept_lower: Decimal | None = None
    accept_upper: Decimal | None = None
    value: Decimal | None = None

    def __post_init__(self) -> None:
        check_limits(self.lower, self.upper)
        if self.in_tolerance is not None and 0 < self.in_tolerance <= 1:
            raise InputError("in_tolerance", _("This share is in per cent: write 95, not 0.95."))

    def _is_too_uncertain(self, rule: str) -> bool:
        tur = uncertainty_ratio(self.U, self.lower, self.upper)
        return tur is not None and not tells_items_apart(rule, float(tur), float(self.k))

    @property
    def u(self) -> float:
        return float(self.U / self.k)

    @property
    def tolerance(self) -> Interval:
        return Interval.of(self.lower, self.upper)

    @cached_property
    def process(self) -> Process:
        mean, sd, share = self.process_mean, self.process_sd, self.in_tolerance
        if share is not None and mean is None and sd is None:
            return centred_prior(self.distribution, self.tolerance, float(share) / 100)
        if share is None and mean is not None and sd is not None:
            return prior_with_moments(self.distribution, float(mean), float(sd))
        raise InputError("in_tolerance", _("Give either this share, or the items' mean and standard deviation."))

    @cached_property
    def acceptance(self) -> Interval:
        low, high = self.accept_lower, self.accept_upper
        if bool(self.rule) + (self.target is not None) + (low is not None or high is not None) > 1:
            cause = _("Give only one of these: a guard band, a target, or acceptance limits.")
            raise InputError("rule" if self.rule else "target", cause)
        if self.rule:
            with at("rule"):
                if (acceptance := self.under(self.rule)) is None:
                    raise InputError("", nothing_to_accept(self.rule))
        elif self.target is not None:
            acceptance = self._for_target(self.target)
        else:
            acceptance = Interval.of(self.lower if low is None else low, self.upper if high is None else high)
            if acceptance.lower > acceptance.upper:
                raise InputError("accept_upper", _("These limits leave nothing to accept."))
        return acceptance

    def under(self, rule: str) -> Interval | None:
        """None where the band leaves nothing to accept."""
        band: Decimal | float | None
        if rule == "four_to_one" and (tur := uncertainty_ratio(self.U, self.lower, self.upper)):
            if self._is_too_uncertain(rule):
                return None
            band = band_for_four_to_one(self.process, self.u, self.tolerance, float(tur))
        else:
            band = guard_band(self.U, float(self.k), self.lower, self.upper, rule_named(rule))
        acceptance = None if band is None else self.tolerance.narrowed(float(band))
        return acceptance if acceptance and acceptance.lower <= acceptance.upper else None

    def _for_target(self, target: Decimal) -> Interval:
        if not 1e-6 <= target < 100:
            raise InputError("target", _("Give a target from 0.000001 to 100."))
        rule = "conditional_risk" if self.target_of == "accepted" else "global_risk"
        find = band_for_global_risk if rule == "global_risk" else band_for_conditional_risk
        band = None if self._is_too_uncertain(rule) else find(self.process, self.u, self.tolerance, float(target) / 100)
        if band is None:
            raise InputError("target", _("No guard band meets this target: the uncertainty is too large."))
        return self.tolerance.narrowed(band)

    def risk_within(self, acceptance: Interval) -> GlobalRisk:
        return global_risk(self.process, self.u, self.tolerance, acceptance)

    def risks(self) -> RiskOverItems:
        process, acceptance = self.process, self.acceptance
        risk, tur = self.risk_within(acceptance), uncertainty_ratio(self.U, self.lower, self.upper)
        low, high = (end if math.isfinite(end) else None for end in (acceptance.lower, acceptance.upper))
        with at("value"):
            own = None if self.value is None else risk_given_reading(process, self.u, self.tolerance, float(self.value))
        return RiskOverItems(
            *(risk.false_accept, risk.false_reject, risk.nonconforming, low, high, float(tur) if tur else None),
            accepted=risk.accepted,
            nonconforming_given_accepted=risk.nonconforming_given_accepted,
            conforming_given_rejected=risk.conforming_given_rejected,
            accepted_given_nonconforming=risk.accepted_given_nonconforming,
            rejected_given_conforming=risk.rejected_given_conforming,
            nonconforming_given_value=own,
        )
