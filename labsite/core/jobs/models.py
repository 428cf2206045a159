from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from labsite.core.addresses import WithPage
from labsite.core.fields import OrderedJSONField
from labsite.core.files.models import StoredFile


class JobStatus(models.TextChoices):
    QUEUED = "queued", _("Queued")
    RUNNING = "running", _("Running")
    DONE = "done", _("Done")
    FAILED = "failed", _("Failed")
    CANCELLED = "cancelled", _("Cancelled")


class Queue(models.TextChoices):
    """Each has workers of its own, so that long work never holds up short work."""

    SHORT = "short", _("Short")
    LONG = "long", _("Long")


UNFINISHED = (JobStatus.QUEUED, JobStatus.RUNNING)


class Job(WithPage, models.Model):
    """Work for a worker. Not a Record, as its progress has no place in the audit trail.

    This row is the job's whole state: the broker carries only its number.
    """

    url_name = "job"

    kind = models.CharField(_("kind"), max_length=50)
    title = models.TextField(_("title"), blank=True)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("started by"))
    parameters = OrderedJSONField(default=dict, blank=True)
    # The language of whoever asked, in which its messages and files are written.
    language = models.CharField(max_length=10, blank=True)
    # Where these two are left empty, the kind's own apply.
    queue = models.CharField(max_length=10, choices=Queue, blank=True)
    time_limit = models.FloatField(blank=True, help_text=_("In seconds."))

    status = models.CharField(_("status"), max_length=10, choices=JobStatus, default=JobStatus.QUEUED)
    progress = models.FloatField(_("progress"), default=0, help_text=_("From 0 to 1."))
    result = OrderedJSONField(null=True, blank=True)
    error = models.TextField(pgettext_lazy("fault", "error"), blank=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    file_name = models.TextField(blank=True)
    file_type = models.CharField(max_length=200, blank=True)

    attempt = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField(_("submitted"), default=timezone.now)
    started_at = models.DateTimeField(_("started"), null=True, blank=True)
    finished_at = models.DateTimeField(_("finished"), null=True, blank=True)
    # When it was last sent to the broker or, once running, when its worker last showed life.
    seen_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["status", "seen_at"])]
        verbose_name = _("job")
        verbose_name_plural = _("jobs")

    def __str__(self) -> str:
        return self.title

    @property
    def is_finished(self) -> bool:
        return self.status not in UNFINISHED

    @property
    def percent(self) -> int:
        return int(self.progress * 100)

    @property
    def age_in_seconds(self) -> float:
        return (timezone.now() - self.created_at).total_seconds()
