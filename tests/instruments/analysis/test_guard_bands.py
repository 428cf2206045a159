"""Guard bands from the TUR, conditional risks and priors, by the engine, the route and the command."""

import io
import json
import math
from decimal import Decimal as D

import numpy as np
import pytest
from django.core.management import CommandError, call_command
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from instruments.engine.conformity import decide, describe, rule_named
from instruments.engine.population import Population
from instruments.engine.priors import PRIORS
from instruments.engine.risk import Interval, specific_risk
from labsite.evidence.validation.guard_bands import guard_band_examples
from labsite.metrology.errors import InputError
from tests.instruments.analysis.test_conformity import decision

TUR_OF_2 = {"lower": "-1", "upper": "1", "U": "0.5", "in_tolerance": "95"}
# With mean 1 and standard deviation 0.5.
DRAWS = {
    "normal": lambda random, n: random.normal(1, 0.5, n),
    "rectangular": lambda random, n: 1 + 0.5 * 3**0.5 * random.uniform(-1, 1, n),
    "triangular": lambda random, n: 1 + 0.5 * 6**0.5 * random.triangular(-1, 0, 1, n),
    "arcsine": lambda random, n: 1 + 0.5 * 2**0.5 * np.sin(random.uniform(0, 2 * math.pi, n)),
    "laplace": lambda random, n: random.laplace(1, 0.5 / 2**0.5, n),
    "gamma": lambda random, n: random.gamma(4, 0.25, n),
    "lognormal": lambda random, n: random.lognormal(-math.log(1.25) / 2, math.log(1.25) ** 0.5, n),
}


def population(**fields):
    words = ("distribution", "rule", "target_of")
    return Population(**{name: text if name in words else D(text) for name, text in ({"k": "2"} | fields).items()})


def analyse(kind, *more, **fields):
    flags = [f"--{name.replace('_', '-')}={text}" for name, text in fields.items()]
    call_command("analyse", kind, *flags, *more, stdout=(printed := io.StringIO()))
    return printed.getvalue()


def test_the_figures_of_deaver_and_of_suncal_are_met():
    checks = [check for each in guard_band_examples() for check in each.run()]
    assert checks and [check for check in checks if not check.passed] == []


@pytest.mark.parametrize(
    ("rule", "U", "lower", "upper", "accepted"),
    [
        ("rss", "0.3", "-0.5", "0.5", ("-0.4", "0.4")),
        ("rss", "0.3", "9.9", "10.9", ("10.0", "10.8")),
        ("rp10", "0.1", "-0.3", "0.3", ("-0.275", "0.275")),
        ("rp10", "0.1", "-0.5", "0.5", ("-0.5", "0.5")),
        ("rp10", "1.1", "-1", "1", ("-0.15", "0.15")),
        ("four_to_one", "0.25", "-1", "1", ("-1", "1")),
        ("four_to_one", "0.1", "-1", "1", ("-1", "1")),
    ],
)
def test_acceptance_limits_are_exact_and_included(rule, U, lower, upper, accepted):
    for end, outwards in zip(accepted, (D("-1e-9"), D("1e-9")), strict=True):
        assert decision(end, U, rule, lower=lower, upper=upper).verdict == "pass"
        assert decision(D(end) + outwards, U, rule, lower=lower, upper=upper).verdict == "fail"


@pytest.mark.parametrize(
    ("rule", "parameter", "U"), [("rss", "", "1.01"), ("rp10", "", "1.26"), ("conditional_risk", "1 %; 70 %", "3")]
)
def test_too_large_an_uncertainty_leaves_nothing_to_accept(rule, parameter, U):
    found = decision("0", U, rule, parameter, lower="-1", upper="1")
    assert (found.verdict, found.accepts_nothing) == ("fail", True) and "nothing to accept" in found.note


@pytest.mark.parametrize(
    ("rule", "parameter"), [("rss", ""), ("rp10", ""), ("four_to_one", ""), ("conditional_risk", "2 %; 95 %")]
)
def test_one_limit_is_refused(rule, parameter):
    with pytest.raises(InputError, match="a lower and an upper limit"):
        decision("0", "0.1", rule, parameter, lower=None, upper="1")


def test_the_share_in_tolerance_that_a_rule_assumes_is_stated():
    assert "given that 95 % of them" in describe(rule_named("four_to_one"))
    with pytest.raises(InputError, match="per cent sign"):
        rule_named("four_to_one", "0.9")


@settings(max_examples=25, deadline=None)
@given(st.sampled_from(["normal", "rectangular", "triangular", "laplace"]), st.integers(26, 100), st.integers(50, 99))
@example("rectangular", 100, 99)
def test_a_band_for_4_to_1_gives_the_false_accepts_of_that_tur(distribution, hundredths, share):
    items = {"lower": "9", "upper": "11", "in_tolerance": str(share), "distribution": distribution}
    found = population(**items, U=D(hundredths) / 100, rule="four_to_one").risks()
    assert found.nonconforming == approx(1 - share / 100)
    at_4_to_1 = population(**items, U="0.25").risks().false_accept
    assert found.false_accept == approx(at_4_to_1, rel=1e-6)


@pytest.mark.parametrize("k", [1, 2])
@pytest.mark.parametrize(
    "rule",
    [
        ("four_to_one", ""),
        ("global_risk", "2 %; 95 %"),
        ("global_risk", "0.04 %; 99.9 %"),
        ("conditional_risk", "6 %; 95 %"),
    ],
)
def test_limits_never_widen_with_the_uncertainty_and_close_once_it_exceeds_the_tolerance(rule, k):
    sizes = ["0.5", "0.66", "0.8", "1", "1.01", "1.34", "3", "10"]
    found = [decide(D(0), D(U), k, D(-1), D(1), rule_named(*rule)) for U in sizes]
    limits = [each.accept_upper or 0 for each in found]
    assert limits == sorted(limits, reverse=True)
    passing = 2 if k == 1 else 5 if rule[0] == "global_risk" else 4
    assert [each.verdict for each in found] == ["pass"] * passing + ["fail"] * (8 - passing)


@pytest.mark.parametrize("rule", [("four_to_one", "2 %"), ("conditional_risk", "2 %; 0.95 %")])
def test_a_risk_is_not_taken_for_the_share_in_tolerance(rule):
    with pytest.raises(InputError, match="not as a risk"):
        rule_named(*rule)


@pytest.mark.parametrize("distribution", PRIORS)
def test_every_risk_agrees_with_counting_simulated_items(distribution):
    limits = {"lower": "0.4", "upper": "1.6", "accept_lower": "0.45", "accept_upper": "1.55", "value": "1.5"}
    found = population(**limits, U="0.3", process_mean="1", process_sd="0.5", distribution=distribution).risks()
    random = np.random.default_rng(1)
    true = DRAWS[distribution](random, 400_000)
    measured = true + random.normal(0, 0.15, len(true))
    bad, accepted = abs(true - 1) > 0.6, abs(measured - 1) <= 0.55
    for risk, items in [
        (found.accepted, accepted),
        (found.false_accept, bad & accepted),
        (found.nonconforming_given_accepted, bad[accepted]),
        (found.conforming_given_rejected, ~bad[~accepted]),
        (found.accepted_given_nonconforming, accepted[bad]),
        (found.rejected_given_conforming, ~accepted[~bad]),
        (found.nonconforming_given_value, bad[abs(measured - 1.5) < 0.01]),
    ]:
        assert risk == approx(items.mean(), abs=4 * (risk * (1 - risk) / len(items)) ** 0.5)


@pytest.mark.parametrize(("u", "value"), [(0.25, 0.8), (0.001, 0.9995), (2, -3), (0.1, 2.5)])
def test_a_normal_prior_gives_a_normal_posterior(u, value):
    found = population(lower="-1", upper="1", U=2 * u, process_mean="0", process_sd="0.5", value=value).risks()
    weight = 0.25 / (0.25 + u**2)
    assert found.nonconforming_given_value == approx(specific_risk(weight * value, u * weight**0.5, Interval(-1, 1)))


def test_a_conditional_target_is_met_with_one_limit():
    items = {"upper": "2", "U": "0.5", "process_mean": "1", "process_sd": "0.5", "distribution": "lognormal"}
    found = population(**items, target="0.1", target_of="accepted").risks()
    assert found.nonconforming_given_accepted == approx(0.001) and found.accept_lower is None


def test_a_condition_that_is_never_met_has_no_risk():
    found = population(lower="-1", upper="1", U="0.5", process_mean="0", process_sd="0.1", distribution="triangular")
    assert (found.risks().nonconforming, found.risks().accepted_given_nonconforming) == (0, None)


@pytest.mark.parametrize(
    ("route", "kind", "fields"),
    [
        ("global-risk", "risk", TUR_OF_2 | {"distribution": "laplace", "rule": "rp10", "value": "0.7"}),
        ("global-risk", "risk", TUR_OF_2 | {"target": "0,5", "target_of": "accepted"}),
        ("conformity", "conformity", {"value": "0.9", "lower": "-1", "upper": "1", "U": "0.5", "rule": "four_to_one"}),
    ],
)
def test_the_command_prints_what_the_route_gives(api, auditor, route, kind, fields):
    answer = api(auditor).post(f"/api/v1/analysis/{route}/", fields)
    assert answer.status_code == 200 and json.loads(analyse(kind, "--json", **fields)) == answer.json()
    assert "Guard band of NCSLI RP-10" in analyse(kind, **fields)


@pytest.mark.parametrize(
    ("fields", "place", "said"),
    [
        ({"rule": "rss", "target": "1"}, "rule", "only one of these"),
        ({"rule": "rss", "U": "1.5"}, "rule", "nothing to accept"),
        ({"distribution": "lognormal"}, "in_tolerance", "skewed"),
        ({"value": "40"}, "value", "too far"),
        ({"target": "0.1", "target_of": "accepted", "U": "9"}, "target", "No guard band"),
        ({"target": "2", "U": "9"}, "target", "too large"),
        ({"rule": "four_to_one", "U": "9"}, "rule", "nothing to accept"),
        ({"in_tolerance": "0.95"}, "in_tolerance", "in per cent"),
        ({"k": "95"}, "k", "between 1 and 20"),
        ({"k": "0.95"}, "k", "at least 1"),
        ({"U": "0"}, "U", "above zero"),
        ({"upper": "-1"}, "upper", "above it"),
    ],
)
def test_a_refusal_names_its_field_or_flag(api, auditor, fields, place, said):
    answer = api(auditor).post("/api/v1/analysis/global-risk/", TUR_OF_2 | fields)
    assert answer.status_code == 400 and said in answer.json()[place][0]
    with pytest.raises(CommandError, match=f"--{place.replace('_', '-')}: .*{said}"):
        analyse("risk", **TUR_OF_2 | fields)
