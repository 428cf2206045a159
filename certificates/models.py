from certificates.impact.models import Affected, Assessment
from certificates.issuing.models import Authorisation, Certificate, CertificateSettings, Revocation
from certificates.nonconformities.models import Decision, Nonconformity, Notice

__all__ = [
    "Affected",
    "Assessment",
    "Authorisation",
    "Certificate",
    "CertificateSettings",
    "Decision",
    "Nonconformity",
    "Notice",
    "Revocation",
]
