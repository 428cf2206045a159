import io

import pytest
from django.urls import reverse
from pypdf import PdfReader

from instruments.models import Instrument
from instruments.register import labels
from labsite.example import building


def texts(response):
    return [page.extract_text() for page in PdfReader(io.BytesIO(response.content)).pages]


@pytest.mark.parametrize(
    ("owner", "agreed", "printed"), [("", False, True), ("Works", False, False), ("Works", True, True)]
)
def test_a_customers_label_shows_a_due_date_only_by_agreement(api, cast, owner, agreed, printed):
    customer = building.customer(cast, owner) if owner else None
    item = building.instrument(cast, "Ш-1", "Caliper <b>", customer=customer, interval_agreed=agreed)
    sheet = [{"unit": "mm", "k": "2", "points": [{"nominal": "1", "value": "0", "uncertainty": "0.1"}]}]
    calibration = building.outside_certificate(cast, item, cast.today, sheet)
    [text] = texts(api(cast.auditor).get(f"/api/v1/instruments/{item.pk}/label/"))
    assert all(words in text for words in ("Ш-1", "Caliper <b>", f"Calibrated {cast.today}"))
    assert (str(calibration.due_on) in text) == printed


def test_a_filtered_list_fills_sheets_of_24(pages, auditor, weights):
    Instrument.objects.bulk_create(Instrument(asset=f"C-{number:02}", description="Caliper") for number in range(25))
    sheets = texts(pages(auditor).get(reverse("instruments"), {"search": "caliper", "labels": "sheet"}))
    assert [sheet.count("Calibration unknown") for sheet in sheets] == [24, 1]


def test_a_long_asset_number_is_printed_whole(pages, auditor):
    item = Instrument.objects.create(asset="W" * 59 + "7", description="Long " * 40)
    [text] = texts(pages(auditor).get(item.get_absolute_url(), {"labels": "roll"}))
    assert item.asset in text.replace("\n", "")


@pytest.mark.parametrize(
    ("query", "cause"),
    [({}, "At most 1 labels"), ({"search": "none"}, "No instrument matches"), ({"search": "卡"}, "cannot print")],
)
def test_labels_that_cannot_be_printed_are_refused_on_the_list(pages, auditor, weights, monkeypatch, query, cause):
    monkeypatch.setattr(labels, "MAX_LABELS", 1)
    Instrument.objects.create(asset="卡-1", description="Caliper")
    assert cause in pages(auditor).get(reverse("instruments"), query | {"labels": "sheet"}, follow=True).text


@pytest.mark.parametrize(("error", "warned"), [("0.5", False), ("2", True)])
def test_a_fail_as_left_shows_on_the_label_and_the_page(pages, cast, error, warned):
    item = building.instrument(cast, "C-1", "Caliper", permissible_error="1 mm")
    sheet = [{"unit": "mm", "k": "2", "points": [{"nominal": "10", "value": error, "uncertainty": "0.1"}]}]
    building.outside_certificate(cast, item, cast.today, sheet)
    [text] = texts(pages(cast.auditor).get(item.get_absolute_url(), {"labels": "roll"}))
    assert ("Did not pass" in text) == warned
    assert ("did not pass" in pages(cast.auditor).get(item.get_absolute_url()).text) == warned
