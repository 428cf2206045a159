"""A restore never gives a certificate number twice."""

import json
import re
from datetime import date

import pytest
from django.utils import timezone

from certificates.issuing.numbering import RESTORE, next_number, numbers_at_restore
from certificates.issuing.tally import raise_tally, read_tally
from labsite.core.audit.trail import log_event
from labsite.core.models import LabSettings
from tests.evidence.keep_backup import KEPT
from tests.independence.calls import get, issue, ok, post

MARKED = r"C-\d{4}-%04d-R[0-9A-F]{6}"
# Amends the newest certificate through the API, which takes the next number.
ISSUE = """
from rest_framework.test import APIClient
from labsite.core.accounts.services import create_token_on_server
manager = User.objects.get(username="manager")
manager.set_password("a password"); manager.save()
client = APIClient(HTTP_HOST="127.0.0.1", HTTP_AUTHORIZATION="Token " + create_token_on_server(manager))
latest = Certificate.objects.filter(stage="issued", revocation=None, amendment=None).first()
draft = client.post(f"/api/v1/certificates/{latest.pk}/amend/", {"reason": "Reworded"}, format="json").json()
client.patch(f"/api/v1/certificates/{draft['id']}/", {"amendment_description": "The remark"}, format="json")
issued = client.post(f"/api/v1/certificates/{draft['id']}/issue/", {"password": "a password"}, format="json").json()
print(issued.get("number") or issued)
"""


def issued_in(lab):
    number = lab.manage("shell", "--verbosity=0", "--command", ISSUE)
    assert number.startswith("C-"), number
    return number


def count_of(number):
    return int(number.split("-")[2])


def lose_database(lab):
    for path in lab.data.glob("calchain.sqlite3*"):
        path.unlink()


@pytest.mark.one_database
def test_no_restore_gives_a_lost_number_again(new_lab, tmp_path):
    lab, backup = new_lab(DATABASE_URL=None), tmp_path / "lab.zip"
    lab.fill(demo=True).manage("backup", backup)
    lost = issued_in(lab)
    lose_database(lab)
    said = lab.manage("restore", backup)
    following = issued_in(lab)
    assert following == f"{lost[:-4]}{count_of(lost) + 1:04d}" and following in said
    lab.manage("verify")

    elsewhere = new_lab(DATABASE_URL=None)
    assert "carry a mark" in elsewhere.manage("restore", backup)
    marked = issued_in(elsewhere)
    assert re.fullmatch(MARKED % count_of(lost), marked)
    # This folder has a tally by now, but has never learnt of the numbers that were lost.
    lose_database(elsewhere)
    assert "carry a mark" in elsewhere.manage("restore", backup)
    assert issued_in(elsewhere)[-7:] not in (marked[-7:], lost[-7:], following[-7:])
    elsewhere.manage("verify")


def test_a_planned_move_states_the_last_number_and_a_wrong_one_restores_nothing(new_lab):
    lab, released = new_lab(), min(KEPT.glob("*.zip"))
    refused = lab.run("restore", released, "--last-number", "42")
    assert refused.returncode == 1 and "Nothing was restored. This does not fit the pattern" in refused.stderr
    year = timezone.localdate().year
    assert f"will be C-{year}-0043." in lab.manage("restore", released, "--last-number", f"C-{year}-0042")
    assert json.loads((lab.data / "certificate.numbers").read_text())["is_complete"]


def restore(known_entries=0, restored_entries=100):
    log_event(None, LabSettings.load(), RESTORE, "Restored.", numbers_at_restore(known_entries, restored_entries))


def test_the_mark_stays_until_the_last_number_is_stated(cast, bench, api):
    client, year = api(cast.manager), cast.today.year
    assert ok(issue(client, bench.calibrate().pk))["number"] == f"C-{year}-0001"
    restore()
    marked = ok(issue(client, bench.calibrate().pk))["number"]
    assert re.fullmatch(MARKED % 2, marked)
    assert get(client, "certificate-numbers/")["restored_at"]
    assert post(api(cast.engineer), "certificate-numbers/", last_number=f"C-{year}-0007").status_code == 403
    for wrong in ("", "7", f"C-{year}-0000", f"C-{year - 1}-0900", f"C-{year + 1}-0007", f"C-{year}-{'9' * 12}"):
        assert "last_number" in post(client, "certificate-numbers/", last_number=wrong).json(), wrong
    stated = ok(post(client, "certificate-numbers/", last_number=f"C-{year}-0007", reason="The sent mail"))
    assert stated == {"next_number": f"C-{year}-0008", "restored_at": None}
    assert ok(issue(client, bench.calibrate().pk))["number"] == f"C-{year}-0008"


def test_the_pages_tell_of_the_mark_and_end_it(cast, bench, api, pages):
    browser, form, year = pages(cast.manager), "/certificates/settings/last-number/", cast.today.year
    ok(issue(api(cast.manager), bench.calibrate().pk))
    restore()
    ok(issue(api(cast.manager), bench.calibrate().pk))
    draft = ok(post(api(cast.manager), "certificates/", calibration=bench.calibrate().pk))
    shown = ("/", f"/certificates/{draft['id']}/", "/certificates/waiting/", "/certificates/settings/")
    assert all("carry a mark" in browser.get(page).text for page in shown)
    assert "does not fit the pattern" in browser.post(form, {"last_number": "1"}).text
    # Nothing had been lost. The count still goes on behind the marked number.
    assert browser.post(form, {"last_number": f"C-{year}-0001"}).status_code == 302
    assert not any("carry a mark" in browser.get(page).text for page in shown)
    assert get(api(cast.auditor), "certificate-numbers/")["next_number"] == f"C-{year}-0003"


def test_a_series_that_begins_after_the_restore_needs_no_mark(cast):
    restore()
    later = date(cast.today.year + 2, 1, 1)
    assert str(next_number("C-{year}-{number}", later)) == f"C-{later.year}-0001"
    assert next_number("C-{number}", later).mark


@pytest.mark.parametrize(
    ("tally", "known_entries", "is_marked"),
    [(True, 120, False), (False, 120, True), (True, 80, True), (None, 120, True), (None, 100, False)],
    ids=["own folder", "folder that never knew", "folder left behind", "no tally", "no tally and nothing since"],
)
def test_only_a_folder_that_saw_everything_vouches_for_the_count(cast, tally, known_entries, is_marked):
    if tally is not None:
        raise_tally({"C-{number}": 9}, is_complete=tally)
    restore(known_entries)
    number = next_number("C-{number}", cast.today)
    assert (number.sequence, bool(number.mark)) == (1 if tally is None else 10, is_marked)


def test_a_database_put_back_by_other_means_goes_on_from_the_tally(cast, bench, api):
    raise_tally({f"C-{cast.today.year}-{{number}}": 41}, is_complete=True)
    assert ok(issue(api(cast.manager), bench.calibrate().pk))["number"].endswith("-0042")


@pytest.mark.parametrize("content", [b"", b"[]", b'{"last": 3}', b"\xff"])
def test_a_damaged_tally_vouches_for_nothing(settings, content):
    settings.AUDIT_HEAD_FILE.with_name("certificate.numbers").write_bytes(content)
    assert read_tally() is None
