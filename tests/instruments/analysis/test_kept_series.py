import pytest
from django.core.exceptions import ValidationError
from django.db import DatabaseError, transaction

from instruments.analysis.kept_series import analysis_of, exclude_reading
from instruments.analysis.models import Series
from labsite.core.audit.trail import history
from labsite.example.analysis import keep_a_series


@pytest.fixture
def series(cast):
    keep_a_series(cast)
    return Series.objects.get()


def test_a_kept_series_holds_the_readings_as_typed_with_their_exclusions(pages, engineer):
    typed = {"readings": "1,10\n1,20\n9,00", "excluded.0.number": "3", "excluded.0.reason": "Door slammed", "keep": ""}
    client = pages(engineer)
    assert "cannot be blank" in client.post("/analysis/series/", typed).text
    client.post("/analysis/series/", typed | {"title": "Bath"})
    series = Series.objects.get()
    assert (series.readings, series.excluded) == (["1.10", "1.20", "9.00"], {3: "Door slammed"})
    for tab in ("analysis", "readings", "history"):
        assert "Door slammed" in client.get(f"{series.get_absolute_url()}?tab={tab}").text
    assert "Bath" in client.get("/analysis/kept/?search=bath&since=2000-01-01").text


def test_an_auditor_calculates_but_keeps_nothing(pages, auditor, series):
    client = pages(auditor)
    assert client.post("/analysis/series/", {"readings": "1\n2", "title": "x", "keep": ""}).status_code == 403
    assert client.post(f"/analysis/kept/{series.pk}/exclude/", {"number": 1, "reason": "x"}).status_code == 403


def test_taking_a_reading_back_in_leaves_both_decisions_on_record(series, engineer):
    exclude_reading(engineer, series, 15, "The lead was sound after all.", restores=True)
    assert (analysis_of(series).n, series.exclusions.count()) == (15, 2)
    assert history(series).filter(reason__contains="sound after all").exists()
    with pytest.raises(DatabaseError), transaction.atomic():
        series.exclusions.update(reason="Rewritten")


@pytest.mark.parametrize(("number", "reason"), [(1, " "), (15, "Again"), (16, "No such")])
def test_an_exclusion_needs_a_reason_and_a_reading_that_is_in(series, engineer, number, reason):
    with pytest.raises(ValidationError):
        exclude_reading(engineer, series, number, reason)


def test_the_api_keeps_and_excludes_but_never_changes_readings(api, engineer):
    client = api(engineer)
    made = client.post("/api/v1/series/", {"title": "Bath", "readings": ["1.0", "1,2", "9"]}).json()
    address = f"/api/v1/series/{made['id']}/"
    assert client.post(f"{address}exclude/", {"number": 3, "reason": "Typo"}).json()["exclusions"][0]["number"] == 3
    assert client.get(f"{address}analysis/").json()["mean"] == 1.1
    assert client.patch(address, {"correction": "0.1"}).status_code == 200
    for change in ({"readings": ["1", "2", "3"]}, {"bounds": "wide"}, {"unit": "parsecs per"}):
        assert client.patch(address, change).json().keys() == change.keys()
