"""A line is for its kinds of item: in a calibration, before issue and in the question whether a job can be done."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from budgets.scope import services
from instruments.register.services import save_instrument
from labsite.example import building
from labsite.example.scope import CALIPERS, THERMOCOUPLES
from tests.builders import authorise_manager
from tests.certificates.test_pdf import pages_of
from tests.conftest import PASSWORD
from tests.scope.scopes import START, scope_of
from tests.scope.test_enforcing import STEADY

GRADUATED = {"resolution": "0.01 mm", "permissible_error": "0.03 mm"}
NAMED = CALIPERS | {"item_kinds": "Calipers; Depth gauges", "cmc": "7 µm"}
HEIGHT_GAUGES = CALIPERS | {"item": "Height gauges", "range": "0 mm to 600 mm", "cmc": "7.2 µm"}


@pytest.fixture
def client(cast, api):
    authorise_manager(cast)
    return api(cast.manager)


@pytest.fixture
def work(cast, bench, client):
    """For an item of this description: U at 30 mm, the remarks on the scope, and the draft's address."""
    assets = iter(range(100))

    def done(description):
        item = building.instrument(cast, f"K-{next(assets)}", description, **GRADUATED)
        calibration = bench.calibrate(STEADY, item)
        draft = client.post("/api/v1/certificates/", {"calibration": calibration.pk}).json()
        url = f"/api/v1/certificates/{draft['id']}/"
        U = client.get(f"/api/v1/calibrations/{calibration.pk}/").json()["results"][0]["reported_U"]
        return U, scope_remarks(client, url), url

    return done


def scope_remarks(client, url):
    (check,) = (each for each in client.get(f"{url}checklist/").json()["checks"] if each["key"] == "scope")
    return " ".join(remark["text"] for remark in check["remarks"])


def issued_text(client, url):
    assert client.post(f"{url}issue/", {"password": PASSWORD}).status_code == 200
    return " ".join(" ".join(pages_of(client.get(f"{url}pdf/").content)).split())


def test_a_height_gauge_is_outside_a_line_that_names_calipers(manager, client, work):
    scope_of(manager, NAMED)
    U, remarks, url = work("Height gauge")
    assert U == "6.6" and "is for “Calipers; Depth gauges”, so it does not cover this item, “Height gauge”" in remarks
    assert "is accredited to" not in issued_text(client, url)


@pytest.mark.parametrize("line", [NAMED, NAMED | {"item_kinds": ""}])
def test_a_caliper_is_issued_under_calipers_with_no_note(manager, client, work, line):
    scope_of(manager, line)
    found = [work(description) for description in ("Digital caliper", "Штангенциркуль ШЦЦ-150")]
    assert [each[:2] for each in found] == [("7.0", "")] * 2
    assert "is accredited to" in issued_text(client, found[0][2])


def test_a_line_with_only_its_text_shows_the_signer_both(manager, work, pages):
    scope_of(manager, NAMED | {"item_kinds": ""})
    U, remarks, url = work("Height gauge")
    both = "is for “Calipers”, and this item is “Height gauge”"
    assert U == "7.0" and both in remarks and both in pages(manager).get(url.removeprefix("/api/v1")).text


def test_a_type_that_the_published_text_contradicts_is_outside(manager, work):
    scope_of(manager, CALIPERS | {"item": "Type S thermocouples", "cmc": "7 µm"})
    U, remarks, _url = work("Type K thermocouple")
    assert U == "6.6" and "does not cover this item" in remarks
    assert work("Type S thermocouple")[:2] == ("7.0", "")


def test_among_several_lines_the_items_own_is_taken(manager, work):
    scope_of(manager, CALIPERS | {"cmc": "7 µm"}, HEIGHT_GAUGES, CALIPERS | {"item": "", "cmc": "7.3 µm"})
    found = [work(description)[:2] for description in ("Caliper", "Height gauge", "Ruler")]
    assert found == [("7.0", ""), ("7.2", ""), ("7.3", "")]


def test_an_item_does_not_slip_under_another_kinds_line(manager, work):
    lines = scope_of(manager, CALIPERS | {"range": "0 mm to 100 mm", "cmc": "7 µm"}, HEIGHT_GAUGES).lines
    assert "marked as such: 1 of 3" in work("Caliper")[1]
    services.suspend_line(manager, lines.get(item="Calipers").capability, START, "Bench moved")
    assert "No result lies within the scope" in work("Caliper")[1]


def test_an_item_that_is_described_anew_is_matched_anew_before_issue(cast, bench, client):
    scope_of(cast.manager, NAMED)
    for before, after, said in (("Caliper", "Height gauge", "does not cover"), ("Slider", "Caliper", "now covers")):
        item = building.instrument(cast, before, before, **GRADUATED)
        draft = client.post("/api/v1/certificates/", {"calibration": bench.calibrate(STEADY, item).pk}).json()
        item.refresh_from_db()
        item.description = after
        save_instrument(cast.engineer, item, "Misnamed")
        remarks = scope_remarks(client, f"/api/v1/certificates/{draft['id']}/")
        assert said in remarks and "No result lies within the scope" in remarks


def test_the_job_check_tells_the_kinds_apart(manager, client, pages):
    scope_of(manager, NAMED, THERMOCOUPLES | {"cmc": "0.14 °C"}, HEIGHT_GAUGES | {"method": "P-02"})

    def offers(value, **asked):
        found = client.get("/api/v1/scopes/lookup/", {"value": value, **asked}).json()["offers"]
        return [(offer["item"], offer["item_is_unsure"]) for offer in found]

    assert offers("100 mm", item="Height gauge") == [("Height gauges", False)]
    assert offers("100 mm", quantity="Digital depth gauge") == [("Calipers; Depth gauges", False)]
    assert offers("660.323 °C", item="Thermocouple") == [("Type S thermocouples", True)]
    assert offers("660.323 °C", item="Type K thermocouple") == offers("660.323 °C", quantity="type T") == []
    page = pages(manager).get(reverse("job-check"), {"value": "660.323 °C", "item": "Thermocouple"}).text
    assert "The line is for “Type S thermocouples”, and the item is “Thermocouple”." in page


def test_the_kinds_go_through_versions_exports_and_imports(manager, client):
    first = scope_of(manager, CALIPERS, HEIGHT_GAUGES)
    draft = client.post("/api/v1/scopes/", {"copy_of": first.pk}).json()
    url, line = f"/api/v1/scopes/{draft['id']}/", services.current_draft().lines.first()
    client.patch(f"/api/v1/scope-lines/{line.pk}/", {"item_kinds": NAMED["item_kinds"], "version": line.version})
    (difference,) = client.get(f"{url}changes/?since={first.pk}").json()
    assert difference["changes"] == [{"name": "item_kinds", "before": "", "after": NAMED["item_kinds"]}]
    assert "Covers: Calipers; Depth gauges" in " ".join(" ".join(pages_of(client.get(f"{url}pdf/").content)).split())
    for kind, content in [(kind, client.get(f"{url}{kind}/").content) for kind in ("csv", "xlsx")]:
        services.discard_version(manager, services.current_draft())
        client.post("/api/v1/imports/scope/", {"file": SimpleUploadedFile(f"s.{kind}", content)}, format="multipart")
        assert [each.item_kinds for each in services.current_draft().lines.all()] == [NAMED["item_kinds"], ""]


@pytest.mark.parametrize("item", ["Transmitters, 4 to 20 mA", ""])
def test_a_transmitter_of_another_quantity_is_shown_beside_the_lines(manager, work, item):
    scope_of(manager, CALIPERS | {"measurand": "Gauge pressure", "procedures": "P-01", "item": item, "cmc": "7 µm"})
    for description in ("Absolute pressure transmitter", "Temperature transmitter"):
        remarks = work(description)[1]
        assert all(words in remarks for words in (f"“{description}”", "“Gauge pressure”", item, "Sign only if"))
    assert work("Pressure transmitter")[:2] == ("7.0", "")
