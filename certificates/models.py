from certificates.issuing.models import Authorisation, Certificate, CertificateSettings, Revocation

__all__ = ["Authorisation", "Certificate", "CertificateSettings", "Revocation"]
