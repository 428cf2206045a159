import copy

import pytest

from budgets.revisions import services as revisions
from certificates.scope.reviewing import review_scope
from instruments.procedures import services as procedures
from labsite.example import building
from labsite.example.caliper import BLOCKS
from labsite.example.scope import CALIPERS
from tests.builders import CaliperBench
from tests.scope.benches import voltmeter_procedure
from tests.scope.scopes import HIGH, LOW, draft_of, scope_of

LINE = {name: value for name, value in CALIPERS.items() if name != "best_device"}


@pytest.fixture
def bench(cast):
    bench = CaliperBench(cast)
    bench.calibrate()
    return bench


def codes(review):
    return {finding.code for finding in review.findings}


def test_the_derived_caliper_line_is_supported_with_its_margin(bench, manager):
    (review,) = review_scope(scope_of(manager, LINE))
    assert (review.verdict, review.margin_text) == ("supported", "+0.5 %")
    assert [(each.instrument, each.problem) for each in review.standards] == [(bench.blocks, "")]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ({"cmc": "9.7 µm"}, {"below_budget"}),
        ({"cmc": "0.03 mm"}, {"equals_permissible_error"}),
        ({"cmc": "0.060 mm", "best_device": {"permissible_error": "±60 µm"}}, {"equals_permissible_error"}),
        ({"cmc": "0.001 mm"}, {"below_budget", "below_resolution"}),
        ({"cmc": "0.03 µm"}, {"below_budget", "below_resolution", "equals_standard"}),
        ({"cmc": "20 µm", "best_device": {"resolution": "0.05 mm"}}, {"below_budget", "below_resolution"}),
        ({"cmc": "9.7 µm", "range": "71.5 mm"}, {"rounded_down"}),
        ({"cmc": "9.8 µm", "range": "71.5 mm"}, set()),
        ({"cmc": "0.2 mm", "range": "0 m to 1 m"}, {"not_covered"}),
        ({"cmc": "(230 + 78L) µin", "range": "Up to 4 in"}, set()),
        ({"method": "P-99"}, {"no_procedure"}),
        (
            {"method": "P-99", "cmc": "1 µm", "best_device": {"resolution": "10 µm"}},
            {"no_procedure", "below_resolution"},
        ),
    ],
)
def test_the_usual_mistakes_are_flagged(bench, manager, line, expected):
    (review,) = review_scope(draft_of(manager, LINE | line))
    assert codes(review) == expected


def test_a_straight_claim_under_a_curved_budget_is_caught(cast, manager):
    voltmeter_procedure(cast, "sqrt(one^2 + V^2)", result_unit="V")
    (review,) = review_scope(draft_of(manager, LOW | {"range": "0 V to 10 V", "cmc": "(1 + 0.5x) V"}))
    assert (review.verdict, review.tightest_at) == ("unsupported", "10 V")
    assert review.margin == pytest.approx(6 / 101**0.5 - 1)


def test_a_claim_that_holds_at_both_ends_but_not_between_is_caught(cast, manager):
    voltmeter_procedure(cast, "0.001*(one + V)")
    (review,) = review_scope(draft_of(manager, LOW | {"range": "0 V to 10 V", "cmc": "Q[1 mV, 1.1e-3·U]"}))
    assert codes(review) == {"below_budget"}
    assert review.tightest.closest.x == pytest.approx(1 / 1.21, rel=1e-3)


def test_a_claim_that_dips_only_where_its_floor_ends_is_caught(cast, manager):
    voltmeter_procedure(cast, "0.001*(one + V)")
    (review,) = review_scope(draft_of(manager, LOW | {"range": "0 V to 1000 V", "cmc": "0.12 %, but at least 1.2 mV"}))
    assert (review.margin_text, review.tightest_at) == ("−40.0 %", "1 V")


def test_a_long_review_comes_in_parts_and_says_so(cast, manager, pages, monkeypatch):
    voltmeter_procedure(cast, "0.0123*one")
    scope = draft_of(manager, LOW | {"range": "1 V"}, LOW | {"range": "2 V"}, LOW | {"range": "3 V"})
    monkeypatch.setattr("certificates.scope.views.PAGE_SECONDS", 0)
    seen = [pages(manager).get(scope.get_absolute_url(), {"tab": "review"}).context for _visit in range(3)]
    assert [(len(each["reviews"]), each["pending"]) for each in seen] == [(1, 2), (2, 1), (3, 0)]


def test_a_recalibrated_standard_shows_at_once(bench, cast, manager):
    scope = scope_of(manager, LINE)
    assert review_scope(scope)[0].verdict == "supported"
    points = [{"nominal": nominal, "value": "0.0", "uncertainty": "3.0"} for nominal in BLOCKS]
    table = {"states": "correction", "unit": "mm", "result_unit": "µm", "k": "2", "points": points}
    building.outside_certificate(cast, bench.blocks, cast.today, [table])
    assert codes(review_scope(scope)[0]) == {"below_budget"}


def test_an_overdue_standard_is_flagged_and_the_margin_still_given(bench, cast, manager):
    (review,) = review_scope(scope_of(manager, LINE), building.ago(cast, years=-2))
    assert (codes(review), review.margin_text) == ({"standard_unfit"}, "+0.5 %")


def test_a_revised_budget_shows_before_and_after_the_procedure_takes_it(bench, engineer, manager):
    scope = scope_of(manager, LINE)
    assert review_scope(scope)[0].verdict == "supported"
    revision = revisions.start_revision(engineer, bench.procedure.revision)
    document = copy.deepcopy(revision.document)
    document["inputs"]["dt"]["uncertainty"][0]["half_width"] = "2 K"
    revisions.submit_revision(engineer, revisions.save_draft(engineer, revision, document))
    revisions.approve_revision(manager, revision)
    assert codes(review_scope(scope)[0]) == {"budget_revised", "below_budget"}
    edition = procedures.start_edition(engineer, bench.procedure)
    edition.revision = revision
    procedures.approve_procedure(manager, procedures.save_procedure(engineer, edition))
    assert codes(review_scope(scope)[0]) == {"below_budget"}


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ({}, {}, []),
        ({}, {"range": ">2 V to 20 V"}, []),
        ({}, {"range": "3 V to 20 V"}, ["No range covers >2 V to <3 V."]),
        ({"range": "200 mV to <2000 mV"}, {"range": ">2 V to 20 V"}, ["No range covers 2000 mV."]),
        ({}, {"range": "1 V to 20 V"}, ["at 1 V to 2 V", "at 1 V to 2 V"]),
        ({}, {"range": "1 V to 20 V", "item": "Calibrators"}, []),
        ({"parameters": "40 Hz to 1 kHz"}, {"range": "1 V to 20 V", "parameters": "1 kHz to 9 kHz"}, []),
        ({"parameters": "40 Hz to 2 kHz"}, {"range": "1 V to 9 V", "parameters": "1 kHz to 9 kHz"}, ["overlaps"] * 2),
        ({"range": "1 V"}, {"range": "10 V"}, []),
        ({"range": "1 V"}, {"range": "1000 mV"}, ["overlaps"] * 2),
    ],
)
def test_gaps_and_overlaps_between_ranges_are_flagged(manager, first, second, expected):
    reviews = review_scope(draft_of(manager, LOW | first, HIGH | second))
    found = [each.text for review in reviews for each in review.findings if each.code in ("gap", "overlap")]
    assert len(found) == len(expected)
    assert all(words in text for words, text in zip(expected, found, strict=True))
