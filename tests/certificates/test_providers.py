from decimal import Decimal
from fractions import Fraction

import pytest
from django.core.exceptions import ValidationError
from scipy.stats import friedmanchisquare

from certificates.engine.weighted_scores import Indicator, composite, concordance, weights_from_ranks
from certificates.quality.providers import selection, services
from certificates.quality.providers.models import Provider, RatingScheme
from labsite.example import building
from labsite.example.comparisons import CRITERIA
from tests.builders import Scales

RANKED = [{"name": name, "ranks": ranks.split(), "least": least} for name, (ranks, least) in CRITERIA.items()]
TYPED = [{"name": "Quality", "weight": "3", "least": "5"}, {"name": "Price", "weight": "1"}]


def rankings(*raters):
    return [[Decimal(rank) for rank in rater.split()] for rater in raters]


@pytest.fixture
def scheme(manager):
    return services.save_scheme(manager, RatingScheme(name="Usual", weighting="typed", criteria=TYPED))


@pytest.fixture
def provider(manager):
    return services.save_provider(manager, Provider(name="Example National Metrology Institute"))


def test_the_books_raters_agree_with_W_of_090(api, manager):
    made = api(manager).post("/api/v1/provider-criteria/", {"name": "Book", "criteria": RANKED}).json()
    assert (made["agreement"]["S"], made["agreement"]["W"], made["agreement"]["is_significant"]) == (630, 0.9, True)
    assert made["weights"] == pytest.approx([each / 140 for each in (19, 25, 31, 12, 33, 15, 5)])


def test_ties_are_handled_as_in_friedmans_test_however_they_are_written():
    tied = rankings("1 2 2 4", "1 1 1 2", "2 1 3.5 3.5")
    expected = friedmanchisquare(*([float(rank) for rank in each] for each in zip(*tied, strict=True)))
    assert (concordance(tied).chi_square, concordance(tied).p) == pytest.approx((expected.statistic, expected.pvalue))
    assert concordance(rankings("1 2 2 3", "1 2.5 2.5 4")).W == 1


def test_there_is_no_agreement_to_measure_with_one_rater_or_all_level():
    assert concordance(rankings("1 2 3")) is concordance(rankings("1 1", "2 2")) is None
    assert not concordance(rankings("1 2 3", "3 2 1")).is_significant


def test_ranks_can_count_from_either_end():
    assert weights_from_ranks(rankings("1 2"), first_is_heaviest=False) == [Fraction(1, 3), Fraction(2, 3)]


@pytest.mark.parametrize(("mean", "expected"), [("arithmetic", 7), ("geometric", 8**0.75 * 4**0.25), ("harmonic", 6.4)])
def test_the_three_weighted_means(mean, expected):
    def of(*scores):
        return composite([Indicator(Decimal(Q), Fraction(g)) for Q, g in zip(scores, (3, 1), strict=True)], mean)

    assert float(of(8, 4)) == pytest.approx(expected)
    assert of("7.1", "7.1") == Decimal("7.1")
    assert of(8, 0) == (6 if mean == "arithmetic" else 0)


@pytest.mark.parametrize(
    ("quality", "price", "score", "approved"),
    [("8", "4", 7, True), ("8", "3,9", 6.975, False), ("4.9", "10", 0, False)],
)
def test_a_provider_needs_the_pass_mark_and_no_veto(api, manager, scheme, provider, quality, price, score, approved):
    sent = {"scheme": scheme.pk, "scores": {"Quality": quality, "Price": price}}
    found = api(manager).post(f"/api/v1/providers/{provider.pk}/evaluate/", sent).json()
    assert (found["score"], found["is_approved"], found["is_vetoed"]) == (score, approved, score == 0)
    assert api(manager).get(f"/api/v1/providers/{provider.pk}/").json()["latest"] == found


def test_an_evaluation_keeps_its_criteria_and_falls_due(cast, scheme, provider):
    scores = {"Quality": "9", "Price": "9"}
    services.evaluate_provider(cast.manager, provider, scheme, scores, building.ago(cast, months=13))
    assert selection.to_evaluate(Provider.objects.all()).get().status == "overdue"
    latest = services.evaluate_provider(cast.manager, provider, scheme, scores)
    services.evaluate_provider(cast.manager, provider, scheme, scores | {"Quality": "0"}, building.ago(cast, days=9))
    scheme.criteria = TYPED[:1]
    services.save_scheme(cast.manager, scheme)
    assert (Provider.objects.get().latest, len(Provider.objects.get().latest.rows)) == (latest, 2)
    assert not selection.to_evaluate(Provider.objects.all())


@pytest.mark.parametrize("scores", [{"Quality": "9"}, {"Quality": "11", "Price": "1"}, {"Quality": "9", "Prize": "9"}])
def test_every_criterion_needs_a_score_on_the_scale(manager, scheme, provider, scores):
    with pytest.raises(ValidationError, match="scores"):
        services.evaluate_provider(manager, provider, scheme, scores)


def test_certificates_are_found_under_any_of_a_providers_names(cast, provider, api):
    scales = Scales(cast)
    own = [scales.reference(), scales.reference(provider="Укрметр  Тест")]
    scales.reference(provider="Another lab")
    assert selection.unlisted_names() == ["Another lab", "Укрметр  Тест"]
    api(cast.engineer).patch(f"/api/v1/providers/{provider.pk}/", {"other_names": "УКРМЕТР ТЕСТ"})
    found = api(cast.auditor).get(f"/api/v1/providers/{provider.pk}/certificates/").json()["results"]
    assert {each["id"] for each in found} == {each.pk for each in own}
    with pytest.raises(ValidationError, match="already"):
        services.save_provider(cast.engineer, Provider(name="укрметр тест"))


def test_the_grid_shows_a_refusal_in_the_row_that_was_typed(pages, manager):
    sent = {"name": "New", "mean": "harmonic", "pass_mark": "7", "months": "12", "weighting": "ranks"}
    sent |= {"criteria.0.name": "A", "criteria.0.ranks": "1 2", "criteria.3.name": "B", "criteria.3.ranks": "2"}
    assert list(pages(manager).post("/providers/criteria/add/", sent).context["form"].errors) == ["criteria.3.ranks"]
    saved = pages(manager).post("/providers/criteria/add/", sent | {"criteria.3.ranks": "2, 1"}, follow=True)
    assert "W = 0.00" in saved.content.decode()
