from decimal import Decimal as D

import pytest
import yaml
from pytest import approx

from instruments.analysis.risk_report import USUAL_PARAMETERS
from instruments.engine.conformity import RULES, decide, describe, rule_named
from instruments.engine.risk import (
    GammaProcess,
    Interval,
    NormalProcess,
    band_for_global_risk,
    global_risk,
    specific_risk,
)
from labsite.evidence.validation.example import EXAMPLES
from labsite.metrology.errors import InputError

RISKS = yaml.safe_load((EXAMPLES / "conformity-risk.yaml").read_text())


def decision(error, U, rule="simple", parameter="", lower="-1", upper="1", **more):
    return decide(D(error), D(U), 2, lower and D(lower), upper and D(upper), rule_named(rule, parameter), **more)


def test_a_result_on_the_limit_is_within_it():
    assert decision(D("10.3") - 10, "0.1", lower="-0.3", upper="0.3").verdict == "pass"
    assert decision("0.3001", "0.1", lower="-0.3", upper="0.3").verdict == "fail"


@pytest.mark.parametrize(
    ("error", "verdict"),
    [("0.8", "pass"), ("-0.81", "conditional_pass"), ("1", "conditional_pass"), ("1.2", "conditional_fail")],
)
def test_four_outcomes_meet_at_the_guard_bands(error, verdict):
    assert decision(error, "0.2", "four_outcomes").verdict == verdict
    assert decision(error, "0.2", "guard_band").verdict == ("pass" if verdict == "pass" else "fail")
    assert decision("-1.21", "0.2", "four_outcomes").verdict == "fail"


@pytest.mark.parametrize(("tur", "share"), [("1.5", 0.7599), ("2", 0.8592), ("4", 0.9867), ("5", 1)])
def test_method_6_accepts_a_share_of_the_tolerance_that_grows_with_the_tur(tur, share):
    found = decision("0", "1", "method_6", lower=f"-{tur}", upper=tur)
    assert found.tur == float(tur)
    assert float(found.accept_upper) / float(tur) == approx(share, abs=5e-5)


def test_a_one_sided_limit_has_a_risk_but_no_tur():
    found = decision("7.5", "1", lower="7", upper=None)
    assert (found.verdict, found.tur, found.accept_upper) == ("pass", None, None)
    assert found.risk == approx(0.1587, abs=5e-5)
    with pytest.raises(InputError, match="a lower and an upper limit"):
        decision("7.5", "1", "method_6", lower="7", upper=None)


@pytest.mark.parametrize(("rule", "parameter"), [("guard_band", ""), ("specific_risk", "2 %")])
def test_a_guard_band_that_leaves_nothing_says_so(rule, parameter):
    found = decision("0", "1.1", rule, parameter)
    assert (found.verdict, found.accepts_nothing) == ("fail", True)
    assert "nothing to accept" in found.note


def test_a_result_on_the_acceptance_limit_has_the_target_risk():
    limit = decision("0", "0.8", "specific_risk", "2,5 %").accept_upper
    assert decision(limit, "0.8").risk == approx(0.025)


def test_below_the_least_tur_a_pass_is_conditional():
    assert decision("0", "0.25", least_tur=D(4)).verdict == "pass"
    found = decision("0", "0.26", least_tur=D("4.00"))
    assert found.verdict == "conditional_pass"
    assert "3.85, below the 4 " in found.note


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_is_described_and_copes_with_no_uncertainty(rule):
    parameter = USUAL_PARAMETERS.get(rule, "")
    assert "%(" not in describe(rule_named(rule, parameter))
    found = decision("1", "0", rule, parameter)
    assert (found.verdict, found.risk, found.tur) == ("pass", 0, None)


@pytest.mark.parametrize(
    ("rule", "parameter"),
    [("lenient", ""), ("simple", "1"), ("guard_band", "x"), ("specific_risk", "0.02"), ("global_risk", "2 %")],
)
def test_an_unclear_rule_is_refused(rule, parameter):
    with pytest.raises(InputError):
        rule_named(rule, parameter)


@pytest.mark.parametrize("case", RISKS["specific"])
def test_specific_risks_agree_with_jcgm_106(case):
    risk = specific_risk(case["value"], case["u"], Interval.of(case["lower"], case["upper"]))
    assert 1 - risk == approx(case["p_conform"], abs=1e-8)


@pytest.mark.parametrize("case", RISKS["global"])
def test_global_risks_agree_with_the_published_ones(case):
    process = NormalProcess(case["process_mean"], case["process_sd"])
    risk = global_risk(process, case["u"], Interval(*case["tolerance"]), Interval(*case["acceptance"]))
    assert (risk.false_accept, risk.false_reject) == approx((case["false_accept"], case["false_reject"]), rel=1e-6)


@pytest.mark.parametrize("case", RISKS["by_tur"])
def test_global_risks_follow_from_the_tur(case):
    limits = Interval(-1, 1)
    risk = global_risk(NormalProcess.centred(limits, case["in_tolerance"]), 1 / (2 * case["tur"]), limits, limits)
    assert (risk.false_accept, risk.false_reject) == approx((case["false_accept"], case["false_reject"]), rel=1e-6)


@pytest.mark.parametrize("case", RISKS["global"][3:])
def test_the_rule_for_a_global_risk_finds_the_published_acceptance_limits(case):
    found = decision("0", str(2 * case["u"]), "global_risk", "1 %; 95 %", lower="-100", upper="100")
    assert float(found.accept_upper) == approx(case["acceptance"][1], abs=1e-3)


def test_a_gamma_process_gets_the_guard_band_of_jcgm_106():
    case = RISKS["gamma_process"]
    process, limits = GammaProcess(case["shape"], case["rate_per_um"]), Interval(upper=case["upper"])
    acceptance = limits.narrowed(band_for_global_risk(process, case["u"], limits, case["target_false_accept"]))
    risk = global_risk(process, case["u"], limits, acceptance)
    assert acceptance.upper == approx(case["acceptance_upper"], abs=1e-6)
    assert (risk.nonconforming, risk.false_reject) == approx((case["nonconforming"], case["false_reject"]), rel=1e-6)
    assert global_risk(process, 0.25, limits, Interval(0, acceptance.upper)).false_reject == approx(0.089, abs=6e-4)
