"""A standard that is renewed by entering its certificate, or itself, a second time."""

import pytest

from labsite.example import building
from labsite.example.building import ago
from tests.independence.calls import get, ok, patch, post
from tests.independence.test_longer_validity import SHEET


@pytest.fixture
def client(api, engineer):
    return api(engineer)


@pytest.fixture
def old(cast):
    weight = building.instrument(cast, "M-1", "Weight", level="reference", serial="AB-17")
    return building.outside_certificate(cast, weight, ago(cast, months=26), SHEET, certificate_number="K 17/24")


def file(client, old, day, number):
    about = {"provider": old.provider.upper(), "route": old.route, "certificate_number": number, "method": "M"}
    sent = {"instrument": old.instrument_id, "kind": "outside", "performed_on": day, "sections": SHEET}
    return ok(post(client, f"calibrations/{ok(post(client, 'calibrations/', **sent, **about))['id']}/complete/"))


def register(client, **fields):
    sent = {"asset": "M-2", "description": "Weight", "serial": "ab 17", "level": "reference", "interval_months": 60}
    return ok(post(client, "instruments/", **sent | fields))


def listed(client):
    sections = get(client, "independence/")["sections"]
    return [finding for each in sections if each["key"] == "entered_twice" for finding in each["findings"]]


def reworded(client, pk, **fields):
    draft = ok(post(client, f"calibrations/{pk}/correct/", reason="A slip"))
    ok(patch(client, f"calibrations/{draft['id']}/", **fields))
    ok(post(client, f"calibrations/{draft['id']}/complete/"))


@pytest.mark.parametrize("renumbered", [False, True])
def test_a_certificate_filed_again_with_a_later_date_is_listed(cast, client, old, renumbered):
    if renumbered:
        reworded(client, old.pk, certificate_number="Other")
    reworded(client, file(client, old, cast.today, "k17-24")["id"], remarks="Reworded")
    (finding,) = listed(client)
    assert str(old.performed_on) in finding["text"] and finding["by"] == str(cast.engineer)


def test_a_new_certificate_a_correction_and_an_imported_past_are_not(cast, client, old):
    reworded(client, old.pk, remarks="Reworded")
    rows = "".join(f"M-1;{ago(cast, years=years)};1;Institute\n" for years in (5, 4))
    ok(post(client, "imports/history/", text=f"ID;Date;Certificate;Provider\n{rows}"))
    file(client, old, cast.today, "K 17/26")
    assert listed(client) == []


def test_nor_is_a_certificate_filed_again_after_a_manager_withdrew_it(cast, client, api, manager, old):
    ok(post(api(manager), f"calibrations/{old.pk}/withdraw/", reason="Wrong year"))
    file(client, old, ago(cast, months=2), old.certificate_number)
    assert listed(client) == []


@pytest.mark.parametrize("way", ["plain", "serial later", "old serial removed", "import"])
def test_a_standard_registered_again_is_listed_with_both_intervals(cast, client, old, way):
    if way == "old serial removed":
        ok(patch(client, f"instruments/{old.instrument_id}/", serial=""))
    if way == "import":
        ok(post(client, "imports/register/", text="ID;Description;Serial;Interval\nM-2;Weight;AB-17;60"))
        ok(patch(client, f"instruments/{type(old.instrument).objects.get(asset='M-2').pk}/", level="working"))
    elif way == "serial later":
        ok(patch(client, f"instruments/{register(client, serial='')['id']}/", serial="AB-17"))
    else:
        register(client)
    (finding,) = listed(client)
    assert "M-1" in finding["text"] and "60 here and 12 there" in finding["text"]
    assert (finding["by"], finding["on"]) == (str(cast.engineer), str(cast.today))


def test_another_makers_number_and_a_lack_of_one_are_not(client, old):
    register(client, manufacturer="Another Maker")
    for asset, serial in enumerate(["", "", "n/a", "N/A", "б/н", "б/н"]):
        register(client, asset=f"N-{asset}", serial=serial)
    assert listed(client) == []
