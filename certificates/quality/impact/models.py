from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from certificates.engine.impact import Effect
from certificates.quality.nonconformities.models import Step
from instruments.records.calibrations import Calibration
from instruments.records.register import Customer
from labsite.core.fields import OrderedJSONField

# The tone of each effect's badge, and its label.
EFFECTS = {
    Effect.VERDICT: ("bad", _("Verdict changes")),
    Effect.UNKNOWN: ("bad", _("Cannot be recomputed")),
    Effect.BEYOND_U: ("warning", _("Shifts by more than U")),
    Effect.FIGURES: ("busy", _("Figures change")),
    Effect.NONE: ("good", _("No printed change")),
}


class Assessment(Step):
    """A question about one calibration of a standard. Its job answers it with an Affected for each dependant."""

    class Basis(models.TextChoices):
        CORRECTED = "corrected", _("Its certificate was corrected")
        FOUND = "found", _("Its next calibration found other values")
        SHIFT = "shift", _("A stated shift")

    subject = models.ForeignKey(Calibration, models.PROTECT, related_name="assessments", editable=False)
    basis = models.CharField(_("basis"), max_length=10, choices=Basis)
    # The correction, or the next calibration.
    evidence = models.ForeignKey(Calibration, models.PROTECT, null=True, related_name="+", editable=False)
    shift = models.CharField(
        _("true value minus the value used"),
        max_length=60,
        blank=True,
        help_text=_("With its sign and unit, as in +0.02 °C."),
    )
    point = models.CharField(_("only at the point or piece"), max_length=60, blank=True, help_text=_("Empty: at all."))
    uncertainty = models.CharField(_("new U (k = 2)"), max_length=60, blank=True, help_text=_("Empty: as it was."))
    since = models.DateField(
        _("only uses from"), null=True, blank=True, help_text=_("The day it was last known to be right, as by a check.")
    )
    job = models.OneToOneField("core.Job", models.PROTECT, related_name="assessment", editable=False)

    class Meta:
        ordering = ["id"]
        verbose_name = _("impact assessment")

    def __str__(self) -> str:
        return self.premise

    @property
    def premise(self) -> str:
        """In words that a customer can read."""
        subject, evidence = self.subject, self.evidence
        named = {"standard": subject.instrument, "reference": subject.reference, "day": subject.performed_on}
        if evidence is None:
            sentence = gettext(
                "The true value of %(standard)s differs by %(shift)s from the value in %(reference)s of %(day)s."
            )
            parts = [sentence % (named | {"shift": self.shift})]
            parts.append(self.point and gettext("This concerns %(point)s only.") % {"point": self.point})
            parts.append(self.uncertainty and gettext("Its U is taken as %(U)s.") % {"U": self.uncertainty})
        elif self.basis == self.Basis.CORRECTED:
            sentence = gettext("The calibration %(reference)s of %(standard)s, of %(day)s, was corrected.")
            parts = [sentence % named]
        else:
            sentence = gettext(
                "On %(later)s, %(standard)s was found at other values than those in %(reference)s of %(day)s. "
                "It is taken to have had them all along."
            )
            parts = [sentence % (named | {"later": evidence.performed_on})]
        parts.append(gettext("Uses from %(since)s on are assessed.") % {"since": self.since} if self.since else "")
        return " ".join(filter(None, parts))


class Affected(models.Model):
    """One calibration that depended on the subject, with each point before and after. Derived, so not a Record."""

    frozen_when = "TRUE"

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="affected")
    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="+")
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="+")
    # 1 where it used the standard itself.
    depth = models.PositiveSmallIntegerField()
    effect = models.PositiveSmallIntegerField(
        choices=[(effect.value, label) for effect, (_tone, label) in EFFECTS.items()]
    )
    points = OrderedJSONField()

    class Meta:
        ordering = ["-effect", "id"]

    def __str__(self) -> str:
        return str(self.calibration)

    @property
    def tone(self) -> str:
        return EFFECTS[Effect(self.effect)][0]
