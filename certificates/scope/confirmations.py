"""When an interlaboratory comparison last confirmed each line of the scope."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from certificates.quality.comparisons.models import Comparison, SupportedLine


@dataclass(frozen=True)
class Confirmation:
    on: date
    name: str
    url: str


def last_confirmations(capability_ids: Collection[int], day: date) -> dict[int, Confirmation]:
    """By capability, the latest passed comparison on or before the day."""
    passed = SupportedLine.objects.filter(
        capability__in=capability_ids, comparison__status=Comparison.Status.PASSED, comparison__measured_on__lte=day
    )
    return {
        each.capability_id: Confirmation(
            each.comparison.measured_on, str(each.comparison), each.comparison.get_absolute_url()
        )
        for each in passed.select_related("comparison").order_by("comparison__measured_on", "comparison_id")
    }
