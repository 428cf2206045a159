from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from instruments.models import Event, Instrument, InstrumentType, TypeRange
from instruments.register.services import NewMember, add_members, record_event, save_instrument, save_range
from instruments.register.status import explain_status
from labsite.example import building


@pytest.fixture
def calibrated(cast, weights):
    add_members(cast.engineer, weights, [NewMember("1 g"), NewMember("2 g"), NewMember("5 g")])
    certify(cast, weights)
    return weights


def certify(cast, item):
    points = [{"nominal": nominal, "value": "0.01", "uncertainty": "0.02"} for nominal in ("1", "2")]
    sheet = [{"unit": "g", "result_unit": "mg", "k": "2", "points": points}]
    building.outside_certificate(cast, item, building.ago(cast, days=100), sheet)
    item.refresh_from_db()


@pytest.fixture
def happen(cast):
    def record(instrument, kind, days_ago=0, user=cast.engineer):
        event = Event(instrument=instrument, kind=kind, on=cast.today - timedelta(days_ago), note="Dropped")
        return record_event(user, event)

    return record


def member_statuses(weights):
    return [member.status for member in weights.members.all()]


def test_quarantine_holds_a_set_and_its_members_until_a_manager_releases_it(cast, calibrated, happen):
    assert member_statuses(calibrated) == ["valid", "valid", "unknown"]
    happen(calibrated, "quarantine", 10)
    assert (calibrated.status, member_statuses(calibrated)[0]) == ("quarantined", "quarantined")
    assert explain_status(calibrated.members.first(), cast.today).endswith("Dropped")
    with pytest.raises(PermissionDenied):
        happen(calibrated, "release")
    happen(calibrated, "release", 2, cast.manager)
    states = [calibrated.standing_on(cast.today - timedelta(days)).state for days in (101, 11, 10, 3, 2)]
    assert states == ["unknown", "valid", "quarantined", "quarantined", "valid"]


def test_a_damaged_member_leaves_the_rest_in_use_and_shows_in_the_list(pages, engineer, calibrated, happen):
    happen(calibrated.members.first(), "damage")
    assert member_statuses(calibrated)[:2] == ["quarantined", "valid"]
    assert "Гирі-1/01" in pages(engineer).get("/instruments/", {"status": "quarantined"}).text


def test_a_repair_voids_the_calibration_and_maintenance_does_not(cast, calibrated, happen):
    happen(calibrated, "maintenance", 6)
    assert calibrated.status == "valid"
    happen(calibrated, "repair", 5)
    assert calibrated.status == "unknown"
    assert explain_status(calibrated, cast.today).startswith("Repaired or adjusted")


def test_events_out_of_order_are_refused(cast, weights, happen):
    with pytest.raises(ValidationError, match="future"):
        happen(weights, "repair", -1)
    happen(weights, "retirement", 5)
    with pytest.raises(ValidationError, match="neither"):
        happen(weights, "release", 6, cast.manager)
    with pytest.raises(ValidationError, match="retired"):
        happen(weights, "quarantine")


def test_a_standard_is_never_valid_without_a_due_date(cast):
    item = building.instrument(cast, "W-9", "Weight", interval_months=None)
    certify(cast, item)
    assert item.status == "valid"
    item.level = "working"
    with pytest.raises(ValidationError, match="needs an interval"):
        save_instrument(cast.engineer, item)
    item.interval_months = 12
    assert save_instrument(cast.engineer, item).status == "unknown"
    assert "no due date" in item.standing_on(cast.today).reason


def test_sets_are_one_level_deep_and_members_follow_their_owner(cast, calibrated):
    member = calibrated.members.first()
    with pytest.raises(ValidationError, match="one level"):
        add_members(cast.engineer, member, [NewMember("1 g")])
    calibrated.customer = building.customer(cast, "Works")
    save_instrument(cast.engineer, calibrated)
    member.refresh_from_db()
    assert member.customer == calibrated.customer
    member.parent = None
    with pytest.raises(ValidationError, match="cannot join or leave"):
        save_instrument(cast.engineer, member)


@pytest.mark.parametrize(
    "wrong",
    [
        {"low": "x"},
        {"high": "-1"},
        {"unit": "C"},
        {"resolution": "1 V"},
        {"resolution": "0 mm"},
        {"permissible_error": "?"},
    ],
)
def test_a_wrong_range_is_refused_at_its_field(engineer, wrong):
    kind = InstrumentType.objects.create(name="Caliper")
    with pytest.raises(ValidationError) as refusal:
        save_range(engineer, TypeRange(type=kind, **{"name": "Jaws", "low": "0", "high": "150", "unit": "mm"} | wrong))
    assert refusal.value.message_dict.keys() == wrong.keys()


def test_the_register_works_through_the_api(api, cast):
    client = api(cast.engineer)
    made = client.post(
        "/api/v1/instruments/", {"asset": "Б-1", "description": "Blocks", "resolution": "0.10 µm"}
    ).json()
    address = f"/api/v1/instruments/{made['id']}/"
    assert (made["status"], made["resolution"]) == ("unknown", "0.10 µm")
    assert client.patch(address, {"location": "Room 1", "version": 1, "reason": "Moved"}).status_code == 200
    assert client.patch(address, {"location": "Room 2", "version": 1}).status_code == 409
    assert client.post(f"{address}members/", {"members": [{"nominal": "10 mm"}]}).json()[0]["asset"] == "Б-1/01"
    event = {"instrument": made["id"], "kind": "quarantine", "on": cast.today, "note": "Rust"}
    assert api(cast.auditor).post("/api/v1/instrument-events/", event).status_code == 403
    assert client.post("/api/v1/instrument-events/", event).status_code == 201
    assert client.post("/api/v1/instrument-events/", event | {"kind": "release"}).status_code == 403
    assert client.get("/api/v1/instruments/", {"search": "б-1", "status": "quarantined"}).json()["count"] == 2
    upload = {"instrument": made["id"], "file": SimpleUploadedFile("photo.jpg", b"picture")}
    attachment = client.post("/api/v1/attachments/", upload, format="multipart").json()
    assert api(cast.auditor).get(f"/api/v1/attachments/{attachment['id']}/file/").content == b"picture"
    assert Instrument.objects.get(pk=made["id"]).location == "Room 1"
