"""The decision rule is stated truly, and a verdict that the figures seem to contradict says why."""

from decimal import Decimal

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from lxml import etree

from instruments.engine.conformity import decide, rule_named
from instruments.engine.grounds import decide_again, grounds_for
from labsite.core.administration.lab.services import save_lab_settings
from labsite.core.models import LabSettings
from labsite.metrology.rounding import round_result
from tests.certificates.issuing import Desk, caliper_point, caliper_table
from tests.certificates.test_dcc_files import schema
from tests.certificates.test_figures_behind import CORRECTION, READ, trial


@pytest.fixture
def desk(cast, api, bench):
    return Desk(cast, api)


def calibrated(desk, bench, reading, rule="simple", parameter="", **table):
    """At 100 mm the block is 0.12 µm short, U is 11 µm, and the permissible error is 30 µm."""
    sections = [caliper_table(bench, [caliper_point("100", reading)], **table)]
    return desk.calibrate(bench.item(), sections, decision_rule=rule, rule_parameter=parameter)


def both_say(issued, *sentences):
    declared = " ".join(" ".join(issued.in_dcc("//dcc:declaration/dcc:content")).split())
    for sentence in sentences:
        assert sentence in issued.pdf and sentence in declared


def require_tur(cast, least):
    lab = LabSettings.load()
    lab.least_tur = least
    save_lab_settings(cast.manager, lab)


def test_a_row_of_30_against_30_that_fails_says_why(desk, bench, pages):
    issued = desk.issue(calibrated(desk, bench, "100.03"))
    assert " 30 12 2.00 ±30 Fail Error before rounding: 30.1 µm." in issued.pdf
    both_say(issued, "Error before rounding: 30.1 µm.")
    assert "Error before rounding: 30.1" in pages(desk.cast.auditor).get(f"/certificates/{issued.id}/").text
    schema().assertValid(etree.fromstring(issued.xml))


@pytest.mark.parametrize(
    ("reading", "rule", "table", "verdict", "said"),
    [
        ("100.0299", ("simple", ""), {}, "fail", "Error before rounding: 30.02 µm."),
        ("100.0295", ("simple", ""), {"permissible_error": "29.7 µm"}, "pass", "Error before rounding: 29.6 µm."),
        ("100.025", ("guard_band", "1"), {}, "fail", "Acceptance limits under the decision rule: ±18 µm."),
        ("100.025", ("guard_band", "1"), {"permissible_error": "≤ +30 µm"}, "fail", "decision rule: ≤ 18 µm."),
        ("100.025", ("specific_risk", "2 %"), {}, "fail", "Acceptance limits under the decision rule: ±18 µm."),
        ("100.035", ("guard_band", "-1"), {}, "pass", "Acceptance limits under the decision rule: ±42 µm."),
        ("100.025", ("four_outcomes", ""), {}, "conditional_pass", "Acceptance limits under the decision rule: ±18"),
        ("100.03", ("four_outcomes", ""), {}, "conditional_fail", "Error before rounding: 30.1 µm."),
        ("100.042", ("four_outcomes", ""), {}, "fail", "Error before rounding: 42.1 µm."),
        ("100.00", ("guard_band", "3"), {}, "fail", "The guard band leaves nothing to accept"),
        ("100.00", ("weight_class", ""), {}, "fail", "U is more than a third of the permissible error"),
    ],
)
def test_a_verdict_that_the_figures_do_not_show_has_its_grounds(desk, bench, reading, rule, table, verdict, said):
    issued = desk.issue(calibrated(desk, bench, reading, *rule, **table))
    assert issued.column("verdict") == [verdict]
    both_say(issued, said)


@pytest.mark.parametrize(("reading", "rule"), [("100.01", "simple"), ("100.05", "simple"), ("100.01", "guard_band")])
def test_a_plain_verdict_has_no_note(desk, bench, reading, rule):
    issued = desk.issue(calibrated(desk, bench, reading, rule))
    for words in ("before rounding:", "Acceptance limits", "Conditional", "too large", "Not measured"):
        assert words not in issued.pdf and words not in issued.xml.decode()


def test_a_correction_within_lopsided_limits_names_the_error_that_failed(desk):
    inputs = {"x": (READ, "9.99"), "s": (READ, "10.01"), "c": (CORRECTION, "0")}
    issued = trial(desk, "s + c - x", inputs, states="correction", permissible_error="-0.01 to +0.03 V")
    assert (issued.column("value"), issued.column("verdict")) == (["0.0250"], ["fail"])
    both_say(issued, "Error before rounding: −0.0250")


def test_a_negative_guard_band_is_said_to_widen(desk, bench):
    issued = desk.issue(calibrated(desk, bench, "100.035", "guard_band", "-0.5"))
    both_say(issued, "w = −0.5·U", "widened by 0.5·U", "though some lie outside the permissible error")
    assert "narrowed" not in issued.pdf and "conform to the permissible error" not in issued.pdf


def test_a_band_that_leaves_nothing_is_no_finding_about_the_item(desk, bench):
    both_say(desk.issue(calibrated(desk, bench, "100.00", "guard_band", "3")), "no result can pass under this rule")


@pytest.mark.parametrize(
    ("rule", "parameter", "said", "limit"),
    [
        ("rss", "", "within √(T² − U²) of the middle", "±27"),
        ("rp10", "", "by the factor 1.25 − 1/TUR", "±26"),
        ("four_to_one", "80 %", "given that 80 % of them", "±28"),
        ("conditional_risk", "1 %; 80 %", "at most 1 % of the accepted items", "±24"),
    ],
)
def test_a_guard_band_from_the_tur_is_stated_with_its_limits(desk, bench, rule, parameter, said, limit):
    issued = desk.issue(calibrated(desk, bench, "100.029", rule, parameter))
    assert issued.column("verdict") == ["fail"]
    both_say(issued, said, f"Acceptance limits under the decision rule: {limit}")


@pytest.mark.parametrize("rule", [("four_to_one", ""), ("global_risk", "2 %; 95 %")])
def test_nothing_passes_where_the_uncertainty_dwarfs_the_tolerance(desk, bench, rule):
    issued = desk.issue(calibrated(desk, bench, "100.00", *rule, permissible_error="1 µm"))
    assert issued.column("verdict") == ["fail"]
    both_say(issued, "no result can pass under this rule")


def test_such_a_pass_from_an_earlier_version_is_not_issued(desk, bench, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr("instruments.engine.conformity.tells_items_apart", lambda *_: True)
        done = calibrated(desk, bench, "100.00", "global_risk", "2 %; 95 %", permissible_error="1 µm")
    with pytest.raises(AssertionError, match="U is too large for this decision rule"):
        desk.issue(done)


def test_four_outcomes_are_defined(desk, bench):
    issued = desk.issue(calibrated(desk, bench, "100.025", "four_outcomes"))
    both_say(issued, "“Conditional pass” means that the result lies within", "“Conditional fail” means")


def test_a_pass_held_back_by_the_tur_is_defined_with_the_setting_of_its_day(desk, bench):
    require_tur(desk.cast, Decimal(4))
    done = calibrated(desk, bench, "100.00")
    require_tur(desk.cast, None)
    both_say(desk.issue(done), "The TUR is 2.50, below the 4 that", "“Conditional pass” with a TUR beside it means")


@pytest.mark.parametrize("rule", ["simple", ""])
def test_points_not_measured_again_are_named(desk, bench, rule):
    points = [
        *(caliper_point("30", "30.04", direction=run) for run in ("up", "down")),
        caliper_point("100", "100.00"),
        caliper_point("30", "30.00", direction="up", stage="left"),
    ]
    issued = desk.issue(desk.calibrate(bench.item(), [caliper_table(bench, points)], decision_rule=rule))
    both_say(issued, "Not measured again after the adjustment: 30 mm ↓; 100 mm.")
    assert ("count with their verdict from before adjustment" in issued.pdf) == bool(rule)


@given(
    limit=st.decimals("20", "40", places=3),
    edge=st.sampled_from([-1, 0, 1]),
    off=st.decimals("-0.6", "0.6", places=4),
    sign=st.sampled_from([1, -1]),
    rule=st.sampled_from([("simple", ""), ("guard_band", "1"), ("guard_band", "-1"), ("four_outcomes", "1")]),
)
@example(limit=Decimal("33.5"), edge=0, off=Decimal(0), sign=1, rule=("four_outcomes", "1"))
def test_a_reader_reaches_the_verdict_from_what_the_row_prints(limit, edge, off, sign, rule):
    U, rule, limits = Decimal(12), rule_named(*rule), (-limit, limit)
    error = sign * (limit + edge * U + off)
    printed, verdict = round_result(error, U)[0], decide(error, U, 2, *limits, rule).verdict
    grounds = grounds_for(decide_again(verdict, error, U, 2, limits, rule), rule, error, U, limits, printed, limits)
    read = printed if grounds.error is None else grounds.error
    assert decide(read, U, 2, *limits, rule).verdict == verdict
    assert (abs(read) <= (grounds.accept_upper or limit)) == (verdict == "pass")
