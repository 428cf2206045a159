import secrets

from django.contrib.auth.hashers import make_password
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _

from labsite.core.accounts.lockout import unlock
from labsite.core.accounts.models import ApiToken, User
from labsite.core.audit.trail import change, log_event, system_change
from labsite.core.lab.models import LabSettings
from labsite.core.roles import ADMINISTRATORS, EVERYONE, STAFF, Roles

# No person can take this name, as user names have no brackets.
COMMAND_LINE = "(command line)"


def set_password(account: User, password: str) -> None:
    try:
        validate_password(password, account)
    except ValidationError as error:
        raise ValidationError({"password": error.messages}) from error
    account.set_password(password)


def _store(account: User, password: str) -> User:
    if password or not account.password:
        set_password(account, password)
    account.full_clean()
    if not account.roles:
        raise ValidationError(_("Give the user at least one role."))
    account.save()
    return account


def save_user(user: User, account: User, password: str = "", reason: str = "") -> User:
    with change(user, ADMINISTRATORS, reason=reason):
        _store(account, password)
        if not User.objects.filter(is_administrator=True, is_active=True, expires_on=None).exists():
            raise ValidationError(_("The lab needs one active administrator whose account does not expire."))
        return account


def change_own_password(user: User, password: str) -> None:
    with change(user, EVERYONE, "change password"):
        set_password(user, password)
        user.save()


def choose_language(user: User, language: str) -> None:
    with change(user, EVERYONE):
        account = User.objects.get(pk=user.pk)
        if account.language != language:
            account.language = language
            account.save()


def unlock_user(user: User, account: User) -> None:
    with change(user, ADMINISTRATORS):
        unlock(account)
        log_event(user, account, "unlock")


def _new_token(account: User, name: str) -> str:
    key = secrets.token_hex(24)
    token = ApiToken(user=account, name=name, digest=ApiToken.digest_of(key))
    token.full_clean()
    token.save()
    return key


def create_token(user: User, name: str) -> str:
    with change(user, STAFF):
        return _new_token(user, name)


def create_token_on_server(account: User) -> str:
    with system_change(reason=_("Made on the server's command line")):
        return _new_token(account, _("Command line"))


def revoke_token(user: User, token: ApiToken) -> None:
    with change(user, EVERYONE if token.user_id == user.pk else ADMINISTRATORS, "revoke"):
        token.revoked_at = token.revoked_at or timezone.now()
        token.save()


def command_line_user(roles: Roles) -> User:
    """Stands in records for whoever runs a command on the server. Only this copy has the roles: never save it."""
    with system_change():
        unusable = {"name": "Command line", "password": make_password(None), "is_active": False}
        account = User.objects.get_or_create(username=COMMAND_LINE, defaults=unusable)[0]
    account.is_active = True
    for role in roles:
        setattr(account, f"is_{role.value}", True)
    return account


def lab_has_people() -> bool:
    return User.objects.exclude(username=COMMAND_LINE).exists()


def _setup_key() -> str:
    return salted_hmac("first-run set-up", "", algorithm="sha256").hexdigest()[:40]


def setup_path() -> str | None:
    """The link that sets up an empty lab. It stops working with the first user."""
    return None if lab_has_people() else reverse("setup", args=[_setup_key()])


def may_set_up(key: str) -> bool:
    return constant_time_compare(key, _setup_key()) and not lab_has_people()


def set_up_lab(key: str, lab_name: str, account: User, password: str) -> User:
    with system_change("set up"):
        if not may_set_up(key):
            raise PermissionDenied(_("This set-up link has been used already."))
        lab = LabSettings.load()
        lab.name = lab_name
        lab.save()
        account.is_administrator = True
        return _store(account, password)
