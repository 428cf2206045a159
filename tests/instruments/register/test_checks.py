from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from instruments.models import Check, CheckReading
from instruments.register.checks.filters import needing_attention
from instruments.register.checks.services import answer_signals, exclude_reading, record_reading, save_check


@pytest.fixture
def check(engineer, weights):
    check = Check(instrument=weights, name="Against $check$ weight", unit="mg", centre="0", sigma="0.010", every_days=7)
    return save_check(engineer, check)


@pytest.fixture
def read(cast, check):
    def record(value, days_ago=0):
        reading = CheckReading(series=check, value=value, on=cast.today - timedelta(days_ago))
        return record_reading(cast.engineer, reading)

    return record


def test_a_signal_shows_on_the_instrument_until_it_is_answered(pages, engineer, weights, check, read):
    browser = pages(engineer)
    read("0,010", 1)
    assert "out of control" not in browser.get(weights.get_absolute_url()).text
    read("0.031")
    assert "out of control" in browser.get(weights.get_absolute_url(), {"tab": "checks"}).text
    page = browser.get(check.get_absolute_url()).text
    assert all(words in page for words in ("Beyond 3σ", "-0.030 to 0.030", "0,010", "Repeat the check"))
    browser.post(reverse("check-answer", args=[check.pk]), {"answer": "Scratched", "quarantine": "on"})
    page = browser.get(weights.get_absolute_url()).text
    assert "out of control" not in page
    assert "In quarantine" in page
    assert "Scratched" in browser.get(reverse("check-csv", args=[check.pk])).text


def test_an_excluded_reading_stays_in_the_record_and_signals_nothing(engineer, check, read):
    slip = read("31")
    with pytest.raises(ValidationError, match="reason"):
        exclude_reading(engineer, slip, " ")
    exclude_reading(engineer, slip, "Typed in µg")
    check.refresh_from_db()
    assert (check.open_signals, check.last_on, check.readings.get().value) == (0, None, "31")


def test_limits_cannot_be_widened_to_hide_a_signal(engineer, check, read):
    read("0.05")
    check.sigma = "1"
    with pytest.raises(ValidationError, match="Answer the open signal"):
        save_check(engineer, check, "Too tight")
    answer_signals(engineer, check, "A draught; repeated")
    check.high = "0.04"
    with pytest.raises(ValidationError, match="Give a reason"):
        save_check(engineer, check)
    assert save_check(engineer, check, "New criterion").open_signals == 1


def test_a_check_falls_due_after_its_days(check, read):
    read("0", 7)
    assert list(needing_attention(Check.objects.all())) == [check]
    assert check.status == Check.Status.DUE
    read("0", 6)
    assert not needing_attention(Check.objects.all())


@pytest.mark.parametrize(
    ("value", "days_ago", "field"), [("about 1", 0, "value"), ("nan", 0, "value"), ("1", -1, "on")]
)
def test_a_bad_reading_is_refused_at_its_field(read, value, days_ago, field):
    with pytest.raises(ValidationError) as refusal:
        read(value, days_ago)
    assert list(refusal.value.message_dict) == [field]


def test_checks_work_through_the_api(api, cast, weights):
    client = api(cast.engineer)
    bad = {"instrument": weights.pk, "name": "Zero", "unit": "blorp", "sigma": "0", "low": "2", "high": "1"}
    assert set(client.post("/api/v1/checks/", bad).json()) == {"unit", "sigma", "high"}
    pk = client.post("/api/v1/checks/", {"instrument": weights.pk, "name": "Zero", "high": "1"}).json()["id"]
    client.post("/api/v1/check-readings/", {"series": pk, "on": cast.today, "value": "1.10"})
    chart = client.get(f"/api/v1/checks/{pk}/chart/").json()
    assert chart["limits"] is None
    assert [(row["reading"]["value"], row["signal"]) for row in chart["rows"]] == [("1.10", "unacceptable")]
    assert api(cast.auditor).post(f"/api/v1/checks/{pk}/answer/", {"answer": "No"}).status_code == 403
    assert client.post(f"/api/v1/checks/{pk}/answer/", {"answer": "Cleaned"}).json()["open_signals"] == 0
