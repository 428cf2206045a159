from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from budgets.records.revisions import Revision
from labsite.core.fields import OrderedJSONField
from labsite.core.jobs.models import Job, JobStatus
from labsite.core.lab.models import LabSettings


class Calculation(Job):
    """One evaluation, with all that is needed to run it again to the same numbers."""

    url_name = "calculation"

    document = OrderedJSONField(_("document"), help_text=_("As evaluated, with the Monte Carlo seed filled in."))
    digest = models.CharField(max_length=64, db_index=True, help_text=_("Of the document as it was submitted."))
    engine_version = models.CharField(_("engine version"), max_length=20)
    seed = models.CharField(_("seed"), max_length=100, blank=True)
    rounding = models.CharField(_("rounding of uncertainties"), max_length=10, choices=LabSettings.Rounding)
    revision = models.ForeignKey(
        Revision, models.SET_NULL, null=True, blank=True, related_name="calculations", verbose_name=_("budget")
    )
    repeats = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("repeats")
    )
    search_text = models.TextField(editable=False, blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("calculation")
        verbose_name_plural = _("calculations")

    @property
    def is_done(self) -> bool:
        return self.status == JobStatus.DONE

    @property
    def reproduced(self) -> bool | None:
        """Whether a repeat gave every number of its original; None while there is nothing to compare."""
        if not (self.repeats and self.is_done and self.repeats.is_done):
            return None
        numbers: list[Any] = [(each.result["results"], each.result["correlations"]) for each in (self, self.repeats)]
        return bool(numbers[0] == numbers[1])
