"""The letterhead and the signing key."""

import io
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext
from pypdf import PdfReader

from certificates.issuing.keys import key_file, stored_key
from certificates.issuing.services import issue_certificate
from labsite.core.files.storage import read_file
from labsite.core.models import AuditEntry

SECRET = "the bundle's password"


@pytest.fixture(autouse=True)
def own_data_folder(settings, tmp_path):
    settings.DATA_FOLDER = tmp_path


def bundle(days_left=30):
    """A key that an invented authority has certified."""
    key, authority, now = (
        ec.generate_private_key(ec.SECP256R1()),
        ec.generate_private_key(ec.SECP256R1()),
        datetime.now(UTC),
    )
    issuer, subject = (x509.Name.from_rfc4514_string(f"CN={name}") for name in ("Example CA", "Example Seal"))
    builder = x509.CertificateBuilder(
        issuer, subject, key.public_key(), 1, now - timedelta(days=60), now + timedelta(days=days_left)
    )
    locked = serialization.BestAvailableEncryption(SECRET.encode())
    return SimpleUploadedFile(
        "key.p12", pkcs12.serialize_key_and_certificates(b"", key, builder.sign(authority, hashes.SHA256()), [], locked)
    )


def test_an_uploaded_key_signs_and_shows_nowhere(pages, api, manager, signatory, draft):
    page = pages(manager).post("/certificates/settings/key/", {"file": bundle(), "password": SECRET}, follow=True)
    assert "Example Seal" in page.text and key_file().stat().st_mode & 0o077 == 0
    issued = issue_certificate(signatory, draft)
    reader = PdfFileReader(io.BytesIO(read_file(issued.pdf_id)))
    status = validate_pdf_signature(reader.embedded_signatures[0], ValidationContext(trust_roots=[]))
    assert status.intact and status.valid and "Example Seal" in status.signing_cert.subject.human_friendly
    assert reader.input_version <= (1, 7) and not issued.content.self_made_key
    shown = (
        page.text
        + api(manager).get("/api/v1/signing-key/").text
        + repr([list(AuditEntry.objects.values()), stored_key()])
    )
    assert SECRET not in shown and key_file().read_text().splitlines()[2] not in shown
    assert "Example Seal" in AuditEntry.objects.get(action="change key").reason


@pytest.mark.parametrize(
    ("days_left", "password", "cause"), [(30, "wrong", "password is wrong"), (-1, SECRET, "expired")]
)
def test_a_key_that_cannot_sign_is_refused(api, manager, days_left, password, cause):
    answer = api(manager).post("/api/v1/signing-key/", {"file": bundle(days_left), "password": password}, "multipart")
    assert cause in answer.data["file"][0] and stored_key() is None


def test_only_an_administrator_changes_the_key(pages, api, engineer):
    assert pages(engineer).post("/certificates/settings/key/reset/").status_code == 403
    assert api(engineer).delete("/api/v1/signing-key/").status_code == 403


def test_a_logo_in_any_colours_is_printed_and_the_mark_only_with_a_claim(pages, manager, signatory, draft):
    def send(content):
        pictures = {name: SimpleUploadedFile("a.jpg", content) for name in ("logo_file", "mark_file")}
        return pages(manager).post("/certificates/settings/edit/", {"language": "en", "first_number": 1} | pictures)

    assert "Choose a PNG or JPEG" in send(b"<svg/>").text
    picture = io.BytesIO()
    Image.new("CMYK", (3000, 40)).save(picture, "JPEG")
    assert send(picture.getvalue()).status_code == 302
    issued = issue_certificate(signatory, draft)
    first_page = PdfReader(io.BytesIO(read_file(issued.pdf_id))).pages[0]
    drawn = [operands[0] for operands, operator in first_page.get_contents().operations if operator == b"Do"]
    assert issued.content.accreditation is None
    assert sum(first_page["/Resources"]["/XObject"][name]["/Subtype"] == "/Image" for name in drawn) == 1
