"""Finds every result that depended on a calibration, and recomputes each in the order in which they were made."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from django.db.models import Q

from certificates.engine.impact import Effect
from certificates.quality.impact.hindsight import Hindsight, drift_uses, tables_in_hindsight, versions_of
from certificates.quality.impact.models import Affected, Assessment
from certificates.quality.impact.recomputing import Recomputer, for_recomputing
from instruments.records.calibrations import Calibration, StandardUse
from labsite.core.batching import BATCH, batches

__all__ = ["Tracer", "dependants", "drift_uses", "tables_in_hindsight", "versions_of"]

# Of calibrations: in force, or with a certificate that is.
STILL_COUNTS = Q(retraction=None) | Q(certificates__stage="issued", certificates__revocation=None)


def dependants(assessment: Assessment) -> dict[int, int]:
    """The fewest links down to each, by id, in the order of completion: every standard before its users."""
    depths: dict[int, int] = {}
    order: dict[int, Any] = {}
    level, depth, since = versions_of(assessment), 1, assessment.since
    while level:
        uses = StandardUse.objects.filter(calibration__performed_on__gte=since if since and depth == 1 else date.min)
        reached = [uses.filter(source__in=batch) for batch in batches(level)]
        if depth == 1:
            reached += [uses.filter(pk__in=batch) for batch in batches(drift_uses(assessment))]
        found = dict(pair for each in reached for pair in each.values_list("calibration", "calibration__completed_at"))
        level = [pk for pk in found if pk not in depths]
        depths |= dict.fromkeys(level, depth)
        order |= found
        depth += 1
    return {pk: depths[pk] for pk in sorted(depths, key=lambda pk: (order[pk], pk))}


class Tracer(Recomputer):
    def __init__(self, assessment: Assessment) -> None:
        super().__init__()
        self.assessment, self.hindsight = assessment, Hindsight([assessment], self)

    def trace(
        self, progress: Callable[[float], None] = lambda fraction: None, among: Mapping[int, int] | None = None
    ) -> list[Affected]:
        """Unsaved. A calibration that was replaced or withdrawn passes the change on, and is listed only while a
        certificate for it is still in force. `among` takes the place of all the `dependants`."""
        depths = dependants(self.assessment) if among is None else among
        affected: list[Affected] = []
        for number, batch in enumerate(batches(list(depths))):
            progress(number * BATCH / len(depths))
            loaded, supply = for_recomputing(batch), self.hindsight.for_use
            used = set(StandardUse.objects.filter(source__in=batch).values_list("source", flat=True))
            listed = set(Calibration.objects.filter(STILL_COUNTS, pk__in=batch).values_list("pk", flat=True))
            for calibration in (loaded[pk] for pk in batch):
                pk = calibration.pk
                sections = [
                    self.recompute(calibration, each, supply, pk in used) for each in calibration.sections.all()
                ]
                if pk in used:
                    self.hindsight.recomputed[pk] = [table for _changes, table in sections if table and table.rows]
                points = [change for changes, _table in sections for change in changes]
                if pk in listed:
                    worst = max((change["effect"] for change in points), default=Effect.NONE.value)
                    affected.append(
                        Affected(
                            calibration_id=pk,
                            customer_id=calibration.customer_id,
                            depth=depths[pk],
                            effect=worst,
                            points=points,
                        )
                    )
        return affected
