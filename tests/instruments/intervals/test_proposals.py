import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from instruments.calibrations.services import withdraw_calibration
from instruments.engine.standing import due_date
from instruments.intervals.history import family_outcomes, visits_of
from instruments.intervals.review import Review
from instruments.intervals.services import approve_proposal, propose_interval
from instruments.models import Event, Instrument, Proposal
from instruments.register.services import record_event, save_instrument
from labsite.example import building
from labsite.example.register import add_example_register
from tests.builders import CaliperBench


@pytest.fixture
def proposal(engineer, gauge, certify):
    certify(gauge, 13)
    certify(gauge, 1, "5")
    return propose_interval(engineer, gauge, "staircase")


def test_approval_changes_the_interval_for_the_future_only(cast, gauge, certify, proposal):
    due_before = gauge.due_on
    with pytest.raises(PermissionDenied):
        approve_proposal(cast.engineer, proposal)
    approve_proposal(cast.manager, proposal)
    gauge.refresh_from_db()
    assert (gauge.interval_months, gauge.due_on) == (15, due_before)
    assert certify(gauge, 0).due_on == due_date(cast.today, 15)
    with pytest.raises(ValidationError, match="no longer waits"):
        approve_proposal(cast.manager, proposal)


def test_a_proposal_overtaken_by_a_failure_cannot_be_approved(pages, manager, gauge, certify, proposal):
    certify(gauge, 0, "30")
    with pytest.raises(ValidationError, match="has changed since"):
        approve_proposal(manager, proposal)
    assert "has changed since" in pages(manager).get(proposal.get_absolute_url()).text
    propose_interval(manager, gauge, "staircase")
    assert list(gauge.proposals.values_list("status", flat=True)) == ["proposed", "superseded"]


def test_a_rejection_needs_a_reason_and_changes_nothing(pages, manager, gauge, proposal):
    address = reverse("proposal-reject", args=[proposal.pk])
    assert pages(manager).post(address, {"reason": " "}).context["form"].errors
    assert "Used daily" in pages(manager).post(address, {"reason": "Used daily"}, follow=True).text
    assert Instrument.objects.get(pk=gauge.pk).interval_months == 12


def test_an_engineer_cannot_lengthen_a_standards_interval_by_editing_it(engineer, gauge, proposal):
    gauge.interval_months = 24
    with pytest.raises(ValidationError, match="Only a quality manager"):
        save_instrument(engineer, gauge)
    gauge.interval_months = 6
    assert save_instrument(engineer, gauge).interval_months == 6


def test_history_is_joined_across_units_and_the_sense_of_the_table(gauge, certify):
    certify(gauge, 36, "1")
    certify(gauge, 24, "-0.4", nominal="1000", unit="kPa", result_unit="kPa", states="correction")
    certify(gauge, 12, "10.007", result_unit="bar", states="value")
    certify(gauge, 0, "10", "0")
    assert "drifted by 3.0 mbar a year" in Review(gauge).advice("control_chart").reasoning[0]


def test_the_labs_own_calibrations_are_history_too(cast):
    bench = CaliperBench(cast, years=(1, 0))
    item = bench.item()
    for months, reading in ((12, "30.00"), (0, "30.04")):
        bench.calibrate({"30": [reading] * 3}, item, building.ago(cast, months=months))
    assert Review(item).advice("staircase").months == 6


def test_a_withdrawn_calibration_is_no_history(manager, gauge, certify):
    certify(gauge, 12)
    withdraw_calibration(manager, certify(gauge, 0, "30"), "Another gauge's certificate")
    assert len(visits_of(gauge)) == 1
    assert family_outcomes(gauge) == []


def test_a_family_is_its_maker_and_model_without_the_repaired_cycles(cast, gauge, certify):
    others = [
        building.instrument(cast, asset, "Gauge", model=model, permissible_error="20 mbar")
        for asset, model in (("P-2", "PG"), ("P-3", "PG"), ("X-1", "Other"))
    ]
    for item, found in zip([gauge, *others], ["1", "25", "1", "1"], strict=True):
        certify(item, 12)
        certify(item, 0, found)
    record_event(
        cast.engineer, Event(instrument=others[1], kind="repair", on=building.ago(cast, months=3), note="Seal")
    )
    assert sorted(outcome.passed for outcome in family_outcomes(gauge)) == [False, True]


def test_too_little_history_is_shown_and_cannot_be_proposed(pages, api, engineer, gauge):
    page = pages(engineer).get(gauge.get_absolute_url(), {"tab": "interval"}).text
    assert page.count("Not enough history") == len(Proposal.Method)
    response = api(engineer).post("/api/v1/interval-proposals/", {"instrument": gauge.pk, "method": "staircase"})
    assert response.json() == {"method": ["This needs two calibrations on different days."]}


def test_every_method_gives_an_interval_and_a_chart_in_the_example_lab(pages, api, cast):
    add_example_register(cast)
    statuses = [each.status for each in Instrument.objects.all()]
    assert statuses == ["valid", "due_soon", "overdue", "quarantined", "valid"]
    steady = Instrument.objects.get(asset="P-0101")
    review = api(cast.auditor).get(f"/api/v1/instruments/{steady.pk}/interval-review/").json()
    assert [bool(advice["months"] and advice["plot"]) for advice in review] == [True] * 5
    for method in Proposal.Method.values:
        page = pages(cast.engineer).post(reverse("proposal-add", args=[steady.pk]), {"method": method}, follow=True)
        assert "data:image/svg+xml" in page.text
    waiting = Proposal.objects.get(status="proposed")
    assert str(waiting) in pages(cast.manager).get("/").text
    approve = f"/api/v1/interval-proposals/{waiting.pk}/approve/"
    assert api(cast.engineer).post(approve).status_code == 403
    assert api(cast.manager).post(approve).json()["status"] == "approved"


def test_hours_are_logged_and_a_mistake_is_removed_with_a_reason(api, cast, gauge):
    client, entry = api(cast.engineer), {"instrument": gauge.pk, "on": cast.today, "hours": "7.5"}
    for field, value in (("hours", "-1"), ("hours", "NaN"), ("on", building.ago(cast, days=-1))):
        assert list(client.post("/api/v1/usage/", entry | {field: value}).json()) == [field]
    pk = client.post("/api/v1/usage/", entry).json()["id"]
    assert client.post(f"/api/v1/usage/{pk}/remove/", {}).status_code == 400
    assert client.post(f"/api/v1/usage/{pk}/remove/", {"reason": "Twice"}).status_code == 204
    assert not gauge.usage.exists()
