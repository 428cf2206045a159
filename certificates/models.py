from certificates.issuing.models import Authorisation, Certificate, CertificateSettings, Revocation
from certificates.quality.comparisons.models import Comparison, ComparisonPoint, SupportedLine
from certificates.quality.doubts.models import Acceptance, Recomputed
from certificates.quality.impact.models import Affected, Assessment
from certificates.quality.nonconformities.models import CorrectiveAction, Decision, Hold, Nonconformity, Notice
from certificates.quality.providers.models import Provider, ProviderEvaluation, RatingScheme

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
