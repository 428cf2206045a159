"""Lets the pages of earlier apps, which may not import this one, show their certificates."""

from typing import Any

from django import template

from certificates.issuing.selection import of_lineage
from instruments.calibrations.models import Calibration

register = template.Library()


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
