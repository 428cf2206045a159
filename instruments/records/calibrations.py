"""A calibration holds sections (one table each, per range or function), and a section holds points.

A draft stores only what was typed. Completing it pins the standards' calibrations, stores a result for each point
and freezes the whole. A correction is a new calibration that replaces it.
"""

from functools import cached_property

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.engine.coefficients import FUNCTIONS
from instruments.engine.following import Scale
from instruments.engine.methods.scheme import Scheme
from instruments.engine.methods.stated_tables import StatedTable
from instruments.engine.standing import ValidityPeriod
from instruments.engine.stated import telling
from instruments.engine.suitability import label_of
from instruments.engine.verdicts import Place, Tolerance
from instruments.records.procedures import Procedure, States
from instruments.records.register import Customer, Instrument
from labsite.core.addresses import WithPage
from labsite.core.fields import OrderedJSONField
from labsite.core.records import Record, SearchableRecord


class Verdict(models.TextChoices):
    PASS = "pass", _("Pass")
    CONDITIONAL_PASS = "conditional_pass", _("Conditional pass")
    CONDITIONAL_FAIL = "conditional_fail", _("Conditional fail")
    FAIL = "fail", _("Fail")


class Calibration(WithPage, SearchableRecord):
    class Kind(models.TextChoices):
        OWN = "own", _("By this lab")
        OUTSIDE = "outside", _("Outside certificate")

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        COMPLETED = "completed", _("Completed")
        DISCARDED = "discarded", _("Discarded")

    class Route(models.TextChoices):
        NATIONAL_INSTITUTE = "national_institute", _("National metrology institute")
        ACCREDITED_LAB = "accredited_lab", _("Lab accredited for this service")
        REFERENCE_MATERIAL = "reference_material", _("Certified reference material")
        PRIMARY_REALISATION = "primary_realisation", _("Primary realisation of the unit")
        OTHER = "other", _("None of these")

    frozen_when = "{row}.status <> 'draft'"
    searched_fields = ("instrument", "certificate_number", "provider")
    unlogged_fields = ("save_key",)
    url_name = "calibration"

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="calibrations", verbose_name=_("item"))
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.OWN)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT, editable=False)
    performed_on = models.DateField(_("date of calibration"))
    due_on = models.DateField(_("due"), null=True, blank=True, help_text=_("Empty: from the item's interval."))
    remarks = models.TextField(_("remarks"), max_length=5000, blank=True)
    replaces = models.ForeignKey(
        "self", models.PROTECT, null=True, editable=False, related_name="corrections", verbose_name=_("corrects")
    )
    # The first of a line of corrections. Components are named after it, so a correction keeps their identity.
    original = models.ForeignKey("self", models.PROTECT, null=True, editable=False, related_name="+")
    correction_reason = models.TextField(_("reason for the correction"), blank=True, editable=False)
    operator = models.ForeignKey(
        "core.User", models.PROTECT, related_name="+", verbose_name=_("recorded by"), editable=False
    )
    completed_at = models.DateTimeField(_("completed"), null=True, editable=False)
    # The worst verdict of the points; as left equals as found where nothing was adjusted.
    verdict_found = models.CharField(_("as found"), max_length=20, choices=Verdict, blank=True, editable=False)
    verdict_left = models.CharField(_("as left"), max_length=20, choices=Verdict, blank=True, editable=False)

    # Names the draft's last save, so that one sent again after a lost answer is not taken for a conflict.
    save_key = models.CharField(max_length=64, blank=True, editable=False)

    # By this lab
    customer = models.ForeignKey(
        Customer, models.PROTECT, null=True, editable=False, related_name="calibrations", verbose_name=_("customer")
    )
    received_on = models.DateField(_("date of receipt"), null=True, blank=True)
    place = models.CharField(_("place of work"), max_length=200, blank=True, help_text=_("Empty: at the lab."))
    item_condition = models.CharField(_("condition on receipt"), max_length=300, blank=True)
    deviations = models.TextField(_("deviations from the method"), max_length=2000, blank=True)
    temperature = models.CharField(_("temperature in °C"), max_length=20, blank=True)
    humidity = models.CharField(_("relative humidity in %"), max_length=20, blank=True)
    pressure = models.CharField(_("air pressure in hPa"), max_length=20, blank=True)
    soak = models.CharField(_("soak time in hours"), max_length=20, blank=True)
    decision_rule = models.CharField(_("decision rule"), max_length=30, blank=True)
    rule_parameter = models.CharField(_("parameter of the rule"), max_length=20, blank=True)
    rule_agreement = models.CharField(
        _("customer's agreement to the rule"),
        max_length=300,
        blank=True,
        help_text=_("Such as the order's number and date."),
    )

    # Known only from a spreadsheet of the past, and so with no route of traceability.
    is_imported = models.BooleanField(_("imported"), default=False, editable=False)

    # By another lab
    provider = models.CharField(_("issued by"), max_length=200, blank=True)
    certificate_number = models.CharField(_("certificate number"), max_length=200, blank=True)
    route = models.CharField(_("route of traceability"), max_length=30, choices=Route, blank=True)
    accreditation = models.CharField(
        _("provider's accreditation"), max_length=200, blank=True, help_text=_("The body and the number.")
    )
    accredited_from = models.DateField(_("accredited from"), null=True, blank=True)
    accredited_until = models.DateField(_("accredited until"), null=True, blank=True)
    method = models.CharField(_("method"), max_length=500, blank=True)
    file = models.ForeignKey("core.StoredFile", models.PROTECT, null=True, editable=False, related_name="+")
    file_name = models.CharField(_("file"), max_length=200, blank=True, editable=False)

    class Meta:
        ordering = ["-performed_on", "-id"]
        verbose_name = _("calibration")
        verbose_name_plural = _("calibrations")
        indexes = [
            models.Index(fields=["-performed_on", "-id"]),
            *(models.Index(fields=[name, "-performed_on", "-id"]) for name in ("status", "kind", "verdict_found")),
        ]

    def __str__(self) -> str:
        return f"{self.reference} · {self.instrument.asset} · {self.performed_on}"

    @property
    def is_outside(self) -> bool:
        return self.kind == self.Kind.OUTSIDE

    @property
    def is_retracted(self) -> bool:
        return hasattr(self, "retraction")

    @property
    def reference(self) -> str:
        return self.certificate_number if self.is_outside and self.certificate_number else f"CAL-{self.pk}"

    @property
    def lineage(self) -> int:
        return self.original_id or self.pk

    @property
    def is_draft(self) -> bool:
        return self.status == self.Status.DRAFT

    @property
    def state(self) -> tuple[str, str]:
        """The status with its label, counting a retraction."""
        if self.is_imported and not self.is_retracted:
            return "imported", gettext("Imported")
        if not self.is_retracted:
            return self.status, self.get_status_display()
        return (
            ("replaced", gettext("Replaced")) if self.retraction.replacement_id else ("withdrawn", gettext("Withdrawn"))
        )

    @property
    def done_by(self) -> str:
        if self.is_imported:
            return self.provider or gettext("Not stated")
        return self.provider if self.is_outside else str(self.operator)

    @property
    def rule_in_force(self) -> str:
        """The lab's own instruments are judged by simple acceptance unless a rule is named; a customer's are not."""
        return self.decision_rule or ("" if self.customer_id else "simple")

    def term(self) -> ValidityPeriod:
        """A correction keeps the extensions of what it corrects, unless it moves the date of the work."""
        extensions = tuple((extension.approved_on, extension.until) for extension in self.extensions.all())
        if self.replaces and self.replaces.performed_on == self.performed_on:
            extensions += self.replaces.term().extensions
        return ValidityPeriod(self.performed_on, self.due_on, extensions)

    def derive_fields(self) -> None:
        super().derive_fields()
        self.search_text += f" cal-{self.pk}" if self.pk else ""


class CalibrationPart(Record):
    frozen_when = "(SELECT status FROM instruments_calibration WHERE id = {row}.calibration_id) <> 'draft'"
    frozen_against_inserts = True

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="%(class)ss")

    class Meta:
        abstract = True

    def history_owner(self) -> Calibration:
        return self.calibration


class Section(CalibrationPart):
    """One table: a range or function of the item. Numbers are text, as typed."""

    # A log is too long for the trail. Each cell that is overwritten has its `ReadingCorrection`.
    digested_fields = ("tests",)

    position = models.PositiveSmallIntegerField()
    title = models.CharField(_("range or function"), max_length=100, blank=True)
    procedure = models.ForeignKey(
        Procedure, models.PROTECT, null=True, blank=True, related_name="sections", verbose_name=_("procedure")
    )
    # Empty only in a draft, until someone has said it.
    states = models.CharField(_("the table gives"), max_length=20, choices=States, default=States.ERROR, blank=True)
    unit = models.CharField(_("unit of the points"), max_length=40, blank=True)
    result_unit = models.CharField(_("unit of the results"), max_length=40, blank=True)
    interpolates = models.BooleanField(_("results hold between points"), default=False)
    low = models.CharField(_("range from"), max_length=40, blank=True)
    high = models.CharField(_("range to"), max_length=40, blank=True)
    resolution = models.CharField(_("resolution"), max_length=60, blank=True)
    permissible_error = models.CharField(_("permissible error"), max_length=200, blank=True)
    # The interval for which the maker's specification gives the tolerance instead, such as "1 year".
    specified_for = models.CharField(_("the maker's limits for"), max_length=40, blank=True)
    # Of an outside certificate's table. The lab's own work has its procedure's.
    measurand = models.CharField(
        _("measurand"), max_length=100, blank=True, help_text=_("Such as Length or DC voltage.")
    )
    parameters = models.CharField(_("further parameters"), max_length=200, blank=True, help_text=_("Such as 1 kHz."))
    # By input: what the procedure asks for once per section.
    values = OrderedJSONField(_("values"), default=dict, blank=True)
    # Under a method, by test: its rows, each with the typed cells by column.
    tests = OrderedJSONField(_("tests"), default=dict, blank=True)
    # For an outside certificate's rows that state no U or k of their own.
    uncertainty_formula = models.CharField(_("U for all rows"), max_length=200, blank=True)
    k = models.CharField(_("k for all rows"), max_length=20, blank=True)
    correlated = models.BooleanField(_("the rows are fully correlated"), default=False)
    # An outside certificate's coefficients, or the names of those to fit to the lab's own results.
    function = models.CharField(
        _("function"), max_length=30, choices=[(key, _(FUNCTIONS[key])) for key in FUNCTIONS], blank=True
    )
    coefficients = models.CharField(_("coefficients"), max_length=600, blank=True)
    reading_unit = models.CharField(_("unit of the readings"), max_length=40, blank=True)

    class Meta:
        ordering = ["position"]
        verbose_name = _("section")

    def __str__(self) -> str:
        return self.title or _("Table %(number)d") % {"number": self.position + 1}

    @property
    def quantity(self) -> str:
        """A procedure's title may tell what its measurand leaves out, as in "Multimeters, AC ranges"."""
        if self.procedure is None:
            return self.measurand
        measurand, title = self.procedure.measurand, self.procedure.title
        return label_of(measurand, telling(measurand, title))

    @property
    def states_coefficients(self) -> bool:
        """As an outside certificate does. The lab's own table has results, to which its function is fitted."""
        return bool(self.function) and self.procedure_id is None

    @property
    def scheme(self) -> Scheme | None:
        return self.procedure.scheme if self.procedure else None

    @cached_property
    def scale(self) -> Scale:
        return Scale.of(self.unit, [self.low, self.high, *(point.nominal for point in self.points.all())])


class StandardUse(CalibrationPart):
    """A link of the chain: the standard in one slot of a section, and the calibration of it that was valid that day."""

    section = models.ForeignKey(Section, models.CASCADE, related_name="uses")
    slot = models.CharField(_("slot"), max_length=100)
    standard = models.ForeignKey(Instrument, models.PROTECT, related_name="uses", verbose_name=_("standard"))
    # The title of the standard's table, where several would fit.
    table = models.CharField(_("table"), max_length=100, blank=True)
    source = models.ForeignKey(
        Calibration, models.PROTECT, null=True, related_name="dependants", verbose_name=_("calibration of the standard")
    )
    # The id of the source's newest range statement when this was completed. Later ones never count for it.
    last_statement = models.PositiveBigIntegerField(default=0, editable=False)
    # The pieces of a set that were used: see `members.pieces_in`.
    pieces = OrderedJSONField(_("pieces of the standard"), default=list, editable=False)
    # The ids of the confirmed impact assessments whose values were taken in place of the source's own.
    assessments = OrderedJSONField(_("confirmed values taken"), default=list, editable=False)

    class Meta:
        ordering = ["id"]
        verbose_name = _("standard used")
        constraints = [models.UniqueConstraint(fields=["section", "slot"], name="one_standard_per_slot")]

    def __str__(self) -> str:
        return self.slot


class Point(CalibrationPart):
    class Stage(models.TextChoices):
        FOUND = "found", _("As found")
        LEFT = "left", _("As left")

    class Direction(models.TextChoices):
        UP = "up", _("Up")
        DOWN = "down", _("Down")

    section = models.ForeignKey(Section, models.CASCADE, related_name="points")
    position = models.PositiveIntegerField()
    nominal = models.CharField(_("point"), max_length=60, blank=True)
    stage = models.CharField(_("stage"), max_length=10, choices=Stage, default=Stage.FOUND)
    direction = models.CharField(_("run"), max_length=10, choices=Direction, blank=True)
    member = models.ForeignKey(
        Instrument, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("member")
    )
    permissible_error = models.CharField(_("permissible error"), max_length=200, blank=True)
    # By input: the cells as typed.
    readings = OrderedJSONField(_("readings"), default=dict, blank=True)
    # By slot: the pieces of the standard, such as "70 + 1.5". Empty: the point itself.
    pieces = OrderedJSONField(_("pieces of the standard"), default=dict, blank=True)
    # A row of an outside certificate, as printed.
    value = models.CharField(_("value"), max_length=60, blank=True)
    uncertainty = models.CharField("U", max_length=60, blank=True)
    k = models.CharField("k", max_length=20, blank=True)
    dof = models.CharField(_("degrees of freedom"), max_length=20, blank=True)

    class Meta:
        ordering = ["position"]
        verbose_name = _("point")

    def __str__(self) -> str:
        return f"{self.nominal} {self.section.unit}".strip()

    def place_with(self, result: "Result") -> Place:
        typed = self.permissible_error or self.section.permissible_error
        tolerance = Tolerance(typed, result.lower_limit, result.upper_limit) if result.verdict else Tolerance()
        return Place(self.stage, result.at, self.member_id, self.direction, tolerance)


class Result(CalibrationPart):
    """A point's figures, unrounded and in its section's result unit, with all that is needed to compute them again."""

    digested_fields = ("components", "document", "budget")

    point = models.OneToOneField(Point, models.PROTECT, related_name="result")
    # Where on the item's scale the result holds, in the section's unit.
    at = models.FloatField()
    value = models.FloatField(_("value"))
    u = models.FloatField("u")
    k = models.FloatField("k")
    # SQLite does not tell the column U from u.
    U = models.FloatField("U", db_column="expanded")
    dof = models.FloatField(_("degrees of freedom"), null=True)
    probability = models.FloatField(_("coverage probability"), null=True)
    reported_value = models.CharField(_("reported value"), max_length=400)
    reported_U = models.CharField(_("reported U"), max_length=400)
    # Empty outside the scope of accreditation.
    cmc = models.FloatField("CMC", null=True)
    scope_line = models.CharField(_("line of the scope"), max_length=400, blank=True)
    raised_to_cmc = models.BooleanField(_("raised to the CMC"), default=False)
    least_U = models.FloatField(_("least U of the method"), null=True)
    lower_limit = models.CharField(_("lower limit"), max_length=400, blank=True)
    upper_limit = models.CharField(_("upper limit"), max_length=400, blank=True)
    verdict = models.CharField(_("verdict"), max_length=20, choices=Verdict, blank=True)
    # What the chain hands down: see instruments.engine.tables.Component.
    components = OrderedJSONField(default=list)
    # The fully resolved budget document and the engine's answer. An outside certificate has neither.
    document = OrderedJSONField(null=True)
    budget = OrderedJSONField(null=True)
    engine_version = models.CharField(_("engine version"), max_length=20, blank=True)

    class Meta:
        ordering = ["id"]
        verbose_name = _("result")

    def __str__(self) -> str:
        return str(self.point)


class Findings(CalibrationPart):
    """What a section's method states beside the results of its points."""

    digested_fields = ("tables", "taken", "figures")

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="findings")
    section = models.OneToOneField(Section, models.PROTECT, related_name="findings")
    # As printed, with limits and verdicts: see instruments.engine.methods.stated_tables.
    tables = OrderedJSONField(_("further results"), default=list)
    # By the point's position and the input: what the standards gave. With it the tables can be made again.
    taken = OrderedJSONField(default=dict)
    # By stage and name: each figure and result, unrounded and in coherent SI units.
    figures = OrderedJSONField(default=dict)
    # By the point's position, in the unit of the points, where the method names them.
    indications = OrderedJSONField(default=dict)

    class Meta:
        ordering = ["id"]
        verbose_name = _("further results")
        verbose_name_plural = _("further results")

    def __str__(self) -> str:
        return str(self.section)

    @cached_property
    def stated(self) -> tuple[StatedTable, ...]:
        return tuple(map(StatedTable.from_json, self.tables))


class ReadingCorrection(Record):
    """A reading that was overwritten or removed (ISO/IEC 17025, 7.5.2)."""

    frozen_when = "TRUE"

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="reading_corrections")
    place = models.CharField(_("place"), max_length=400)
    old = models.CharField(_("earlier value"), max_length=60)
    new = models.CharField(_("new value"), max_length=60, blank=True)
    reason = models.TextField(_("reason"))
    by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("corrected by"))
    at = models.DateTimeField(_("when"), default=timezone.now)

    class Meta:
        ordering = ["id"]
        verbose_name = _("corrected reading")

    def __str__(self) -> str:
        return self.place

    def history_owner(self) -> Calibration:
        return self.calibration


class Confirmation(Record):
    """Someone has looked at a figure that was queried, and says that it is right. See `queries`."""

    frozen_when = "TRUE"

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="confirmations")
    # Stands for the very figures, so that it lapses when they change.
    key = models.CharField(max_length=64, db_index=True)
    query = models.TextField(_("query"))
    reason = models.TextField(_("reason"))
    by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("by"))
    at = models.DateTimeField(_("when"), default=timezone.now)

    class Meta:
        ordering = ["id"]
        verbose_name = _("confirmed figure")

    def __str__(self) -> str:
        return self.query[:200]

    def history_owner(self) -> Calibration:
        return self.calibration


class Retraction(Record):
    """Stands beside a completed calibration that was replaced by a correction, or withdrawn."""

    frozen_when = "TRUE"

    calibration = models.OneToOneField(Calibration, models.PROTECT, related_name="retraction")
    replacement = models.OneToOneField(
        Calibration, models.PROTECT, null=True, related_name="+", verbose_name=_("replaced by")
    )
    changes_figures = models.BooleanField(_("changes the figures"), default=True)
    # Nothing typed has changed, only what the standards hand down. The news is theirs, and is judged at their link.
    is_recomputation = models.BooleanField(_("only recomputed"), default=False)
    reason = models.TextField(_("reason"))
    by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("by"))
    at = models.DateTimeField(_("when"), default=timezone.now)

    class Meta:
        verbose_name = _("retraction")

    def __str__(self) -> str:
        return str(self.calibration)

    def history_owner(self) -> Calibration:
        return self.calibration


class LongerValidity(Record):
    """A manager's leave for a standard's calibration to last longer than an engineer could make it."""

    frozen_when = "TRUE"

    calibration = models.ForeignKey(
        Calibration, models.PROTECT, related_name="longer_validities", verbose_name=_("calibration")
    )
    # The dates that were allowed. A draft's own may still change.
    performed_on = models.DateField(_("date of calibration"))
    until = models.DateField(_("due"))
    cause = models.TextField(_("what needed a manager"))
    reason = models.TextField(_("reason"), blank=True)
    by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("approved by"))
    at = models.DateTimeField(_("when"), default=timezone.now)

    class Meta:
        ordering = ["id"]
        verbose_name = _("longer validity")

    def __str__(self) -> str:
        return _("Validity until %(until)s") % {"until": self.until}

    def history_owner(self) -> models.Model:
        return self.calibration
