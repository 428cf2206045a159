from certificates.comparisons.models import Comparison, ComparisonPoint, SupportedLine
from certificates.doubts.models import Acceptance, Recomputed
from certificates.impact.models import Affected, Assessment
from certificates.issuing.models import Authorisation, Certificate, CertificateSettings, Revocation
from certificates.nonconformities.models import CorrectiveAction, Decision, Hold, Nonconformity, Notice
from certificates.providers.models import Provider, ProviderEvaluation, RatingScheme

__all__ = [
    "Acceptance",
    "Affected",
    "Assessment",
    "Authorisation",
    "Certificate",
    "CertificateSettings",
    "Comparison",
    "ComparisonPoint",
    "CorrectiveAction",
    "Decision",
    "Hold",
    "Nonconformity",
    "Notice",
    "Provider",
    "ProviderEvaluation",
    "RatingScheme",
    "Recomputed",
    "Revocation",
    "SupportedLine",
]
