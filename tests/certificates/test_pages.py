"""Pages, the REST API and the public verification page."""

import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from certificates.issuing.drafts import prepare_certificate, start_amendment
from certificates.issuing.models import Certificate
from certificates.issuing.services import issue_certificate, withdraw_certificate
from instruments.models import Customer
from labsite.core.files.storage import read_file
from tests.certificates.test_pdf import pages_of
from tests.conftest import PASSWORD


def test_a_manager_issues_from_the_calibrations_page(pages, manager, bench):
    browser, calibration = pages(manager), bench.calibrate()
    assert "Review and issue" in browser.get(calibration.get_absolute_url()).text
    page = browser.post(reverse("certificate-prepare", args=[calibration.pk]), follow=True)
    draft = page.context["record"]
    assert "DRAFT" in pages_of(browser.get(reverse("certificate-pdf", args=[draft.pk])).content)[0]
    issue, sent = reverse("certificate-issue", args=[draft.pk]), {"seen": page.context["seen"]}
    assert "not your password" in browser.post(issue, sent | {"password": "wrong"}).text
    for _click in range(2):
        assert "Issued as C-" in browser.post(issue, sent | {"password": PASSWORD}, follow=True).text
    assert Certificate.objects.get().sequence == 1


def test_a_batch_keeps_its_ticks_after_a_wrong_password(pages, manager, bench):
    browser, (chosen, _other) = pages(manager), (bench.calibrate(), bench.calibrate())
    [row] = [row for row in browser.get("/certificates/waiting/").context["rows"] if row["calibration"] == chosen]
    sent = {"chosen": f"{chosen.pk}:{row['review'].snapshot.fingerprint()}"}
    again = browser.post("/certificates/waiting/", sent | {"password": "wrong"})
    assert [row["calibration"] for row in again.context["rows"] if row["is_ticked"]] == [chosen]
    browser.post("/certificates/waiting/", sent | {"password": PASSWORD})
    assert Certificate.objects.get(stage="issued").calibration == chosen


@pytest.mark.parametrize("action", ["edit", "discard", "issue", "amend", "withdraw"])
def test_an_auditor_changes_nothing(pages, auditor, draft, action):
    browser = pages(auditor)
    assert browser.get(draft.get_absolute_url()).status_code == 200
    assert browser.post(reverse(f"certificate-{action}", args=[draft.pk]), {"password": PASSWORD}).status_code == 403
    assert browser.post("/certificates/waiting/", {"password": PASSWORD}).status_code == 403


def test_the_list_needs_no_more_queries_for_more_rows(pages, cast, bench, issued):
    browser = pages(cast.auditor)

    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert issued.number in browser.get("/certificates/").text
        return len(captured)

    few = queries()
    for _ in range(2):
        prepare_certificate(cast.engineer, bench.calibrate())
    assert queries() == few


def test_the_api_takes_a_certificate_from_draft_to_withdrawal(api, cast, bench):
    engineer, manager = api(cast.engineer), api(cast.manager)
    made = engineer.post("/api/v1/certificates/", {"calibration": bench.calibrate().pk, "with_budget": True})
    assert (made.status_code, made.data["status"], made.data["verification_url"]) == (201, "draft", None)
    path = f"/api/v1/certificates/{made.data['id']}/"
    assert engineer.patch(path, {"second_language": "en"}).status_code == 400
    checklist = manager.get(f"{path}checklist/").data
    assert checklist["faults"] == []
    assert engineer.post(f"{path}issue/", {"password": PASSWORD}).status_code == 403
    assert "password" in manager.post(f"{path}issue/", {"password": "wrong"}).data
    issued = manager.post(f"{path}issue/", {"password": PASSWORD, "seen": checklist["fingerprint"]}).data
    pdf = engineer.get(f"{path}pdf/", HTTP_ACCEPT="application/pdf").content
    assert hashlib.sha256(pdf).hexdigest() == issued["pdf_sha256"]
    assert "Uncertainty budget" in " ".join(pages_of(pdf))
    assert issued["number"] in engineer.get(f"{path}dcc/").text
    assert engineer.patch(path, {"remarks": "x"}).status_code == engineer.delete(path).status_code == 400

    def found(query):
        return engineer.get(f"/api/v1/certificates/?{query}").data["count"]

    assert (found("status=issued"), found("status=draft"), found(f"search={issued['number'].lower()}")) == (1, 0, 1)
    assert manager.post(f"{path}withdraw/", {"password": PASSWORD, "reason": "Wrong"}).data["status"] == "withdrawn"
    assert (found("status=issued"), found("status=withdrawn")) == (0, 1)
    assert engineer.post(f"{path}amend/", {"reason": "Anew"}).data["replaces"] == issued["id"]


def test_the_api_issues_a_batch(api, manager, bench):
    sent = {"password": PASSWORD, "calibrations": [bench.calibrate().pk, bench.draft().pk]}
    done, refused = api(manager).post("/api/v1/certificates/batch/", sent).data
    assert done["number"].endswith("0001") and refused["certificate"] is None and refused["faults"]


def test_a_stranger_learns_the_state_and_nothing_about_the_customer(client, cast, signatory, issued):
    def page(certificate):
        text = client.get(reverse("verification", args=[certificate.verification_key])).text
        assert not any(secret in text for secret in ("Machine Works", "caliper", "SNC1", "Confidential"))
        return text

    assert "Valid." in page(issued)
    Customer.objects.update(address="3 Example Road")
    amendment = start_amendment(cast.engineer, issued, "Confidential")
    assert "No such certificate" in page(amendment) and "Valid." in page(issued)
    amendment = issue_certificate(signatory, amendment)
    assert "Replaced." in page(issued) and amendment.number in page(issued)
    withdraw_certificate(signatory, amendment, "Confidential")
    assert "Withdrawn." in page(amendment)
    assert client.get(f"/verify/{issued.number}/").status_code == 404


def test_a_stranger_checks_a_file(client, issued):
    def verdict(content):
        path = reverse("verification", args=[issued.verification_key])
        return client.post(path, {"file": SimpleUploadedFile("a.pdf", content)}).text

    assert "is the issued one, to the byte" in verdict(read_file(issued.pdf_id))
    assert "is not the issued one" in verdict(read_file(issued.pdf_id) + b"\n")
