"""A certificate's files: the stored ones once it is issued, and a marked preview before."""

from django.core.exceptions import ValidationError
from django.http import HttpResponse

from certificates.engine.snapshot import Snapshot
from certificates.issuing.files import XML, rendered_pdf, unprintable, written_dcc
from certificates.issuing.models import Certificate
from certificates.issuing.snapshots import draft_snapshot
from certificates.issuing.sources import CertificateSources
from labsite.core.files.storage import PDF, download, read_file


def _name(certificate: Certificate) -> str:
    return certificate.number or f"draft-{certificate.calibration.reference}"


def _preview(certificate: Certificate) -> Snapshot:
    snapshot = draft_snapshot(certificate, CertificateSources.load(certificate.calibration_id))
    if faults := unprintable(snapshot):
        raise ValidationError(faults)
    return snapshot


def pdf_download(certificate: Certificate) -> HttpResponse:
    content = read_file(certificate.pdf_id) if certificate.pdf_id else rendered_pdf(_preview(certificate))
    return download(content, f"{_name(certificate)}.pdf", PDF)


def dcc_download(certificate: Certificate) -> HttpResponse:
    content = read_file(certificate.dcc_id) if certificate.dcc_id else written_dcc(_preview(certificate))
    return download(content, f"{_name(certificate)}.xml", XML)
