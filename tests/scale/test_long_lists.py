import pytest
from django.db import connection

from certificates.issuing.drafts import prepare_certificate
from certificates.issuing.models import CertificateSettings
from certificates.issuing.setup.services import save_certificate_settings
from instruments.calibrations.services import withdraw_calibration
from instruments.models import Customer, Instrument
from labsite.core import search
from labsite.example.certificates import issue
from tests.builders import authorise_manager


def add(count, **fields):
    return Instrument.objects.bulk_create(
        Instrument(asset=f"A-{number:04}", description="Gauge", **fields) for number in range(count)
    )


def test_a_page_counts_exactly_up_to_a_thousand_and_then_says_more(pages, auditor):
    add(1000)
    assert "1–50 of 1,000" in pages(auditor).get("/instruments/").text
    Instrument.objects.create(asset="B", description="Gauge")
    assert "1–50 of more than 1,000" in pages(auditor).get("/instruments/").text


@pytest.mark.parametrize(
    ("page", "shown", "last"),
    [
        ("21", "1001–1050 of more than 1,050", "A-1049"),
        ("22", "1051–1070 of 1,070", "A-1069"),
        ("9" * 30, "1051–1070 of 1,070", "A-1069"),
        ("-1", "1–50 of more than 1,000", "A-0049"),
        ("x", "1–50 of more than 1,000", "A-0049"),
    ],
)
def test_pages_past_the_counted_rows_can_be_reached(pages, auditor, page, shown, last):
    add(1070)
    response = pages(auditor).get("/instruments/", {"page": page})
    assert shown in response.text and last in response.text


def test_the_api_gives_an_exact_count_or_none(api, auditor):
    add(1001)
    client = api(auditor)
    assert client.get("/api/v1/instruments/").json()["count"] == 1001
    assert client.get("/api/v1/instruments/?search=gauge&count=exact").json()["count"] == 1001
    url, counts, assets = "/api/v1/instruments/?search=gauge&page_size=500", [], set()
    while url:
        found = client.get(url).json()
        url, counts = found["next"], [*counts, found["count"]]
        assets |= {each["asset"] for each in found["results"]}
    assert counts == [None, None, 1001] and len(assets) == 1001


def test_the_dashboard_stops_counting_at_a_hundred(pages, manager):
    add(101, hold="quarantined")
    assert "more than 100" in pages(manager).get("/").text


@pytest.mark.parametrize("most_keys", [0, 500])
def test_instruments_are_found_by_their_customer_however_many_customers_match(db, monkeypatch, most_keys):
    monkeypatch.setattr(search, "MAX_KEYS", most_keys)
    owned = add(2, customer=Customer.objects.create(name="Example Dairy"))
    named = Instrument.objects.create(asset="B", description="Dairy gauge")
    Instrument.objects.create(asset="C", description="Gauge")
    found = search.search(Instrument.objects.all(), "dairy gauge", ("search_text", "customer__search_text"))
    assert list(found) == [*owned, named]


def test_rows_inserted_together_get_their_own_ids(db):
    assert {each.pk: each.asset for each in add(120)} == dict(Instrument.objects.values_list("pk", "asset"))


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has no such indexes")
def test_search_can_use_an_index(db):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")
    instruments = Instrument.objects.order_by()
    assert "trigrams" in search.search(instruments, "gauge").explain()
    assert "upper_serial" in instruments.filter(serial__iexact="a1").explain()


def test_the_flag_filter_finds_drafts_and_issued_certificates_whose_basis_changed(cast, bench, api):
    authorise_manager(cast)
    save_certificate_settings(cast.manager, CertificateSettings(pk=1, country="GB"), {})
    issued, draft = issue(cast, bench.calibrate()), prepare_certificate(cast.engineer, bench.calibrate())

    def flagged():
        return [each["id"] for each in api(cast.manager).get("/api/v1/certificates/?flagged=yes").json()["results"]]

    assert flagged() == []
    withdraw_calibration(cast.manager, issued.calibration, "Wrong item")
    assert flagged() == [issued.pk]
    withdraw_calibration(cast.manager, bench.blocks.calibrations.get(), "Wrong blocks")
    assert flagged() == [draft.pk, issued.pk]
