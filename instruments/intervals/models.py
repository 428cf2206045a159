from django.db import models
from django.utils.translation import gettext_lazy as _

from labsite.core.records import Record


class Extension(Record):
    """A manager's leave to use an instrument past its due date."""

    frozen_when = "TRUE"

    calibration = models.ForeignKey(
        "instruments.Calibration", models.PROTECT, related_name="extensions", verbose_name=_("calibration")
    )
    until = models.DateField(_("extended until"))
    reason = models.TextField(_("reason"), max_length=2000)
    approved_by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("approved by"))
    approved_on = models.DateField(_("approved on"))

    class Meta:
        ordering = ["id"]
        verbose_name = _("extension")
        verbose_name_plural = _("extensions")

    def __str__(self) -> str:
        return _("Extension until %(until)s") % {"until": self.until}

    def history_owner(self) -> models.Model:
        return self.calibration.instrument
