import math

import pytest
from django.core.exceptions import ValidationError
from pytest import approx

from certificates.quality.comparisons import services
from certificates.quality.comparisons.scoring import score_round
from tests.certificates.test_comparisons import En, a_round


def figures(*others, **fields):
    """Our result is 0 with u = 1."""
    rows = [{"lab": f"L{at}", "value": str(x), "U": str(U or ""), "k": "2"} for at, (x, U) in enumerate(others, 1)]
    return {"unit": "mg", "value": "0", "U": "2", "consensus": "weighted_mean", "participants": rows} | fields


def test_our_share_in_the_consensus_narrows_the_difference(cast, api, pages):
    comparison = a_round(cast, figures((5, 4), (3, None), sigma="2"))
    [scored] = api(cast.engineer).get(f"/api/v1/comparisons/{comparison.pk}/scores/").json()
    ours, (other, without_U) = scored["ours"], scored["participants"]
    assert (scored["consensus"]["value"], scored["consensus"]["u"]) == approx((1, math.sqrt(0.8)))
    # Of two results, each is as far from their weighted mean as it is from the other.
    assert (ours["En"], other["En"], ours["zeta"]) == approx((-math.sqrt(5) / 2, math.sqrt(5) / 2, -math.sqrt(5)))
    assert (ours["weight"], without_U["En"], without_U["z"], scored["shared_basis"]) == (0.8, None, 1, "consensus")
    assert "without U are not in" in scored["warnings"][-1]
    assert services.evaluate_comparison(cast.manager, comparison).status == "fail"
    page = pages(cast.engineer).get(comparison.get_absolute_url()).text
    assert "(1.0 ± 1.8) mg, k = 2, from 2 results" in page and "80.0 %" in page


def test_a_result_that_is_left_out_is_independent_of_the_consensus(cast):
    comparison = a_round(cast, figures((1, 2), (2, 2), (90, 2), ours_left_out=True, left_out=" l3;"))
    assert En(comparison) == approx(-1.5 / (2 * math.sqrt(1.5)))
    assert services.evaluate_comparison(cast.manager, comparison).status == "pass"


def test_a_score_of_exactly_1_is_known_to_be_so(cast):
    [scored] = score_round(a_round(cast, figures((10, 8), U="6")))
    assert scored.ours.scores.En.square == 1


def test_a_pass_through_tau_is_pointed_out(cast):
    others = [(10, 2), (20, 2), (-10, 2), (15, 2), (5, 2)]
    [scored] = score_round(a_round(cast, figures(*others, consensus="dersimonian_laird")))
    assert (scored.ours.passes, scored.problem) == (True, "")
    assert "passes only through τ" in scored.warnings[-1]


def test_our_own_line_among_the_participants_is_pointed_out(cast):
    assert "“L2” is the same as ours" in score_round(a_round(cast, figures((1, 2), (0, 2))))[0].warnings[-1]


@pytest.mark.parametrize(
    ("point", "says"),
    [
        (figures(), "from 2 to"),
        (figures((1, 2), left_out="L9"), "No participant is named “L9”"),
        (figures((1, 2), (2, 2), value="", U=""), "Our result is missing"),
        (figures((100, 2), (101, 2), consensus="paule_mandel"), "can hardly fail"),
    ],
)
def test_a_round_that_proves_nothing_is_not_evaluated(cast, pages, point, says):
    comparison = a_round(cast, point)
    assert says in pages(cast.engineer).get(comparison.get_absolute_url()).text
    with pytest.raises(ValidationError, match=says):
        services.evaluate_comparison(cast.manager, comparison)


@pytest.mark.parametrize(
    ("fields", "says"),
    [
        ({"assigned_value": "1", "assigned_U": "1"}, "not both"),
        ({"shared_u": "0.1", "shared_reason": "Report"}, "no shared part"),
        ({"consensus": "", "ours_left_out": True}, "Choose the consensus"),
        ({"consensus": "median"}, "not a valid choice"),
    ],
)
def test_contradictory_settings_are_refused(cast, fields, says):
    with pytest.raises(ValidationError, match=says):
        a_round(cast, figures((1, 2), **fields))
