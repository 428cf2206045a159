"""Who settled a doubt, when and why."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from django.utils import timezone

from certificates.quality.doubts.models import Acceptance
from certificates.quality.nonconformities.models import Decision
from instruments.doubts.doubt import Doubt, Settlement, State


def settled_by(decision: Decision) -> Settlement:
    return Settlement(str(decision.by), timezone.localdate(decision.at), decision.text)


def accepted(doubt: Doubt, settlement: Settlement) -> Doubt:
    return replace(doubt, state=State.ACCEPTED, step="", step_url="", can_be_accepted=False, settlement=settlement)


class Acceptances:
    """Reads those of a key when it is first asked for: most chains have no doubt that holds."""

    def __init__(self) -> None:
        self._by_key: dict[str, list[Acceptance]] = defaultdict(list)

    def _of(self, key: str) -> list[Acceptance]:
        if key not in self._by_key:
            self._by_key[key] = list(Acceptance.objects.filter(key=key).select_related("by", "calibration"))
        return self._by_key[key]

    def apply(self, doubts: Iterable[Doubt], lineage: int | None = None) -> list[Doubt]:
        return [self._applied(doubt, lineage) if doubt.holds and doubt.can_be_accepted else doubt for doubt in doubts]

    def _applied(self, doubt: Doubt, lineage: int | None) -> Doubt:
        for each in self._of(doubt.key):
            if each.everywhere or (each.calibration and each.calibration.lineage == lineage):
                return accepted(doubt, Settlement(str(each.by), timezone.localdate(each.at), each.reason))
        return doubt
