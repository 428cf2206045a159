"""Any longer validity of a standard needs a manager, by whichever route."""

import pytest

from instruments.models import Calibration, Event, LongerValidity
from instruments.register.services import record_event
from labsite.example import building
from labsite.example.building import ago
from tests.independence.calls import get, ok, patch, post

FAR = "2035-01-01"
ROW = {"nominal": "1", "value": "0.3", "uncertainty": "0.20", "k": "2"}
SHEET = [{"states": "correction", "unit": "kg", "result_unit": "mg", "points": [ROW]}]


@pytest.fixture
def client(api, engineer):
    return api(engineer)


@pytest.fixture
def old(cast):
    """The calibration of a standard that is 14 months overdue."""
    weight = building.instrument(cast, "M-1", "Weight", level="reference")
    return building.outside_certificate(cast, weight, ago(cast, months=26), SHEET)


def correction(client, calibration, **fields):
    draft = ok(post(client, f"calibrations/{calibration.pk}/correct/", reason="A slip"))
    return ok(patch(client, f"calibrations/{draft['id']}/", **fields))["id"]


def certificate(client, calibration, day, **fields):
    about = {"provider": "Example Institute", "route": "national_institute", "certificate_number": "2", "method": "M"}
    sent = {"instrument": calibration.instrument_id, "kind": "outside", "performed_on": day, "sections": SHEET}
    return ok(post(client, "calibrations/", **sent, **about, **fields))["id"]


def complete(client, pk):
    return post(client, f"calibrations/{pk}/complete/")


def edit(client, calibration, **fields):
    return patch(client, f"instruments/{calibration.instrument_id}/", **fields)


def standing(client, calibration):
    shown = get(client, f"instruments/{calibration.instrument_id}/")
    return shown["status"], shown["due_on"]


def assert_needs_manager(answer, field="due_on"):
    assert answer.status_code == 400 and "manager" in answer.json()[field][0], answer.content


def test_correcting_the_due_date_waits_for_a_manager_and_keeps_the_draft(client, api, manager, old):
    pk = correction(client, old, due_on=FAR, remarks="Typed")
    assert_needs_manager(complete(client, pk))
    assert standing(client, old) == ("overdue", str(old.due_on))
    assert get(client, f"calibrations/{pk}/")["remarks"] == "Typed"
    assert post(client, f"calibrations/{pk}/allow-validity/", reason="Mine").status_code == 403
    ok(post(api(manager), f"calibrations/{pk}/allow-validity/", reason="Stable for ten years"))
    ok(complete(client, pk))
    assert standing(client, old) == ("valid", FAR)


def test_what_was_allowed_does_not_cover_other_dates(cast, client, api, manager, old):
    pk = correction(client, old, due_on=FAR)
    ok(post(api(manager), f"calibrations/{pk}/allow-validity/", reason="Stable"))
    ok(patch(client, f"calibrations/{pk}/", due_on="2035-01-02"))
    assert_needs_manager(complete(client, pk))
    ok(patch(client, f"calibrations/{pk}/", due_on="2034-12-31", performed_on=ago(cast, months=30)))
    assert_needs_manager(complete(client, pk))


def test_a_manager_who_completes_it_allows_it_on_record_and_a_rewording_needs_nobody(client, api, manager, old):
    done = Calibration.objects.get(pk=ok(complete(api(manager), correction(client, old, due_on=FAR)))["id"])
    assert [(each.by, str(each.until)) for each in LongerValidity.objects.all()] == [(manager, FAR)]
    ok(complete(client, correction(client, done, remarks="Reworded")))
    assert standing(client, old) == ("valid", FAR)


def test_a_later_date_of_calibration_needs_a_manager(cast, client, old):
    assert_needs_manager(complete(client, correction(client, old, performed_on=ago(cast, days=5), due_on=None)))


def test_an_earlier_due_date_needs_nobody_but_moving_it_back_does(cast, client, old):
    shorter = ok(complete(client, correction(client, old, due_on=ago(cast, months=20))))
    pk = correction(client, Calibration.objects.get(pk=shorter["id"]), due_on=old.due_on)
    assert_needs_manager(complete(client, pk))


def test_a_date_is_not_moved_past_a_repair(cast, client, old):
    recent = building.outside_certificate(cast, old.instrument, ago(cast, days=20), SHEET)
    record_event(cast.engineer, Event(instrument=old.instrument, kind="repair", on=ago(cast, days=10), note="Polished"))
    pk = correction(client, recent, performed_on=ago(cast, days=5), due_on=ago(cast, days=-200))
    assert_needs_manager(complete(client, pk))


def test_filing_the_same_day_again_does_not_move_the_due_date(cast, client, old):
    day = ago(cast, months=8)
    ok(complete(client, certificate(client, old, day, due_on=ago(cast, months=2))))
    assert_needs_manager(complete(client, certificate(client, old, day)))


def test_a_recalibration_within_the_interval_needs_nobody_and_one_day_more_does(cast, client, old):
    pk = certificate(client, old, cast.today, due_on=ago(cast, months=-12, days=-1))
    assert_needs_manager(complete(client, pk))
    ok(patch(client, f"calibrations/{pk}/", due_on=ago(cast, months=-12)))
    ok(complete(client, pk))
    assert standing(client, old)[0] == "valid" and not LongerValidity.objects.exists()


def test_a_manager_who_is_no_engineer_allows_the_labs_own_calibration_on_its_page(cast, bench, client, pages):
    item = bench.item(level="working")
    draft = bench.draft(item=item, due_on=ago(cast, years=-3))
    assert_needs_manager(complete(client, draft.pk))
    assert "A quality manager must allow this" in pages(cast.engineer).get(draft.get_absolute_url()).text
    browser, form = pages(cast.manager), f"/calibrations/{draft.pk}/allow-validity/"
    assert draft.get_absolute_url() in browser.get("/").text and form in browser.get(draft.get_absolute_url()).text
    assert "its interval ends on" in browser.get(form).text
    assert browser.post(form, {"reason": "No drift in six years", "version": draft.version}).status_code == 302
    assert ok(complete(client, draft.pk))["due_on"] == str(ago(cast, years=-3))


def test_an_item_that_is_no_standard_gets_any_due_date(cast, bench, client):
    assert ok(complete(client, bench.draft(due_on=ago(cast, years=-3)).pk))["due_on"] == str(ago(cast, years=-3))


def test_a_standard_with_no_interval_is_held_to_its_last_term(cast, client):
    weight = building.instrument(cast, "M-2", "Weight", level="reference", interval_months=None)
    first = building.outside_certificate(cast, weight, ago(cast, months=30), SHEET, due_on=ago(cast, months=6))
    assert_needs_manager(edit(client, first, interval_months=120), "interval_months")
    pk = certificate(client, first, cast.today, due_on=FAR)
    assert_needs_manager(complete(client, pk))
    ok(patch(client, f"calibrations/{pk}/", due_on=ago(cast, months=-24)))
    ok(complete(client, pk))


@pytest.mark.parametrize("meanwhile", ["due date", "date", "interval", "no interval", "interval and back", "import"])
def test_taking_the_role_off_and_putting_it_back_gains_nothing(cast, client, api, manager, old, meanwhile):
    ok(edit(client, old, level=""))
    if meanwhile == "due date":
        ok(complete(client, correction(client, old, due_on=FAR)))
    elif meanwhile == "date":
        ok(complete(client, correction(client, old, performed_on=cast.today, due_on=None)))
    elif meanwhile == "import":
        ok(post(client, "imports/history/", text=f"ID;Date\nM-1;{cast.today}\n"))
    else:
        ok(edit(client, old, interval_months=None if meanwhile == "no interval" else 120))
    if meanwhile == "interval and back":
        ok(complete(client, certificate(client, old, ago(cast, months=20))))
        ok(edit(client, old, interval_months=12))
    assert_needs_manager(edit(client, old, level="reference"), "level")
    ok(edit(api(manager), old, level="reference"))


def test_an_instrument_that_was_only_recalibrated_becomes_a_standard_again(cast, client, old):
    ok(edit(client, old, level=""))
    ok(complete(client, certificate(client, old, cast.today)))
    assert ok(edit(client, old, level="working"))["status"] == "valid"


def test_a_long_term_is_weighed_when_an_instrument_first_becomes_a_standard(cast, client):
    done = building.outside_certificate(cast, building.instrument(cast, "M-3", "Weight"), cast.today, SHEET, due_on=FAR)
    assert_needs_manager(edit(client, done, level="working"), "level")


@pytest.mark.parametrize(
    ("kind", "table"),
    [
        ("history", "ID;Date;Due\nM-1;{later};" + FAR),
        ("history", "ID;Date\nM-1;{today}"),
        ("register", "ID;Description;Last calibration;Due\nM-1;Weight;{later};" + FAR),
        ("register", "ID;Description;Last calibration\nM-1;Weight;{today}"),
    ],
)
def test_an_import_revives_a_standard_only_for_a_manager(cast, client, api, manager, old, kind, table):
    sent = {"text": table.format(later=ago(cast, months=25), today=cast.today)} | (
        {"update": True} if kind == "register" else {}
    )
    assert "only a quality manager" in " ".join(ok(post(client, f"imports/{kind}/", dry_run=True, **sent))["notes"])
    refused = post(client, f"imports/{kind}/", **sent)
    assert refused.status_code == 422 and [each["row"] for each in refused.json()["errors"]] == [2]
    assert standing(client, old) == ("overdue", str(old.due_on))
    ok(post(api(manager), f"imports/{kind}/", **sent))
    assert standing(client, old)[0] == "valid" and LongerValidity.objects.get().by == manager


def test_an_engineer_imports_a_standards_past_but_cannot_turn_a_long_term_of_it_into_a_certificate(cast, client, old):
    ok(post(client, "imports/history/", text=f"ID;Date;Due\nM-1;{ago(cast, years=6)};{ago(cast, years=3)}"))
    assert standing(client, old) == ("overdue", str(old.due_on))
    pk = correction(client, Calibration.objects.get(is_imported=True), sections=SHEET)
    assert_needs_manager(complete(client, pk))


def test_only_a_manager_lengthens_the_interval_by_edit_or_by_import(client, api, manager, old):
    for months in (13, None):
        assert_needs_manager(edit(client, old, interval_months=months), "interval_months")
    sent = {"text": "ID;Description;Interval\nM-1;Weight;120", "update": True}
    refused = post(client, "imports/register/", **sent)
    assert refused.status_code == 422 and "manager" in refused.text
    assert ok(edit(client, old, interval_months=6))["interval_months"] == 6
    ok(post(api(manager), "imports/register/", **sent))
    assert get(client, f"instruments/{old.instrument_id}/")["interval_months"] == 120
