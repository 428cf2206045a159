import io
from dataclasses import replace
from itertools import pairwise

import pikepdf
import pytest
from asn1crypto import x509
from cryptography.hazmat.primitives.serialization import Encoding
from django.core.exceptions import ValidationError
from django.utils.translation import trans_real
from pikepdf import pdfa
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext
from pypdf import PdfReader

from certificates.dcc.carrier import carried_dcc
from certificates.engine.snapshot import Item, Party, Snapshot
from certificates.issuing.files import final_files, rendered_pdf, unprintable
from certificates.issuing.keys import self_made_key
from tests.certificates.samples import judged_rows, row, snapshot, table


def pages_of(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def text_of(**fields):
    return " ".join(pages_of(rendered_pdf(snapshot(**fields))))


def test_a_certificate_carries_what_an_assessor_looks_for():
    text = text_of(deviations="Two readings only", supplied_data="Expansion coefficient")
    for words in (
        *(
            "Calibration certificate",
            "1 Example Street",
            "At the laboratory",
            "Example Machine Works",
            "2 Example Road",
        ),
        *("Direct comparison", "Two readings only", "SN7", "Clean", "2026-03-01", "2026-03-03", "2026-03-05"),
        *("only to the item", "about 95 %", "20.3 °C", "NMI-17", "national metrology institute", "Example Manager"),
        *(
            "Permissible error: 0.03 mm",
            "Simple acceptance",
            "did not measure them",
            "EX-0001",
            "End of the certificate",
        ),
    ):
        assert words in text
    assert "Next calibration" not in text and "DRAFT" not in text


def test_every_page_has_the_number_the_count_and_the_table_head():
    pages = pages_of(rendered_pdf(snapshot(rows=200, with_charts=False)))
    assert len(pages) > 4
    for number, page in enumerate(pages, 1):
        assert "C-2026-0042" in page and f"Page {number} of {len(pages)}" in page
        assert ("Nominal value" in page) == ("±30" in page)
    assert sum(page.count("±30") for page in pages) == 200


def test_a_single_result_fits_one_page():
    assert len(pages_of(rendered_pdf(snapshot(rows=1)))) == 1


def test_decimal_signs_stand_in_one_line():
    values, starts = ["-123.4", "5.25", "60.125"], {}
    page = PdfReader(io.BytesIO(rendered_pdf(snapshot(tables=(table(row(value=each) for each in values),))))).pages[0]
    places = [operands for operands, operator in page.get_contents().operations if operator in (b"Tm", b"Tj")]
    for before, shown in pairwise(places):
        if len(shown) == 1 and len(before) == 6:
            starts[shown[0].original_bytes[-3:]] = float(before[4])
    # A digit is 0.636 em wide and a minus 0.838 em, at 8.2 points.
    signs = [starts[b"3.4"] + 8.2 * (3 * 0.636 + 0.838), starts[b".25"] + 8.2 * 0.636, starts[b"125"] + 8.2 * 2 * 0.636]
    assert max(signs) - min(signs) < 0.05


def test_a_draft_is_marked_on_every_page():
    assert all("DRAFT" in page for page in pages_of(rendered_pdf(snapshot(number=""))))


def test_points_outside_the_scope_are_marked():
    text = text_of(tables=(table([row(U="1.2"), row("20", U="3.4", accredited=False)]),), decision_rule=())
    assert "3.4 *" in text and "1.2 *" not in text and "outside the scope" in text


def test_without_a_result_in_scope_nothing_is_claimed():
    text = text_of(accreditation=None, tables=(table([row(accredited=False)]),), decision_rule=())
    assert "accredit" not in text and "17025" not in text and "*" not in text


def test_a_failed_point_that_was_not_measured_again_still_counts():
    rows = [row("10", verdict="fail"), row("20", verdict="fail"), row("10", verdict="pass", stage="left")]
    text = text_of(tables=(table(rows),))
    assert "Pass: 1; Fail: 1" in text and "Before adjustment" in text and "After adjustment" in text


def test_ppm_is_never_printed():
    text = text_of(tables=(table(judged_rows(3), result_unit="ppm", specification="5 ppm + 2ppm of range"),))
    assert "ppm" not in text and "10⁻⁶" in text


def test_users_text_stays_text():
    name = "ТОВ «Ωμέγα» ⌀ 10⁻⁶ <b>&amp;"
    assert name in text_of(customer=Party(name=name))


@pytest.mark.parametrize("letter", ["漢", "\x07", "א"])
def test_a_character_that_cannot_be_printed_is_reported(letter):
    odd = snapshot(item=Item(description=f"Caliper {letter}", asset="1"))
    assert f"U+{ord(letter):04X}" in unprintable(odd)[0]
    with pytest.raises(ValidationError, match="cannot print"):
        rendered_pdf(odd)


def test_the_longest_texts_still_fit():
    long, lines = "W" * 200, "line\n" * 100
    wordy = Party(name=long, address=lines)
    assert "End of the certificate" in text_of(lab=wordy, customer=wordy, remarks="word " * 1000, operator=long)


def test_two_languages_share_one_table_in_the_notation_of_the_first(monkeypatch):
    catalogue = trans_real.translation("uk")._catalog._catalogs[0]
    monkeypatch.setitem(catalogue, "Nominal value", "Номінал")
    text = text_of(languages=("uk", "en"), decision_rule=("Правило", "Rule"))
    for words in ("Номінал Nominal value", "мкм / µm", "03.03.2026", "20,3 °C", "Правило", "Rule", " 7,3 "):
        assert words in text


def test_a_snapshot_survives_storage():
    stored = snapshot(rows=3)
    assert Snapshot.from_json(stored.as_json()) == stored
    assert replace(stored, remarks="x").fingerprint() != stored.fingerprint()


def test_the_issued_file_is_archival_signed_and_carries_its_dcc():
    key = self_made_key("Example")
    files = final_files(snapshot(self_made_key=True), key)
    assert "self-made key" in pages_of(files.pdf)[0]
    assert carried_dcc(files.pdf) == files.dcc
    with pikepdf.open(io.BytesIO(files.pdf)) as document:
        assert document.open_metadata().pdfa_status == "3B"
        assert [each for each in pdfa.check(document, "3b").findings if each.kind == "violation"] == []

    # pikepdf's checker passes over a file with a signature field, so the revision before the signature is checked too.
    unsigned = files.pdf[: files.pdf.rindex(b"%%EOF", 0, files.pdf.index(b"/ByteRange")) + 6]
    with pikepdf.open(io.BytesIO(unsigned)) as document:
        assert list(pdfa.check(document, "3b").findings) == []

    def holds(content):
        [signature] = PdfFileReader(io.BytesIO(content)).embedded_signatures
        assert signature.sig_object["/SubFilter"] == "/ETSI.CAdES.detached"
        trusted = ValidationContext(trust_roots=[x509.Certificate.load(key.certificates[0].public_bytes(Encoding.DER))])
        return validate_pdf_signature(signature, trusted).bottom_line

    assert holds(files.pdf)
    assert not holds(files.pdf.replace(b"Example Calibration", b"Exemple Calibration", 1))
