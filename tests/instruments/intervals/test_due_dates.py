from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from icalendar import Calendar

from instruments.engine.standing import due_date
from instruments.intervals.calendar_feed import create_feed
from instruments.intervals.reminders import send_reminders
from instruments.intervals.services import extend_due_date
from instruments.models import Check, Event, Instrument
from instruments.register.checks.services import save_check
from instruments.register.services import record_event
from labsite.core.models import LabSettings
from labsite.example import building


@pytest.mark.parametrize(
    ("day", "months", "month_end", "due"),
    [
        ("2025-08-13", 12, False, "2026-08-13"),
        ("2025-08-13", 12, True, "2026-08-31"),
        ("2024-01-31", 1, False, "2024-02-29"),
    ],
)
def test_due_dates_follow_the_policy(day, months, month_end, due):
    assert due_date(date.fromisoformat(day), months, month_end=month_end) == date.fromisoformat(due)


def test_a_change_of_policy_leaves_earlier_due_dates(gauge, certify):
    earlier = certify(gauge, 1)
    LabSettings.objects.update(due_policy="month_end")
    gauge.refresh_standing()
    assert gauge.due_on == due_date(earlier.performed_on, 12)
    assert (certify(gauge, 0).due_on + timedelta(1)).day == 1


def test_the_status_filter_agrees_with_the_status_and_the_due_date_is_valid(api, engineer, gauge, due_in):
    for days in (-1, 0, 30, 31):
        due_in(days)
    found = {
        status: [
            row["asset"] for row in api(engineer).get("/api/v1/instruments/", {"status": status}).json()["results"]
        ]
        for status in ("overdue", "due_soon", "valid", "unknown")
    }
    assert found == {"overdue": ["D-1"], "due_soon": ["D0", "D30"], "valid": ["D31"], "unknown": ["P-1"]}
    assert all(each.asset in found[each.status] for each in Instrument.objects.all())


def test_the_due_list_is_filtered_and_leaves_out_the_retired(pages, api, cast, due_in):
    due_in(60)
    due_in(-5)
    due_in(3, customer=building.customer(cast, "Works"))
    record_event(cast.engineer, Event(instrument=due_in(1), kind="retirement", on=cast.today, note="Sold"))

    def listed(**query):
        return [row["asset"] for row in api(cast.auditor).get("/api/v1/due/", query).json()["results"]]

    assert listed() == ["D-5", "D3", "D60"]
    assert (listed(within=-1), listed(within=7, owner="customers"), listed(search="works")) == (["D-5"], ["D3"], ["D3"])
    exported = pages(cast.auditor).get(reverse("due"), {"within": "-1", "export": "csv"}).text
    assert f"{cast.today - timedelta(5)},-5,D-5" in exported


def test_an_extension_counts_from_the_day_it_is_approved(api, cast, due_in):
    item, until = due_in(-5), cast.today + timedelta(40)
    sent = {"instrument": item.pk, "until": until, "reason": "Checks are steady"}
    assert api(cast.engineer).post("/api/v1/extensions/", sent).status_code == 403
    assert api(cast.manager).post("/api/v1/extensions/", sent).json()["approved_on"] == str(cast.today)
    shown = api(cast.auditor).get(f"/api/v1/instruments/{item.pk}/").json()
    assert (shown["status"], shown["due_on"]) == ("valid", str(until))
    assert "extension" in shown["status_reason"]
    days = (cast.today - timedelta(1), cast.today, until, until + timedelta(1))
    assert [item.standing_on(day).state for day in days] == ["overdue", "valid", "valid", "overdue"]


@pytest.mark.parametrize(
    ("days", "reason", "cause"),
    [(20, " ", "Give a reason"), (-1, "Why", "has passed"), (10, "Why", "already valid"), (221, "Why", "double")],
)
def test_an_unsound_extension_is_refused(cast, due_in, days, reason, cause):
    with pytest.raises(ValidationError, match=cause):
        extend_due_date(cast.manager, due_in(10), cast.today + timedelta(days), reason)


def test_only_a_manager_extends_and_only_what_is_otherwise_fit(cast, gauge, due_in):
    item, until = due_in(1), cast.today + timedelta(9)
    with pytest.raises(PermissionDenied):
        extend_due_date(cast.engineer, item, until, "Why")
    record_event(cast.engineer, Event(instrument=item, kind="damage", on=cast.today, note="Dropped"))
    for unfit, cause in ((item, "quarantine"), (gauge, "no calibration")):
        with pytest.raises(ValidationError, match=cause):
            extend_due_date(cast.manager, unfit, until, "Why")


def events_at(address):
    return Calendar.from_ical(Client().get(address).content).walk("VEVENT")


def test_the_calendar_needs_no_sign_in_and_keeps_text_as_text(cast, due_in):
    description = "Манометр; 0,1 бар\r\nEND:VEVENT " + "ї" * 80
    due_in(10, description=description)
    due_in(11, customer=building.customer(cast, "Works"))
    [event] = events_at(create_feed(cast.auditor))
    assert event["summary"] == "Calibration due: D10 " + description.replace("\r\n", "  ")
    assert event.decoded("dtstart") == cast.today + timedelta(10)


def test_a_busy_day_is_one_event(engineer, due_in):
    for number in range(6):
        due_in(5, f"B-{number}")
    assert [event["summary"] for event in events_at(create_feed(engineer))] == ["Calibrations due: 6 instruments"]


@pytest.mark.parametrize("end", ["revoked", "replaced", "expired", "switched off"])
def test_a_calendar_address_ends(pages, api, cast, end):
    user = cast.auditor
    address = pages(user).post(reverse("calendar")).context["address"]
    assert Client().get(address).status_code == 200
    assert address not in pages(user).get(reverse("calendar")).text
    if end == "revoked":
        api(user).delete("/api/v1/calendar-feed/")
    elif end == "replaced":
        assert Client().get(api(user).post("/api/v1/calendar-feed/").json()["address"]).status_code == 200
    else:
        user.expires_on, user.is_active = (cast.today - timedelta(1), True) if end == "expired" else (None, False)
        user.save()
    assert Client().get(address).status_code == 404


def test_lists_take_no_more_queries_for_more_rows(pages, cast, due_in):
    paths = ["/", "/instruments/", "/instruments/?labels=sheet", "/standards/", "/customers/", "/checks/", "/due/"]
    paths += ["/due/reminders/", "/api/v1/instruments/", "/api/v1/due/", "/api/v1/checks/", "/api/v1/extensions/"]
    browser, counts = pages(cast.manager), []
    for days in (1, 2, 3):
        owner = building.customer(cast, f"Works {days}")
        item = due_in(days, level="working", customer=owner, interval_agreed=True)
        save_check(cast.engineer, Check(instrument=item, name="Zero", every_days=7))
        extend_due_date(cast.manager, item, cast.today + timedelta(9), "Checks are steady")
        send_reminders()
        with CaptureQueriesContext(connection) as queries:
            assert {browser.get(path).status_code for path in paths} == {200}
        counts.append(len(queries))
    assert len(set(counts)) == 1
