"""Each test does with SQL what Calchain never would, and expects `verify` to name it."""

import io
from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from certificates.issuing.drafts import prepare_certificate
from certificates.issuing.services import issue_certificate
from certificates.issuing.signatory import Signatory
from instruments.models import Customer, ReadingCorrection
from labsite.core.immutability import drop_triggers, install_triggers
from labsite.core.jobs.running import run_job
from labsite.core.models import Job, LabSettings
from labsite.evidence.integrity import issued as rerunning
from labsite.evidence.integrity.checking import verify
from tests.builders import authorise_manager


@pytest.fixture
def issued(cast, bench, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        authorise_manager(cast)
        return issue_certificate(Signatory(cast.manager), prepare_certificate(cast.engineer, bench.calibrate()))


def behind_the_triggers(statement, *values):
    connection.check_constraints()
    drop_triggers(connection)
    with connection.cursor() as cursor:
        cursor.execute(statement, values or None)
        assert cursor.rowcount
    install_triggers(connection)


def findings():
    return {part.key: " | ".join(part.findings) for part in verify() if part.faults}


def test_ordinary_work_raises_no_alarm(issued, cast):
    lab = LabSettings.load()
    lab.least_tur, lab.rounding = Decimal(4), "up"
    lab.save()
    at = datetime(2026, 3, 4, 5, 6, 7, 891234, ZoneInfo("Europe/Kyiv"))
    ReadingCorrection.objects.create(calibration=issued.calibration, old=1, reason="Typo", by=cast.engineer, at=at)
    Customer.objects.create(name="Gone").delete()
    cast.auditor.set_password("another long password")
    cast.auditor.save()
    call_command("verify", stdout=(printed := io.StringIO()))
    assert "Everything is intact." in printed.getvalue() and " 0 checked" not in printed.getvalue()


def test_an_altered_result_is_named_by_the_trail_and_by_calculating_again(issued):
    behind_the_triggers("UPDATE instruments_result SET expanded = expanded / 2 WHERE document IS NOT NULL")
    found = findings()
    assert found.keys() == {"records", "calculations"}
    assert "was altered: U is" in found["records"]
    assert f"Certificate {issued.number}, point " in found["calculations"]
    with pytest.raises(CommandError, match="not intact"):
        call_command("verify", stdout=io.StringIO())


def test_an_altered_reported_uncertainty_no_longer_fits_its_certificate(issued):
    behind_the_triggers("""UPDATE instruments_result SET "reported_U" = '1.0' WHERE document IS NOT NULL""")
    found = findings()
    assert "not those of its calibration" in found["certificates"]
    assert "does not follow from the calculation" in found["calculations"]


def test_an_engine_that_gives_other_numbers_shows(issued, monkeypatch):
    calculate = rerunning.calculate
    monkeypatch.setattr(rerunning, "calculate", lambda given, **how: calculate(given | {"coverage": {"k": 3}}, **how))
    assert findings().keys() == {"calculations"}


@pytest.mark.parametrize(
    ("snapshot", "said"),
    [("replace(snapshot, 'Example Engineer', 'Another')", "snapshot differs"), ("'{'", "can no longer be read")],
)
def test_an_altered_snapshot_is_named(issued, snapshot, said):
    behind_the_triggers(f"UPDATE certificates_certificate SET snapshot = {snapshot}")
    found = findings()["records"]
    assert issued.number in found and said in found


def test_an_altered_file_is_named_with_its_certificate(issued):
    behind_the_triggers("UPDATE core_storedfile SET content = %s WHERE sha256 = %s", b"%PDF", issued.pdf_id)
    found = findings()
    assert found.keys() == {"files"} and issued.number in found["files"] and issued.pdf_id in found["files"]


def test_a_removed_file_is_named(issued):
    behind_the_triggers("UPDATE certificates_certificate SET dcc_id = NULL")
    assert f"{issued.number}: its DCC is missing" in findings()["certificates"]


def test_a_removed_certificate_is_named(issued):
    behind_the_triggers("DELETE FROM certificates_certificate")
    assert findings() == {"records": f"Certificate “{issued.number}” (id {issued.pk}) was removed."}


def test_a_record_that_was_slipped_in_is_named(issued):
    columns = "version, search_text, name, address, contact, email"
    behind_the_triggers(f"INSERT INTO instruments_customer ({columns}) VALUES (1, '', 'Slipped in', '', '', '')")
    assert "“Slipped in”" in findings()["records"]


def test_a_later_edit_does_not_cover_an_alteration(issued):
    customer = Customer.objects.create(name="First")
    behind_the_triggers("UPDATE instruments_customer SET name = 'Second' WHERE id = %s", customer.pk)
    Customer.objects.filter(pk=customer.pk).update(name="Third")
    assert "name is “Second”, logged as “First”" in findings()["records"]


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("UPDATE core_auditentry SET username = 'other' WHERE id = 3", "Audit entry 3 was altered."),
        ("UPDATE core_auditentry SET after = '{' WHERE id = 3", "Audit entry 3 was altered."),
        ("DELETE FROM core_auditentry WHERE id = (SELECT max(id) FROM core_auditentry)", "are missing"),
    ],
)
def test_an_altered_or_shortened_trail_is_named(issued, statement, said):
    behind_the_triggers(statement)
    assert said in findings()["trail"]


def test_missing_triggers_are_named(issued):
    connection.check_constraints()
    drop_triggers(connection)
    assert "frozen_certificates_certificate_update" in findings()["triggers"]


def test_an_auditor_runs_the_check_from_the_page_and_the_api(issued, pages, api, auditor):
    behind_the_triggers("UPDATE certificates_certificate SET remarks = '<b>x</b>'")
    client = pages(auditor)
    address = client.post("/evidence/verify/").url
    started = api(auditor).post("/api/v1/evidence/verify/")
    assert (started.status_code, started.data["id"]) == (202, Job.objects.get(kind="verification").pk)
    run_job(started.data["id"])
    page = client.get(address).text
    assert "Not intact" in page and issued.number in page and "&lt;b&gt;x" in page
    assert "Not intact" in client.get("/evidence/?search=auditor&sort=owner").text
    assert "Not intact" in client.get("/evidence/?export=csv").text
