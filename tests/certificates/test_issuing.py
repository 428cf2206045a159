from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import DatabaseError, transaction

from certificates.issuing import services
from certificates.issuing.checklist import Review
from certificates.issuing.drafts import discard_draft, prepare_certificate, save_draft, start_amendment
from certificates.issuing.models import Certificate, CertificateSettings, Revocation
from certificates.issuing.selection import overtaken, waiting
from certificates.issuing.services import issue_batch, issue_certificate, withdraw_certificate
from certificates.issuing.signatory import Signatory, confirm_identity
from instruments.calibrations.services import complete_calibration, save_calibration, start_correction
from instruments.calibrations.sheets import sheet_of
from instruments.models import Customer, Instrument
from labsite.core.accounts.lockout import is_locked
from labsite.core.files.storage import read_file
from labsite.core.models import LabSettings
from tests.certificates.test_pdf import pages_of
from tests.conftest import PASSWORD


def text_of(certificate):
    return " ".join(pages_of(read_file(certificate.pdf_id)))


def corrected(cast, calibration):
    correction = start_correction(cast.engineer, calibration, "A reading was mistyped")
    sheet = sheet_of(correction)
    sheet[0]["points"][0]["readings"] = {"l_ix": ["30.01"] * 3}
    return complete_calibration(cast.engineer, save_calibration(cast.engineer, correction, sheet))


def test_a_certificate_prints_the_reported_results_and_the_standard(cast, issued):
    assert issued.number == f"C-{cast.today.year}-0001"
    text = text_of(issued)
    for result, row in zip(issued.calibration.results.all(), issued.content.rows, strict=True):
        point = f"{result.point.nominal} {row.reference} {row.indication}"
        assert f"{point} {result.reported_value.replace('-', '−')} {result.reported_U} 2.00" in text
    assert issued.calibration.standarduses.get().source.certificate_number in text
    assert issued.verification_url in text


def test_an_issued_certificate_owns_its_data_and_cannot_change(engineer, issued):
    Customer.objects.update(name="Renamed")
    assert Certificate.objects.get().content.customer.name == "Example Machine Works"
    with pytest.raises(ValidationError, match="never changes"):
        save_draft(engineer, issued)
    for attempt in (lambda: Certificate._base_manager.update(number="X"), issued.delete):
        with pytest.raises(DatabaseError, match="final"), transaction.atomic():
            attempt()


def test_numbers_have_no_gap_after_a_discarded_draft_or_a_failure(cast, bench, signatory, issued, monkeypatch):
    discard_draft(cast.engineer, prepare_certificate(cast.engineer, bench.calibrate()))
    draft = prepare_certificate(cast.engineer, bench.calibrate())
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(services, "store_file", lambda content: 1 / 0)
        issue_certificate(signatory, draft)
    assert issue_certificate(signatory, draft).sequence == 2


def test_a_number_taken_while_rendering_is_not_printed(cast, bench, signatory, draft, monkeypatch):
    rival, render = prepare_certificate(cast.engineer, bench.calibrate()), services.final_files

    def overtake(snapshot, key):
        monkeypatch.undo()
        issue_certificate(signatory, rival)
        return render(snapshot, key)

    monkeypatch.setattr(services, "final_files", overtake)
    issued = issue_certificate(signatory, draft)
    assert issued.number.endswith("0002") and issued.number in text_of(issued)
    assert f"{cast.today.year}-0001" not in text_of(issued)


def test_numbers_follow_the_labs_pattern_and_can_go_on_from_an_earlier_register(signatory, draft):
    LabSettings.objects.update(certificate_pattern="К/{number}")
    CertificateSettings(pk=1, first_number=4711).save()
    assert issue_certificate(signatory, draft).number == "К/4711"


def test_issuing_twice_gives_one_certificate(cast, signatory, draft, issued):
    for again in (
        lambda: issue_certificate(signatory, draft),
        lambda: prepare_certificate(cast.manager, draft.calibration),
    ):
        with pytest.raises(ValidationError, match=issued.number):
            again()


def test_only_a_manager_issues(engineer, draft):
    with pytest.raises(PermissionDenied):
        issue_certificate(Signatory(engineer), draft)


def test_nobody_signs_what_changed_after_they_saw_it(manager, signatory, draft):
    seen = Review.of(draft, manager).snapshot.fingerprint()
    Instrument.objects.filter(pk=draft.calibration.instrument_id).update(serial="Other")
    with pytest.raises(ValidationError, match="changed since you opened it"):
        issue_certificate(signatory, draft, seen)


def test_wrong_passwords_lock_the_account(manager):
    for _ in range(4):
        with pytest.raises(ValidationError, match="not your password"):
            confirm_identity(manager, "wrong")
    for password in ("wrong", PASSWORD):
        with pytest.raises(ValidationError, match="locked"):
            confirm_identity(manager, password)
    assert is_locked(manager)


def test_a_due_date_is_printed_only_where_the_customer_agreed(manager, draft):
    assert draft.calibration.due_on and not Review.of(draft, manager).snapshot.due_on
    Instrument.objects.filter(pk=draft.calibration.instrument_id).update(interval_agreed=True)
    assert Review.of(draft, manager).snapshot.due_on == draft.calibration.due_on.isoformat()


def test_an_amendment_names_what_it_replaces_what_changed_and_why(cast, signatory, issued):
    before = read_file(issued.pdf_id)
    correction = corrected(cast, issued.calibration)
    assert list(overtaken()) == [issued]
    amendment = issue_certificate(signatory, prepare_certificate(cast.engineer, correction))
    [change] = amendment.content.amendment.changes
    assert (change.subject, change.place) == ("result", "30 mm")
    for words in (f"replaces certificate {issued.number}", "A reading was mistyped", change.old, change.new):
        assert words in text_of(amendment)
    old = Certificate.objects.get(pk=issued.pk)
    assert (old.status, old.revocation.replacement, read_file(old.pdf_id)) == ("replaced", amendment, before)
    assert not overtaken()
    with pytest.raises(ValidationError, match="latest"):
        start_amendment(cast.engineer, old, "Again")


def test_an_amendment_that_changes_nothing_is_refused(engineer, signatory, issued):
    with pytest.raises(ValidationError, match="Nothing differs"):
        issue_certificate(signatory, start_amendment(engineer, issued, "No reason"))
    assert Certificate.objects.get(pk=issued.pk).status == "issued"


def test_a_draft_moves_to_the_correction_of_its_calibration(cast, signatory, draft):
    correction = corrected(cast, draft.calibration)
    with pytest.raises(ValidationError, match="has been corrected"):
        issue_certificate(signatory, draft)
    moved = prepare_certificate(cast.engineer, correction)
    assert (moved.pk, issue_certificate(signatory, moved).calibration) == (draft.pk, correction)


def test_withdrawal_needs_a_reason_and_is_final(signatory, issued):
    with pytest.raises(ValidationError, match="reason"):
        withdraw_certificate(signatory, issued, " ")
    assert withdraw_certificate(signatory, issued, "Wrong item").status == "withdrawn"
    with pytest.raises(ValidationError, match="in force"):
        withdraw_certificate(signatory, issued, "Again")
    with pytest.raises(DatabaseError, match="final"), transaction.atomic():
        Revocation.objects.all().delete()


def test_a_batch_issues_what_it_can_and_says_why_not_the_rest(cast, bench, signatory):
    calibrations = [bench.calibrate(), bench.calibrate(item=bench.item(serial="漢")), bench.calibrate()]
    bench.calibrate(day=cast.today - timedelta(days=100))
    assert set(waiting()) == set(calibrations)
    first, refused, last = issue_batch(signatory, dict.fromkeys(calibrations, ""))
    assert (first.certificate.sequence, last.certificate.sequence) == (1, 2)
    assert "U+6F22" in refused.faults[0]
    assert list(waiting()) == [calibrations[1]]
