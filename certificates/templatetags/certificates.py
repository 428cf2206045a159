"""What this app's panels show on the pages of lower apps."""

from typing import Any

from django import template
from django.db.models import Q

from certificates.issuing.numbering import Numbering
from certificates.issuing.selection import of_lineage
from certificates.issuing.setup.numbers import NumberingOutlook, outlook
from certificates.quality.impact.models import Assessment
from certificates.quality.nonconformities.models import Nonconformity
from instruments.records.calibrations import Calibration
from labsite.core.audit.trail import history
from labsite.core.jobs.models import UNFINISHED, Job

register = template.Library()


@register.simple_tag
def marked_numbers() -> NumberingOutlook | None:
    """Only while certificate numbers carry the mark of a restore."""
    found = outlook() if Numbering.load().blind_since else None
    return found if found and found.restored_at else None


@register.simple_tag
def certificates_of(calibration: Calibration) -> dict[str, Any]:
    found = list(of_lineage(calibration))
    own = [each for each in found if each.calibration_id == calibration.pk]
    is_open = calibration.status == Calibration.Status.COMPLETED and not calibration.is_retracted
    return {
        "all": found,
        "draft": next((each for each in own if each.is_draft), None),
        "is_wanted": is_open and not any(each.status in ("draft", "issued") for each in own),
    }


@register.simple_tag
def news_of(calibration: Calibration) -> dict[str, Any]:
    """What came of weighing the work that relied on a standard, where this calibration is its subject or evidence."""
    assessed = Assessment.objects.filter(Q(subject=calibration) | Q(evidence=calibration)).values("nonconformity")
    logged = history(calibration).filter(action="assess impact").order_by("id").last()
    jobs = Job.objects.filter(kind="doubts", status__in=UNFINISHED)
    return {
        "nonconformities": Nonconformity.objects.filter(pk__in=assessed),
        "harmless": logged.reason if logged else "",
        "weighing": next((job for job in jobs if job.parameters.get("weigh") == calibration.pk), None),
    }
