"""Makes a rendered certificate PDF/A-3 with its DCC attached, and signs it. The signature comes last."""

import io
import warnings

import pikepdf
from asn1crypto import x509
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.serialization import Encoding
from pikepdf import pdfa

from certificates.issuing.keys import SigningKey

with warnings.catch_warnings():
    # pyHanko imports DSA, which no key here uses.
    warnings.filterwarnings("ignore", "DSA is deprecated")
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers
    from pyhanko_certvalidator.registry import SimpleCertificateStore

# Room for the signature beside the key's certificates, in hex digits. Without it pyHanko signs twice, to measure.
_SIGNATURE_ROOM = 8192


class _ArchivalWriter(IncrementalPdfFileWriter):
    def ensure_output_version(self, version: tuple[int, int]) -> None:
        """For an ECDSA key pyHanko would declare PDF 2.0, which PDF/A-3 forbids."""
        super().ensure_output_version(min(version, (1, 7)))  # type: ignore[no-untyped-call]


class _Signer(signers.Signer):
    """Signs with the key that is loaded already. pyHanko's own signer would load and check it again each time."""

    def __init__(self, key: SigningKey) -> None:
        chain = [x509.Certificate.load(each.public_bytes(Encoding.DER)) for each in key.certificates]
        registry = SimpleCertificateStore.from_certs(chain)  # type: ignore[no-untyped-call]
        super().__init__(signing_cert=chain[0], cert_registry=registry)
        self.private = key.private

    async def async_sign_raw(self, data: bytes, digest_algorithm: str, dry_run: bool = False) -> bytes:
        if isinstance(self.private, rsa.RSAPrivateKey):
            return self.private.sign(data, padding.PKCS1v15(), SHA256())
        return self.private.sign(data, ec.ECDSA(SHA256()))


def archival(rendered: bytes, dcc: bytes, dcc_name: str) -> bytes:
    """pikepdf checks what it wrote against PDF/A-3b, and raises if that fails."""
    with pikepdf.open(io.BytesIO(rendered)) as document:
        for page in document.pages:
            if "/Trans" in page:
                del page["/Trans"]
        document.attachments[dcc_name] = pikepdf.AttachedFileSpec(
            document,
            dcc,
            description="Digital calibration certificate (DCC)",
            filename=dcc_name,
            mime_type="text/xml",
            mod_date=str(document.docinfo["/CreationDate"]),
            relationship=pikepdf.Name.Alternative,
        )
        document.Root.AF = pikepdf.Array([document.attachments[dcc_name].obj])
        content = io.BytesIO()
        pdfa.save(document, content, "3b")
    return content.getvalue()


def signed(content: bytes, key: SigningKey, authorised_by: str) -> bytes:
    """PAdES B-B. No time-stamp authority is asked, so signing needs no network."""
    metadata = signers.PdfSignatureMetadata(
        field_name="Authorisation", name=authorised_by, subfilter=fields.SigSeedSubFilter.PADES, md_algorithm="sha256"
    )
    signer, writer = _Signer(key), _ArchivalWriter(io.BytesIO(content))
    room = _SIGNATURE_ROOM + 4 * sum(len(each.dump()) for each in signer.cert_registry)
    result: io.BytesIO = signers.sign_pdf(writer, metadata, signer, bytes_reserved=room)
    return result.getvalue()
