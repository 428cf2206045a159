"""A forgotten password, replaced through a link sent by e-mail."""

import logging

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import PermissionDenied
from django.core.mail import send_mail
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from labsite.core.accounts.lockout import unlock
from labsite.core.accounts.models import User
from labsite.core.accounts.services import set_password
from labsite.core.accounts.two_factor import factor_of
from labsite.core.audit.trail import change
from labsite.core.jobs.broker import BROKER_ERRORS
from labsite.core.jobs.celery_app import app
from labsite.core.limits.rates import seconds_to_wait
from labsite.core.roles import EVERYONE
from labsite.core.search import fold

logger = logging.getLogger(__name__)


def ask_for_reset(typed: str) -> None:
    """A worker looks the account up, so that not even the time of the answer tells whether there is one."""
    arguments = [typed, translation.get_language()]
    if settings.USE_BROKER:
        try:
            app.send_task("labsite.core.tasks.send_reset_links", arguments, expires=settings.PASSWORD_RESET_TIMEOUT)
            return
        except BROKER_ERRORS as error:
            logger.warning("The broker is down, so the web server sends a reset link itself: %s", error)
    send_reset_links(*arguments)


def send_reset_links(typed: str, language: str) -> None:
    """`typed` is a user name, or an e-mail address, which several accounts may share."""
    for account in User.objects.filter(search_text__contains=fold(typed)).exclude(email=""):
        is_meant = fold(typed) in (fold(account.username), fold(account.email)) and account.holds(EVERYONE)
        if is_meant and not seconds_to_wait("reset mails", account.pk):
            with translation.override(account.language or language):
                _send_link(account)


def _send_link(account: User) -> None:
    path = reverse("password-reset-link", args=[account.pk, default_token_generator.make_token(account)])
    text = _(
        "Someone asked to reset the password of the Calchain account “%(username)s”.\n\n"
        "Choose a new one here. The link works once, within an hour.\n%(link)s\n\n"
        "If it was not you, do nothing: your password stays as it is.\n"
    ) % {"username": account.username, "link": settings.SITE_URL + path}
    try:
        send_mail(_("Reset your Calchain password"), text, None, [account.email])
    except OSError as error:
        logger.error("The reset link for %s could not be sent: %s", account.username, error)


def account_to_reset(pk: int, key: str) -> User | None:
    """The key is void once the password or the e-mail address changes, or the user signs in."""
    account = User.objects.filter(pk=pk).first()
    is_good = account and account.holds(EVERYONE) and default_token_generator.check_token(account, key)
    return account if is_good else None


def reset_password(account: User, key: str, password: str) -> None:
    """Ends the account's sessions, and signs nobody in: a second factor is still asked for."""
    with change(account, EVERYONE, "change password", _("Through a link sent by e-mail")):
        if not (stored := account_to_reset(account.pk, key)):
            raise PermissionDenied(_("This link has expired or has been used."))
        set_password(stored, password)
        stored.save()
        # Otherwise whoever reads the mailbox could buy further guesses at the code.
        if not factor_of(stored):
            unlock(stored)
