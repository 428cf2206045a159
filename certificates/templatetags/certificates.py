"""Lets the pages of earlier apps, which may not import this one, show their certificates."""

from typing import Any

from django import template

from certificates.issuing.numbering import Numbering
from certificates.issuing.selection import of_lineage
from certificates.issuing.setup.numbers import Outlook, outlook
from instruments.calibrations.models import Calibration

register = template.Library()


@register.simple_tag
def marked_numbers() -> Outlook | None:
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
