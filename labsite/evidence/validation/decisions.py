"""Statements of conformity and their risks."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Any

import yaml
from django.utils.translation import gettext as _

from instruments.engine.conformity import decide, rule_named
from instruments.engine.risk import (
    GammaProcess,
    Interval,
    NormalProcess,
    band_for_global_risk,
    global_risk,
    specific_risk,
)
from labsite.evidence.validation.example import EXAMPLES, Check, Example


def decision_examples() -> Iterator[Example]:
    risks = yaml.safe_load((EXAMPLES / "conformity-risk.yaml").read_bytes())
    yield Example(_("Verdicts within ±1 for U = 0.2"), _("The rules of ILAC G8; the figures are ours"), _verdicts)
    yield Example(_("Share of the tolerance that is accepted"), _("ANSI/NCSL Z540.3, method 6"), _method_6)
    for case in risks["specific"]:
        yield Example(_("Specific risk"), case["source"], partial(_specific, case), str(case["printed"]))
    for case in risks["global"]:
        yield Example(_("Global risks"), case["source"], partial(_global, case), "; ".join(map(str, case["printed"])))
    case = risks["gamma_process"]
    yield Example(_("Guard band for a target risk"), case["source"], partial(_guard_band, case), case["printed"])


def _verdicts() -> Iterator[Check]:
    for rule, error, verdict in [
        ("simple", "1", "pass"),
        ("simple", "1.01", "fail"),
        ("guard_band", "0.8", "pass"),
        ("guard_band", "0.81", "fail"),
        ("four_outcomes", "-0.81", "conditional_pass"),
        ("four_outcomes", "1.2", "conditional_fail"),
        ("four_outcomes", "1.21", "fail"),
    ]:
        found = decide(Decimal(error), Decimal("0.2"), 2, Decimal(-1), Decimal(1), rule_named(rule))
        yield Check(f"{rule}: {error}", verdict, found.verdict)


def _method_6() -> Iterator[Check]:
    for tur, share in [("1.5", 0.7599), ("2", 0.8592), ("4", 0.9867), ("5", 1)]:
        found = decide(Decimal(0), Decimal(1), 2, -Decimal(tur), Decimal(tur), rule_named("method_6"))
        yield Check(f"TUR {tur}", share, float(found.accept_upper or 0) / float(tur), 5e-5)


def _specific(case: dict[str, Any]) -> Iterator[Check]:
    risk = specific_risk(case["value"], case["u"], Interval.of(case["lower"], case["upper"]))
    yield Check(_("Probability of conformity"), case["p_conform"], 1 - risk, 1e-8)


def _global(case: dict[str, Any]) -> Iterator[Check]:
    process = NormalProcess(case["process_mean"], case["process_sd"])
    risk = global_risk(process, case["u"], Interval(*case["tolerance"]), Interval(*case["acceptance"]))
    yield Check(_("False accept"), case["false_accept"], risk.false_accept, 1e-8)
    yield Check(_("False reject"), case["false_reject"], risk.false_reject, 1e-7)


def _guard_band(case: dict[str, Any]) -> Iterator[Check]:
    process, limits = GammaProcess(case["shape"], case["rate_per_um"]), Interval(upper=case["upper"])
    acceptance = limits.narrowed(band_for_global_risk(process, case["u"], limits, case["target_false_accept"]))
    risk = global_risk(process, case["u"], limits, acceptance)
    yield Check(_("Acceptance limit"), case["acceptance_upper"], acceptance.upper, 1e-6)
    yield Check(_("False reject"), case["false_reject"], risk.false_reject, 1e-7)
