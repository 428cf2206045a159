import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext

from certificates.models import Nonconformity
from instruments.models import Customer, Instrument
from labsite.core.records import SearchableRecord
from labsite.example import building
from labsite.search.finding import SHOWN, _exact_ids, find


def add(asset, **fields):
    return Instrument.objects.create(asset=asset, **{"description": "Gauge"} | fields)


@pytest.mark.parametrize(
    ("stored", "typed"),
    [("Ґ-ЇЖ 7", "ґ-їж  7"), ("ΟΔΟΣ-1", "οδος-1"), ("Maß-3", "MASS-3"), ("É-1", "e\u0301-1"), ("50%_a", "50%_A")],
)
def test_an_exact_number_in_any_case_and_alphabet_goes_straight_to_its_record(pages, auditor, stored, typed):
    by_asset = add(stored)
    add(f"{stored}0")
    assert pages(auditor).get("/search/", {"q": typed}).url == by_asset.get_absolute_url()
    by_serial = add("Other", serial=stored)
    response = pages(auditor).get("/search/", {"q": typed})
    assert {hit.record for hit in response.context["groups"][0].hits if hit.exact} == {by_asset, by_serial}


@pytest.mark.parametrize("serial", ["A1", "Ж1"])
def test_an_exact_hit_is_found_behind_many_others(pages, engineer, serial):
    sought = add("Z", serial=serial)
    for number in range(20):
        add(f"B{number}", location=f"Room {serial}")
    assert pages(engineer).get("/search/", {"q": serial.lower()}).url == sought.get_absolute_url()


def test_more_of_one_kind_are_listed_on_request(pages, engineer):
    for number in range(12):
        add(f"A{number}")
    Customer.objects.create(name="Gauge <b>Works</b>")
    page = pages(engineer).get("/search/", {"q": "gauge"}).text
    assert "Gauge &lt;b&gt;Works" in page
    assert "Show more" in page
    [group] = find(engineer, "gauge", "instruments.instrument")
    assert (len(group.hits), group.more) == (12, False)


def test_only_what_the_user_may_read_is_found(api, engineer, manager):
    def kinds(user):
        return [hit["kind"] for hit in api(user).get("/api/v1/search/", {"search": "auditor@"}).json()["results"]]

    assert (kinds(engineer), kinds(manager)) == ([], ["core.user"])


@pytest.mark.parametrize("typed", ["", "  ", "\0", "%", "_", "\\", "x" * 5000])
def test_odd_text_finds_nothing(pages, engineer, typed):
    add("A-1")
    assert pages(engineer).get("/search/", {"q": typed}).context["groups"] == []


def test_the_number_of_queries_does_not_grow_with_the_hits(pages, engineer):
    browser, counts = pages(engineer), []
    for assets in ("A", "BCDEF"):
        for asset in assets:
            add(asset)
        with CaptureQueriesContext(connection) as queries:
            browser.get("/search/", {"q": "gauge"})
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_certificate_number_goes_straight_to_its_calibration(pages, cast, weights):
    sheet = [{"unit": "g", "k": "2", "points": [{"nominal": "1", "value": "0", "uncertainty": "0.1"}]}]
    calibration = building.outside_certificate(cast, weights, cast.today, sheet, certificate_number="Св № 12/Ж")
    assert pages(cast.auditor).get("/search/", {"q": "СВ № 12/ж"}).url == calibration.get_absolute_url()
    assert pages(cast.auditor).get("/search/", {"q": "гирі-1"}).url == weights.get_absolute_url()


def test_every_kind_of_record_can_be_looked_through_for_an_exact_number(db):
    kinds = [model for model in apps.get_models() if issubclass(model, SearchableRecord)]
    assert kinds and all(_exact_ids(model.objects.all(), "no such number") == [] for model in kinds)


def test_a_derived_number_is_found_among_many_that_contain_it(manager):
    first, *others = (
        Nonconformity.objects.create(title=f"Finding {number}", opened_by=manager) for number in range(SHOWN + 2)
    )
    for other in others:
        other.title = f"Like {first.reference}0"
        other.save()
    first.save()
    [group] = find(manager, first.reference)
    assert group.more and group.hits[0].record == first
