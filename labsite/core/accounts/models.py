import hashlib
from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import PermissionDenied
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labsite.core.addresses import WithPage
from labsite.core.lab.models import lab_today
from labsite.core.languages.choices import languages
from labsite.core.records import Record, RecordQuerySet, SearchableRecord
from labsite.core.roles import Role, Roles


class UserManager(BaseUserManager["User"]):
    def get_queryset(self) -> RecordQuerySet["User"]:
        return RecordQuerySet(self.model, using=self._db)


class User(WithPage, SearchableRecord, AbstractBaseUser):
    USERNAME_FIELD = "username"
    searched_fields = ("username", "name", "email")
    unlogged_fields = ("last_login",)
    secret_fields = ("password",)
    url_name = "user"

    username = models.CharField(_("user name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(_("full name"), max_length=200, help_text=_("As printed on certificates."))
    email = models.EmailField(_("e-mail"), blank=True, help_text=_("Reminders and password reset links are sent here."))
    language = models.CharField(
        _("language"),
        max_length=10,
        choices=languages,
        blank=True,
        help_text=_("Of pages and mails. Empty: as the browser asks."),
    )
    is_engineer = models.BooleanField(_("engineer"), default=False, help_text=_("Drafts budgets and calibrates."))
    is_manager = models.BooleanField(_("quality manager"), default=False, help_text=_("Approves and issues."))
    is_auditor = models.BooleanField(_("auditor"), default=False, help_text=_("Reads and exports everything."))
    is_administrator = models.BooleanField(
        _("administrator"), default=False, help_text=_("Manages users and the lab's settings.")
    )
    is_active = models.BooleanField(_("active"), default=True, help_text=_("Switch off instead of deleting."))
    expires_on = models.DateField(
        _("last day of access"), null=True, blank=True, help_text=_("For a visiting assessor, for example.")
    )

    objects: ClassVar[UserManager] = UserManager()  # type: ignore[assignment]

    class Meta:
        ordering = ["username"]
        verbose_name = _("user")
        verbose_name_plural = _("users")

    def __str__(self) -> str:
        return self.name or self.username

    @property
    def roles(self) -> list[Role]:
        return [role for role in Role if getattr(self, f"is_{role.value}")]

    @property
    def role_names(self) -> str:
        return ", ".join(str(role.label) for role in self.roles)

    @property
    def is_lab_staff(self) -> bool:
        return self.is_engineer or self.is_manager

    @property
    def has_access(self) -> bool:
        return self.is_active and (self.expires_on is None or lab_today() <= self.expires_on)

    @property
    def has_second_factor(self) -> bool:
        return hasattr(self, "second_factor")

    @property
    def status(self) -> str:
        return "active" if self.has_access else "expired" if self.is_active else "inactive"

    def get_status_display(self) -> str:
        return str({"active": _("Active"), "expired": _("Expired"), "inactive": _("Switched off")}[self.status])

    def holds(self, roles: Roles) -> bool:
        return any(role in roles for role in self.roles) and self.has_access

    def require(self, roles: Roles) -> None:
        if not self.holds(roles):
            names = ", ".join(str(role.label) for role in roles)
            raise PermissionDenied(_("This needs one of these roles: %(roles)s.") % {"roles": names})


class ApiToken(Record):
    """Only a digest is stored, so a copy of the database opens no door."""

    secret_fields = ("digest",)

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens", verbose_name=_("user"))
    name = models.CharField(_("purpose"), max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(_("created"), default=timezone.now)
    revoked_at = models.DateTimeField(_("revoked"), null=True, blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("API token")

    def __str__(self) -> str:
        return self.name

    def history_owner(self) -> User:
        return self.user

    @staticmethod
    def digest_of(key: str) -> str:
        return hashlib.sha256(key.encode()).hexdigest()


class SecondFactor(Record):
    """Two-factor sign-in is on while a user has one. Neither field opens anything without the data folder's key."""

    secret_fields = ("seed", "recovery_digests")
    unlogged_fields = ("last_step",)

    user = models.OneToOneField(User, models.PROTECT, related_name="second_factor", verbose_name=_("user"))
    seed = models.CharField(_("key"), max_length=40)
    recovery_digests = models.TextField(_("recovery codes"), blank=True)
    # The time step of the latest code that was taken. No code up to it is taken again.
    last_step = models.PositiveBigIntegerField(default=0)

    class Meta:
        verbose_name = _("two-factor sign-in")

    def __str__(self) -> str:
        return str(self.user)

    def history_owner(self) -> User:
        return self.user

    @property
    def recovery_codes_left(self) -> int:
        return len(self.recovery_digests.split())
