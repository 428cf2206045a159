"""A draft holds only its options, and shows the records as they are now. Issue takes the snapshot and freezes it."""

import base64
import secrets
from datetime import date
from functools import cached_property

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from certificates.engine.snapshot import Snapshot
from instruments.records.calibrations import Calibration
from labsite.core.addresses import WithPage
from labsite.core.fields import OrderedJSONField
from labsite.core.languages.choices import languages
from labsite.core.records import Record, SearchableRecord
from labsite.core.search import fold


def new_verification_key() -> str:
    """128 random bits, in letters that can be typed from paper."""
    return base64.b32encode(secrets.token_bytes(16)).decode().rstrip("=").lower()


class LayoutOptions(models.Model):
    language = models.CharField(_("language"), max_length=10, choices=languages, default="en")
    second_language = models.CharField(_("second language"), max_length=10, choices=languages, blank=True)
    with_charts = models.BooleanField(_("print the error charts"), default=True)
    with_budget = models.BooleanField(_("print the uncertainty budget"), default=False)

    class Meta:
        abstract = True

    def clean(self) -> None:
        if self.second_language == self.language:
            raise ValidationError({"second_language": _("This is the first language already.")})

    @property
    def languages(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.language, self.second_language)))


LAYOUT_OPTIONS = ("language", "second_language", "with_charts", "with_budget")


class CertificateSettings(Record, LayoutOptions):
    """The letterhead, and the options that a new draft starts with. The signing key is not here: see `keys`."""

    country = models.CharField(
        _("country code"),
        max_length=2,
        blank=True,
        validators=[RegexValidator("^[A-Z]{2}$", _("Write two capital letters, such as UA."))],
        help_text=_("ISO 3166, for the digital certificate."),
    )
    first_number = models.PositiveIntegerField(
        _("number of the very first certificate"),
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(999_999_999)],
        help_text=_("To go on from an earlier register. It has no effect once a certificate is issued."),
    )
    logo = models.ForeignKey(
        "core.StoredFile", models.PROTECT, null=True, editable=False, related_name="+", verbose_name=_("logo")
    )
    mark = models.ForeignKey(
        "core.StoredFile",
        models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("accreditation mark"),
    )

    class Meta:
        verbose_name = verbose_name_plural = _("certificate settings")
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_set_of_certificate_settings")]

    def __str__(self) -> str:
        return gettext("Certificate settings")

    def get_absolute_url(self) -> str:
        return reverse("certificate-settings")

    @classmethod
    def load(cls) -> "CertificateSettings":
        return cls.objects.filter(pk=1).first() or cls(pk=1)


class Authorisation(WithPage, SearchableRecord):
    """Lets a person calibrate, or issue certificates, in a field (ISO/IEC 17025, 6.2.6). It is ended, never deleted."""

    class Activity(models.TextChoices):
        ISSUE = "issue", _("Issue certificates")
        CALIBRATE = "calibrate", _("Calibrate")

    searched_fields = ("user", "field", "basis")
    url_name = "authorisation"

    user = models.ForeignKey("core.User", models.PROTECT, related_name="authorisations", verbose_name=_("person"))
    activity = models.CharField(
        _("authorised to"),
        max_length=10,
        choices=Activity,
        default=Activity.ISSUE,
        help_text=_("From the first day that anyone is authorised to calibrate in a field, everyone needs it there."),
    )
    field = models.CharField(
        _("field"), max_length=100, blank=True, help_text=_("As the procedures name it. Empty: every field.")
    )
    valid_from = models.DateField(_("from"))
    valid_until = models.DateField(_("until"), null=True, blank=True, help_text=_("Empty: until further notice."))
    basis = models.CharField(_("basis"), max_length=300, blank=True, help_text=_("Such as the order or the training."))

    class Meta:
        ordering = ["user__name", "field", "-valid_from"]
        verbose_name = _("authorisation")
        verbose_name_plural = _("authorisations")

    def __str__(self) -> str:
        return f"{self.user}: " + (self.field or gettext("every field"))

    def clean(self) -> None:
        if self.valid_from and self.valid_until and self.valid_until < self.valid_from:
            raise ValidationError({"valid_until": _("This is before the authorisation begins.")})

    def holds_on(self, day: date) -> bool:
        return self.valid_from <= day <= (self.valid_until or date.max)

    def covers(self, field: str, day: date) -> bool:
        return self.holds_on(day) and self.is_for(field)

    def is_for(self, field: str) -> bool:
        return fold(self.field.strip()) in ("", fold(field.strip()))

    @property
    def status(self) -> str:
        today = timezone.localdate()
        return "active" if self.holds_on(today) else "planned" if today < self.valid_from else "expired"

    def get_status_display(self) -> str:
        return str({"active": _("Active"), "planned": _("Not begun"), "expired": _("Expired")}[self.status])


class Certificate(WithPage, SearchableRecord, LayoutOptions):
    class Stage(models.TextChoices):
        DRAFT = "draft", _("Draft")
        ISSUED = "issued", _("Issued")

    class Status(models.TextChoices):
        """The stage, unless a revocation stands beside the certificate."""

        DRAFT = "draft", _("Draft")
        ISSUED = "issued", _("Issued")
        REPLACED = "replaced", _("Replaced")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    frozen_when = "{row}.stage <> 'draft'"
    searched_fields = ("number", "calibration", "item", "customer")
    digested_fields = ("snapshot",)
    secret_fields = ("verification_key",)
    url_name = "certificate"

    calibration = models.ForeignKey(
        Calibration, models.PROTECT, related_name="certificates", verbose_name=_("calibration"), editable=False
    )
    stage = models.CharField(
        _("stage"), max_length=10, choices=Stage, default=Stage.DRAFT, editable=False, db_index=True
    )
    remarks = models.TextField(_("remarks"), max_length=5000, blank=True)
    supplied_data = models.TextField(
        _("data supplied by others"),
        max_length=2000,
        blank=True,
        help_text=_("What the customer or another lab supplied for these results. It is marked as such."),
    )
    replaces = models.OneToOneField(
        "self", models.PROTECT, null=True, editable=False, related_name="amendment", verbose_name=_("replaces")
    )
    amendment_reason = models.TextField(_("reason for the amendment"), max_length=2000, blank=True)
    amendment_description = models.TextField(
        _("what has changed"),
        max_length=2000,
        blank=True,
        help_text=_("Changed figures and details are listed anyway."),
    )
    prepared_by = models.ForeignKey(
        "core.User", models.PROTECT, related_name="+", verbose_name=_("prepared by"), editable=False
    )
    # Copies for lists and search.
    item = models.CharField(_("item"), max_length=400, editable=False)
    customer = models.CharField(_("customer"), max_length=200, blank=True, editable=False)

    number = models.CharField(_("number"), max_length=60, blank=True, editable=False)
    # The lab's pattern with its year filled in, and the count within it.
    series = models.CharField(max_length=60, blank=True, editable=False)
    sequence = models.PositiveIntegerField(null=True, editable=False)
    issued_on = models.DateField(_("date of issue"), null=True, editable=False, db_index=True)
    issued_by = models.ForeignKey(
        "core.User", models.PROTECT, null=True, related_name="+", verbose_name=_("issued by"), editable=False
    )
    snapshot = OrderedJSONField(null=True, editable=False)
    pdf = models.ForeignKey("core.StoredFile", models.PROTECT, null=True, editable=False, related_name="+")
    dcc = models.ForeignKey("core.StoredFile", models.PROTECT, null=True, editable=False, related_name="+")
    key_fingerprint = models.CharField(_("fingerprint of the signing key"), max_length=64, blank=True, editable=False)
    verification_key = models.CharField(max_length=40, unique=True, default=new_verification_key, editable=False)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("certificate")
        verbose_name_plural = _("certificates")
        indexes = [models.Index(fields=[name]) for name in ("number", "item", "customer")]
        constraints = [
            models.UniqueConstraint(
                fields=["number"], condition=models.Q(stage="issued"), name="one_certificate_per_number"
            ),
            models.UniqueConstraint(fields=["series", "sequence"], name="one_certificate_per_count"),
            models.UniqueConstraint(
                fields=["calibration"], condition=models.Q(stage="draft"), name="one_draft_certificate"
            ),
        ]

    def __str__(self) -> str:
        return self.number or gettext("Draft certificate for %(item)s") % {"item": self.item}

    @property
    def is_draft(self) -> bool:
        return self.stage == self.Stage.DRAFT

    @property
    def status(self) -> str:
        if not hasattr(self, "revocation"):
            return self.stage
        return self.Status.REPLACED if self.revocation.replacement_id else self.Status.WITHDRAWN

    def get_status_display(self) -> str:
        return str(self.Status(self.status).label)

    @cached_property
    def content(self) -> Snapshot:
        """What an issued certificate says."""
        return Snapshot.from_json(self.snapshot)

    @property
    def verification_url(self) -> str:
        return str(settings.SITE_URL) + reverse("verification", args=[self.verification_key])

    def derive_fields(self) -> None:
        self.item, self.customer = str(self.calibration.instrument), str(self.calibration.customer or "")
        super().derive_fields()
        self.search_text += " " + fold(self.calibration.instrument.serial)


# What `Certificate.status` is, as conditions for queries.
WITH_STATUS = {
    "draft": models.Q(stage="draft"),
    "issued": models.Q(stage="issued", revocation=None),
    "replaced": models.Q(revocation__replacement__isnull=False),
    "withdrawn": models.Q(revocation__isnull=False, revocation__replacement=None),
}


class Revocation(Record):
    """Stands beside an issued certificate that was replaced by an amendment, or withdrawn."""

    frozen_when = "TRUE"

    certificate = models.OneToOneField(Certificate, models.PROTECT, related_name="revocation")
    replacement = models.OneToOneField(
        Certificate, models.PROTECT, null=True, related_name="+", verbose_name=_("replaced by")
    )
    reason = models.TextField(_("reason"))
    by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("by"))
    on = models.DateField(_("date"))

    class Meta:
        verbose_name = _("revocation")

    def __str__(self) -> str:
        return str(self.certificate)

    def history_owner(self) -> Certificate:
        return self.certificate
