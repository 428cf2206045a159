"""Two-factor sign-in: time-based codes (RFC 6238), and recovery codes that work once each."""

import base64
import secrets
import time

import pyotp
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _

from labsite.core.accounts.lockout import confirm_password, count_failure, is_locked
from labsite.core.accounts.models import SecondFactor, User
from labsite.core.audit.trail import change, system_change
from labsite.core.lab.models import LabSettings
from labsite.core.roles import ADMINISTRATORS, EVERYONE

STEP_SECONDS = 30
RECOVERY_CODES = 10
# Without the letters and digits that are mistaken for each other on paper.
RECOVERY_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"


def _keyed(purpose: str, text: str) -> bytes:
    """The key is outside the database, and travels with every backup."""
    return salted_hmac(purpose, text, secret=settings.AUDIT_KEY, algorithm="sha256").digest()


def new_seed() -> str:
    return secrets.token_hex(20)


def secret_of(seed: str) -> str:
    """What the authenticator app is given. It is derived, so that the database does not hold it."""
    return base64.b32encode(_keyed("second factor", seed)[:20]).decode()


def app_address(user: User, seed: str) -> str:
    issuer = f"Calchain {LabSettings.load().name[:40]}".replace(":", " ").strip()
    return pyotp.TOTP(secret_of(seed), name=user.username, issuer=issuer).provisioning_uri()


def _plain(code: str) -> str:
    return "".join(code.split()).replace("-", "").lower()


def _step_of(code: str, seed: str, after: int = 0) -> int | None:
    """The time step whose code this is. One step either way allows for clocks (RFC 6238, 5.2)."""
    codes, now = pyotp.HOTP(secret_of(seed)), int(time.time()) // STEP_SECONDS
    steps = (step for step in (now + 1, now, now - 1) if step > after)
    return next((step for step in steps if constant_time_compare(codes.at(step), _plain(code))), None)


def _recovery_digest(code: str) -> str:
    return _keyed("recovery code", _plain(code)).hex()


def _store_with_new_codes(factor: SecondFactor) -> list[str]:
    def group() -> str:
        return "".join(secrets.choice(RECOVERY_LETTERS) for _place in range(5))

    codes = [f"{group()}-{group()}" for _number in range(RECOVERY_CODES)]
    factor.recovery_digests = " ".join(map(_recovery_digest, codes))
    factor.save()
    return codes


def factor_of(account: User) -> SecondFactor | None:
    return SecondFactor.objects.filter(user=account).first()


def switch_on(user: User, seed: str, code: str, password: str) -> list[str]:
    """Returns the recovery codes, which cannot be shown again."""
    confirm_password(user, password)
    with change(user, EVERYONE):
        if factor_of(user):
            raise ValidationError(_("Two-factor sign-in is on already."))
        if (step := _step_of(code, seed)) is None:
            raise ValidationError({"code": _("This is not the app's present code. Check the clock of its device.")})
        return _store_with_new_codes(SecondFactor(user=user, seed=seed, last_step=step))


def renew_recovery_codes(user: User, password: str) -> list[str]:
    confirm_password(user, password)
    with change(user, EVERYONE):
        if not (factor := factor_of(user)):
            raise ValidationError(_("Two-factor sign-in is off."))
        return _store_with_new_codes(factor)


def switch_off(user: User, password: str) -> None:
    confirm_password(user, password)
    with change(user, EVERYONE):
        SecondFactor.objects.filter(user=user).delete()


def reset_second_factor(user: User, account: User, reason: str) -> None:
    """For someone who lost both the device and the recovery codes."""
    with change(user, ADMINISTRATORS, reason=reason):
        if account.pk == user.pk:
            raise ValidationError(_("Switch your own off under Your account, with your password."))
        if not SecondFactor.objects.filter(user=account).delete()[0]:
            raise ValidationError(_("Two-factor sign-in is off."))


def reset_second_factor_on_server(account: User) -> bool:
    with system_change(reason=_("Made on the server's command line")):
        return bool(SecondFactor.objects.filter(user=account).delete()[0])


def _spend(factor: SecondFactor, code: str) -> bool:
    if step := _step_of(code, factor.seed, after=factor.last_step):
        factor.last_step = step
        factor.save(update_fields=["last_step"])
        return True
    digests, typed = factor.recovery_digests.split(), _recovery_digest(code)
    if typed not in digests:
        return False
    factor.recovery_digests = " ".join(digest for digest in digests if digest != typed)
    with change(factor.user, EVERYONE, reason=_("A recovery code was used")):
        factor.save()
    return True


def accepts_code(account: User, code: str, address: str = "") -> bool:
    """Under the write lock, so that requests at the same time can neither share a code nor outrun the lock-out."""
    with system_change():
        if is_locked(account):
            return False
        if (factor := factor_of(account)) and _spend(factor, code):
            return True
        count_failure(account, address)
        return False
