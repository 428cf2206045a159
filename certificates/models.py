from certificates.comparisons.models import Comparison, ComparisonPoint, SupportedLine
from certificates.impact.models import Affected, Assessment
from certificates.issuing.models import Authorisation, Certificate, CertificateSettings, Revocation
from certificates.nonconformities.models import Decision, Nonconformity, Notice
from certificates.providers.models import Provider, ProviderEvaluation, RatingScheme

__all__ = [
    "Affected",
    "Assessment",
    "Authorisation",
    "Certificate",
    "CertificateSettings",
    "Comparison",
    "ComparisonPoint",
    "Decision",
    "Nonconformity",
    "Notice",
    "Provider",
    "ProviderEvaluation",
    "RatingScheme",
    "Revocation",
    "SupportedLine",
]
