"""What a lab sets up before it issues: the letterhead, the signing key, and who may sign."""

import io
from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from certificates.issuing.keys import SigningKey, read_bundle, self_made_key, store_key
from certificates.issuing.models import Authorisation, CertificateSettings
from labsite.core.audit.trail import change, log_event
from labsite.core.files.storage import store_file
from labsite.core.models import LabSettings, User
from labsite.core.roles import ADMINISTRATORS, MANAGERS

AUTHORISERS = (*MANAGERS, *ADMINISTRATORS)
PICTURES = ("logo", "mark")
MOST_PIXELS = 30_000_000
# Over 400 dots per inch at the size it is printed. Every certificate carries the picture, so more is waste.
KEPT_SIDE = 700


def _printable_picture(name: str, content: bytes) -> bytes:
    """As RGB on white, which PDF/A takes whatever colours and transparency the upload had."""
    from PIL import Image, ImageOps

    try:
        with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise ValidationError({name: _("Choose a PNG or JPEG picture of at most 30 megapixels.")}) from None
    picture.thumbnail((KEPT_SIDE, KEPT_SIDE))
    saved = io.BytesIO()
    Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB").save(saved, "PNG")
    return saved.getvalue()


def save_certificate_settings(
    user: User, settings: CertificateSettings, pictures: Mapping[str, bytes | None] | None = None, reason: str = ""
) -> CertificateSettings:
    """`pictures` may hold "logo" and "mark"; None removes one."""
    user.require(ADMINISTRATORS)
    prepared = {
        name: None if content is None else _printable_picture(name, content)
        for name, content in (pictures or {}).items()
    }
    with change(user, ADMINISTRATORS, reason=reason):
        settings.full_clean(exclude=PICTURES)
        for name, content in prepared.items():
            setattr(settings, f"{name}_id", content and store_file(content))
        settings.save()
        return settings


def _install(user: User, key: SigningKey) -> SigningKey:
    with change(user, ADMINISTRATORS):
        log_event(user, CertificateSettings.load(), "change key", f"{key.subject} (SHA-256 {key.fingerprint})")
        store_key(key)
        return key


def install_signing_key(user: User, bundle: bytes, password: str) -> SigningKey:
    """The trail names the key's public certificate, and nothing secret."""
    user.require(ADMINISTRATORS)
    return _install(user, read_bundle(bundle, password))


def use_self_made_key(user: User) -> SigningKey:
    return _install(user, self_made_key(LabSettings.load().name))


def save_authorisation(user: User, authorisation: Authorisation, reason: str = "") -> Authorisation:
    with change(user, AUTHORISERS, reason=reason):
        authorisation.full_clean()
        # One who has lost the role can still have an authorisation ended.
        if not Authorisation.objects.filter(
            pk=authorisation.pk, user=authorisation.user, activity=authorisation.activity
        ).exists():
            if authorisation.activity == Authorisation.Activity.ISSUE and not authorisation.user.is_manager:
                raise ValidationError({"user": _("Only a quality manager issues certificates.")})
            if authorisation.activity == Authorisation.Activity.CALIBRATE and not authorisation.user.is_engineer:
                raise ValidationError({"user": _("Only an engineer calibrates.")})
        authorisation.save()
        return authorisation
