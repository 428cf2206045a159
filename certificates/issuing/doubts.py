from certificates.issuing.models import Certificate
from instruments.doubts.asking import doubts_about
from instruments.doubts.doubt import Doubt


def doubts_about_certificate(certificate: Certificate) -> list[Doubt]:
    """Its calibration's, less those that are about another certificate or about issuing one."""
    return [
        each
        for each in doubts_about(certificate.calibration)
        if each.certificate in (None, certificate.pk) and (certificate.is_draft or not each.only_before_issue)
    ]
