import math
import re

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


AGREEING = [(0.01, 0.1), (-0.01, 0.1), (0.01, 0.1)]
FAR = {"value": "1.0", "U": "0.1", "consensus": "dersimonian_laird"}


@pytest.mark.parametrize(
    ("point", "says"),
    [
        (figures(*AGREEING, (10, 0.1), **FAR, ours_left_out=True), r"agree \(L1; L2; L3\), our En is 8.63"),
        (figures(*AGREEING, (-0.01, 0.1), (-1, 0.1), **FAR), "only through τ.* 11.0"),
        # The blunder moves the mean onto our result.
        (figures(*AGREEING, (4, 0.1), **FAR), "our En is 8.63"),
        (figures(*AGREEING, (4, 0.1), value="1.0", U="0.1"), "our En is 8.63"),
        (figures((-9, 2), (9, 2)), "No two"),
        (figures((0, 2), (0.1, 2), value="1.0", U="0.14"), "99.0.% of the consensus"),
    ],
)
def test_a_pass_that_confirms_nothing_is_not_frozen(cast, point, says):
    [scored] = score_round(comparison := a_round(cast, point))
    assert abs(scored.ours.scores.En.value) < 1 and scored.ours.passes is None
    with pytest.raises(ValidationError) as refusal:
        services.evaluate_comparison(cast.manager, comparison)
    assert re.search(says, refusal.value.messages[0])


def test_a_blunder_that_is_left_out_lets_the_round_be_evaluated(cast, api, pages):
    comparison = a_round(cast, figures(*AGREEING, (10, 0.1), **FAR, ours_left_out=True))
    point = comparison.points.get()
    sent = {"left_out": ["L4"], "version": point.version}
    assert api(cast.manager).patch(f"/api/v1/comparison-points/{point.pk}/", sent).json()["left_out"] == "L4"
    assert services.evaluate_comparison(cast.manager, comparison).status == "fail"
    page = pages(cast.engineer).get(comparison.get_absolute_url()).text
    assert ">−0.01<" in page and not re.search(r"[>( ]-\d", page)


def test_our_own_line_among_the_participants_is_pointed_out(cast):
    assert "“L2” is the same as ours" in score_round(a_round(cast, figures((1, 2), (0, 2))))[0].warnings[-1]


@pytest.mark.parametrize(
    ("point", "says"),
    [
        (figures(), "from 2 to"),
        (figures((1, 2), left_out="L9"), "No participant is named “L9”"),
        (figures((1, 2), (2, 2), value="", U=""), "Our result is missing"),
        (figures((100, 2), (101, 2), consensus="paule_mandel"), "only through τ"),
        (figures(participants=[{"lab": "KCRV", "value": "0", "U": "1", "k": "2"}]), "is a summary"),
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
