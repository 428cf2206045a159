from certificates.issuing.drafts import prepare_certificate, start_amendment
from certificates.issuing.services import issue_certificate
from instruments.calibrations.ranges.statements import AskedRange, choose_statement
from labsite.core.files.storage import read_file
from tests.certificates.test_pdf import pages_of


def test_the_chosen_form_is_printed_and_a_later_one_needs_an_amendment(cast, bench, signatory, pages):
    calibration = bench.calibrate()
    first = choose_statement(cast.engineer, calibration.sections.get(), "mean_added", AskedRange())
    issued = issue_certificate(signatory, prepare_certificate(cast.engineer, calibration))
    second = choose_statement(cast.engineer, calibration.sections.get(), "line", AskedRange(), "The customer corrects")
    assert first.text in " ".join(" ".join(pages_of(read_file(issued.pdf_id))).split())
    assert first.text in read_file(issued.dcc_id).decode()
    assert first.text in pages(cast.auditor).get(issued.get_absolute_url()).text
    amended = issue_certificate(signatory, start_amendment(cast.engineer, issued, "Another form was asked for"))
    (change,) = amended.content.amendment.changes
    assert (change.subject, change.old, change.new) == ("over_range", first.text, second.text)
