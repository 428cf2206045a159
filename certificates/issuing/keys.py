"""The lab's signing key. It is a file in the data folder, and never enters the database, a page or a log."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from filelock import FileLock

SELF_MADE = "Self-made key, not certified by any authority"
MAX_BUNDLE_BYTES = 100_000
LEAST_RSA_BITS = 2048


@dataclass(frozen=True)
class SigningKey:
    private: ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey = field(repr=False)
    # The key's own certificate, then those that vouch for it.
    certificates: tuple[x509.Certificate, ...]

    @property
    def subject(self) -> str:
        return ", ".join(str(part.value) for part in self.certificates[0].subject)

    @property
    def issuer(self) -> str:
        return ", ".join(str(part.value) for part in self.certificates[0].issuer)

    @property
    def is_self_made(self) -> bool:
        """Also true of an uploaded key that vouches for itself."""
        return self.certificates[0].subject == self.certificates[0].issuer

    @property
    def fingerprint(self) -> str:
        return self.certificates[0].fingerprint(hashes.SHA256()).hex()

    @property
    def valid_until(self) -> datetime:
        return self.certificates[0].not_valid_after_utc

    @property
    def is_in_date(self) -> bool:
        return self.certificates[0].not_valid_before_utc <= datetime.now(UTC) <= self.valid_until


def key_file() -> Path:
    return Path(settings.DATA_FOLDER) / "signing.key"


@lru_cache(maxsize=1)
def _parsed(pem: bytes) -> SigningKey:
    # The key was checked before it was stored, and checking takes longer than rendering a certificate.
    private = serialization.load_pem_private_key(pem, None, unsafe_skip_rsa_key_validation=True)
    assert isinstance(private, ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey)
    return SigningKey(private, tuple(x509.load_pem_x509_certificates(pem)))


def stored_key() -> SigningKey | None:
    if not key_file().exists():
        return None
    try:
        return _parsed(key_file().read_bytes())
    except (ValueError, TypeError):
        raise ValidationError(_("The signing key's file is damaged. Restore it, or upload the key again.")) from None


def store_key(key: SigningKey) -> None:
    pem = serialization.Encoding.PEM
    private = key.private.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    with FileLock(f"{key_file()}.lock", is_singleton=True):
        unfinished = key_file().with_suffix(".new")
        unfinished.touch(mode=0o600)
        unfinished.write_bytes(private + b"".join(each.public_bytes(pem) for each in key.certificates))
        unfinished.replace(key_file())


def signing_key(lab_name: str) -> SigningKey:
    """The stored key, or on first use a self-made one. The lock keeps processes that start together on one key."""
    with FileLock(f"{key_file()}.lock", is_singleton=True):
        if (key := stored_key()) is None:
            store_key(key := self_made_key(lab_name))
        return key


def self_made_key(lab_name: str) -> SigningKey:
    private, now = rsa.generate_private_key(65537, 3072), datetime.now(UTC)
    owner = x509.NameAttribute(x509.NameOID.ORGANIZATION_NAME, lab_name[:64] or "Calchain")
    name = x509.Name([owner, x509.NameAttribute(x509.NameOID.COMMON_NAME, SELF_MADE)])
    for_signing_only = x509.KeyUsage(True, True, False, False, False, False, False, False, False)
    certificate = (
        x509.CertificateBuilder(name, name, private.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + timedelta(days=20 * 365))
        .add_extension(for_signing_only, critical=True)
        .sign(private, hashes.SHA256())
    )
    return SigningKey(private, (certificate,))


def read_bundle(content: bytes, password: str) -> SigningKey:
    """A PKCS#12 file (.p12, .pfx), as certification authorities hand them out."""

    def refusal(cause: str) -> ValidationError:
        return ValidationError({"file": cause})

    if len(content) > MAX_BUNDLE_BYTES:
        raise refusal(_("This file is too large to be a key."))
    try:
        private, certificate, others = pkcs12.load_key_and_certificates(content, password.encode() or None)
    except (ValueError, UnsupportedAlgorithm):
        raise refusal(_("The password is wrong, or this is not a PKCS#12 file (.p12, .pfx).")) from None
    if private is None or certificate is None:
        raise refusal(_("The file must hold both the private key and its certificate."))
    if not isinstance(private, ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey):
        raise refusal(_("Only RSA and ECDSA keys can sign certificates."))
    if isinstance(private, rsa.RSAPrivateKey) and private.key_size < LEAST_RSA_BITS:
        raise refusal(_("An RSA key needs at least %(bits)d bits.") % {"bits": LEAST_RSA_BITS})
    for usage in (each.value for each in certificate.extensions if isinstance(each.value, x509.KeyUsage)):
        if not (usage.digital_signature or usage.content_commitment):
            raise refusal(_("The key's certificate does not allow signing."))
    key = SigningKey(private, (certificate, *others))
    if not key.is_in_date:
        raise refusal(_("The key's certificate has expired or is not valid yet."))
    return key
