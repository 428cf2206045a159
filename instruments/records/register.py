from datetime import date, timedelta
from typing import TYPE_CHECKING

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.engine.standing import HOLDS, Happening, Standing, standing_on
from labsite.core.addresses import WithPage
from labsite.core.records import Record, SearchableRecord
from labsite.core.search import fold

# An instrument's standing follows from its calibrations, which it reads through their reverse relation.
if TYPE_CHECKING:
    from instruments.records.calibrations import Calibration

DUE_SOON = timedelta(days=30)
# Of calibrations. Within a day, a correction keeps the place of what it corrects.
LATEST_FIRST = ("-performed_on", Coalesce("original", "id", output_field=models.BigIntegerField()).desc())
INTERVAL_LIMITS = [MinValueValidator(1), MaxValueValidator(240)]


class Customer(WithPage, SearchableRecord):
    searched_fields = ("name", "contact", "email")
    url_name = "customer"

    name = models.CharField(_("name"), max_length=200, unique=True)
    address = models.TextField(_("address"), max_length=500, blank=True)
    contact = models.CharField(_("contact"), max_length=200, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("customer")
        verbose_name_plural = _("customers")

    def __str__(self) -> str:
        return self.name


class InstrumentType(WithPage, SearchableRecord):
    searched_fields = ("name", "manufacturer", "model")
    url_name = "instrument-type"

    name = models.CharField(_("name"), max_length=200, unique=True)
    manufacturer = models.CharField(_("maker"), max_length=200, blank=True)
    model = models.CharField(_("model"), max_length=200, blank=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("instrument type")
        verbose_name_plural = _("instrument types")

    def __str__(self) -> str:
        return self.name


class TypeRange(Record):
    """One range or function of a type. A new section of a calibration starts from it."""

    figure_fields = ("low", "high", "resolution", "permissible_error")

    type = models.ForeignKey(InstrumentType, models.PROTECT, related_name="ranges", verbose_name=_("type"))
    name = models.CharField(_("range or function"), max_length=100)
    low = models.CharField(_("from"), max_length=40)
    high = models.CharField(_("to"), max_length=40)
    unit = models.CharField(_("unit"), max_length=40, blank=True)
    resolution = models.CharField(_("resolution"), max_length=60, blank=True)
    permissible_error = models.CharField(_("permissible error"), max_length=200, blank=True)

    class Meta:
        ordering = ["id"]
        verbose_name = _("range")
        verbose_name_plural = _("ranges")

    def __str__(self) -> str:
        return self.name

    def history_owner(self) -> InstrumentType:
        return self.type


class Instrument(WithPage, SearchableRecord):
    """A customer's item or the lab's own. A standard is an instrument with a level."""

    class Level(models.TextChoices):
        PRIMARY = "primary", _("Primary standard")
        SECONDARY = "secondary", _("Secondary standard")
        REFERENCE = "reference", _("Reference standard")
        WORKING = "working", _("Working standard")

    class Status(models.TextChoices):
        VALID = "valid", _("Calibrated")
        DUE_SOON = "due_soon", _("Due soon")
        OVERDUE = "overdue", _("Overdue")
        UNKNOWN = "unknown", _("Calibration unknown")
        QUARANTINED = "quarantined", _("In quarantine")
        RETIRED = "retired", _("Retired")

    searched_fields = ("asset", "description", "manufacturer", "model", "serial", "location")
    figure_fields = ("resolution", "permissible_error", "nominal")
    unlogged_fields = ("calibrated_on", "due_on", "hold", "asset_key")
    url_name = "instrument"

    asset = models.CharField(_("asset number"), max_length=60, unique=True)
    # The asset number case-folded, which can be three times as long.
    asset_key = models.CharField(max_length=180, editable=False, blank=True, db_index=True)
    description = models.CharField(_("description"), max_length=200)
    type = models.ForeignKey(
        InstrumentType, models.PROTECT, null=True, blank=True, related_name="instruments", verbose_name=_("type")
    )
    manufacturer = models.CharField(_("maker"), max_length=200, blank=True)
    model = models.CharField(_("model"), max_length=200, blank=True)
    serial = models.CharField(_("serial number"), max_length=100, blank=True)
    firmware = models.CharField(_("firmware"), max_length=100, blank=True)
    location = models.CharField(_("location"), max_length=200, blank=True)
    customer = models.ForeignKey(
        Customer,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="instruments",
        verbose_name=_("customer"),
        help_text=_("Empty for the lab's own."),
    )
    resolution = models.CharField(
        _("resolution"), max_length=60, blank=True, help_text=_("With its unit, as in 0.01 mm. Empty: the type's.")
    )
    permissible_error = models.CharField(
        _("permissible error"), max_length=200, blank=True, help_text=_("As in 0.02 mm. Empty: the type's.")
    )
    interval_months = models.PositiveSmallIntegerField(
        _("interval in months"), null=True, blank=True, validators=INTERVAL_LIMITS
    )
    interval_agreed = models.BooleanField(
        _("the customer agreed to a due date"),
        default=False,
        help_text=_("Only then is it printed on a customer's labels and certificates."),
    )
    level = models.CharField(_("use as a standard"), max_length=20, choices=Level, blank=True)
    rank = models.PositiveSmallIntegerField(_("rank"), null=True, blank=True, validators=[MaxValueValidator(9)])
    # A member is calibrated and used through its set, whose tables name it by row.
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="members", verbose_name=_("member of")
    )
    nominal = models.CharField(_("nominal value"), max_length=60, blank=True)
    notes = models.TextField(_("notes"), max_length=5000, blank=True)

    # Copies of the latest standing, so that lists can filter and sort. Rules use `standing_on` instead.
    calibrated_on = models.DateField(_("last calibration"), null=True, editable=False)
    due_on = models.DateField(_("due"), null=True, editable=False, db_index=True)
    hold = models.CharField(max_length=20, default=Status.UNKNOWN, editable=False, blank=True)

    class Meta:
        ordering = ["asset"]
        verbose_name = _("instrument")
        verbose_name_plural = _("instruments")
        # For the lists' filters and sortable columns.
        indexes = [
            models.Index(fields=["hold", "due_on"]),
            *(models.Index(fields=[name]) for name in ("description", "model", "serial", "calibrated_on")),
            models.Index(fields=["asset"], condition=~models.Q(level=""), name="standards_by_asset"),
        ]

    def __str__(self) -> str:
        return f"{self.asset} {self.description}"

    @property
    def status(self) -> str:
        """For lists and badges, in the time zone of the request."""
        today = timezone.localdate()
        if self.hold or self.due_on is None:
            return self.hold or self.Status.VALID
        if today > self.due_on:
            return self.Status.OVERDUE
        return self.Status.DUE_SOON if today + DUE_SOON >= self.due_on else self.Status.VALID

    def get_status_display(self) -> str:
        return str(self.Status(self.status).label)

    @property
    def shows_due_date(self) -> bool:
        """Whether a label or certificate may carry the due date (ISO/IEC 17025, 7.8.4.3)."""
        holder = self.parent or self
        return holder.customer_id is None or holder.interval_agreed

    def happenings(self) -> list[Happening]:
        return [Happening(event.kind, event.on) for event in self.events.all()]

    def calibration_on(self, day: date) -> "Calibration | None":
        """The latest calibration on or before the day, whether or not it was still in date."""
        holder = self.parent or self
        found = holder.calibrations.filter(status="completed", retraction=None, performed_on__lte=day)
        if self.parent:
            found = found.filter(points__member=self)
        return found.order_by(*LATEST_FIRST).first()

    def standing_on(self, day: date) -> Standing:
        return self.standing_under(self.calibration_on(day), day)

    def standing_under(self, calibration: "Calibration | None", day: date) -> Standing:
        """A member is fit only while its set is."""
        term = calibration.term() if calibration else None
        own = standing_on(day, term, self.happenings())
        if self.parent and own.state not in HOLDS.values():
            of_set = standing_on(day, term, self.parent.happenings())
            own = of_set if own.state != "unknown" or of_set.state in HOLDS.values() else own
        if own.state == "valid" and own.due_on is None and (self.parent or self).level:
            return Standing("unknown", gettext("had a calibration with no due date, which a standard needs"))
        return own

    def derive_fields(self) -> None:
        super().derive_fields()
        self.asset_key = fold(self.asset)
        if self.pk:
            latest = self.calibration_on(date.max)
            standing = self.standing_under(latest, date.max)
            self.calibrated_on, self.due_on = latest.performed_on if latest else None, standing.due_on
            self.hold = "" if standing.state in ("valid", "overdue") else standing.state

    def refresh_standing(self) -> None:
        """To be called by whatever adds a calibration, an event or an extension."""
        for instrument in Instrument.objects.filter(models.Q(pk=self.pk) | models.Q(parent=self)):
            instrument.save()
        self.refresh_from_db(fields=self.unlogged_fields)


class Event(Record):
    """Something that happened to an instrument. A mistaken one is answered by another, never edited."""

    class Kind(models.TextChoices):
        MAINTENANCE = "maintenance", _("Maintenance")
        REPAIR = "repair", _("Repair")
        ADJUSTMENT = "adjustment", _("Adjustment")
        DAMAGE = "damage", _("Damage")
        QUARANTINE = "quarantine", _("Quarantine")
        RELEASE = "release", _("Release for use")
        RETIREMENT = "retirement", _("Retirement")

    frozen_when = "TRUE"

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="events", verbose_name=_("instrument"))
    kind = models.CharField(_("event"), max_length=20, choices=Kind)
    on = models.DateField(_("date"))
    note = models.TextField(_("what happened"), max_length=2000)
    recorded_by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("recorded by"))

    class Meta:
        ordering = ["on", "id"]
        verbose_name = _("event")
        verbose_name_plural = _("events")

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.on}"

    def history_owner(self) -> Instrument:
        return self.instrument


class Attachment(Record):
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="attachments", verbose_name=_("instrument"))
    file = models.ForeignKey("core.StoredFile", models.PROTECT, related_name="+", verbose_name="SHA-256")
    name = models.CharField(_("file"), max_length=200)
    size = models.PositiveBigIntegerField(_("size"))
    note = models.CharField(_("what it is"), max_length=200, blank=True)
    added_by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("added by"))
    added_at = models.DateTimeField(_("added"), default=timezone.now)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("attachment")
        verbose_name_plural = _("attachments")

    def __str__(self) -> str:
        return self.name

    def history_owner(self) -> Instrument:
        return self.instrument
