"""An assessment's answer, arranged for pages, letters and spreadsheets."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Max, Prefetch, Q, QuerySet
from django.utils.translation import gettext as _

from certificates.engine.impact import Effect
from certificates.issuing.models import Certificate
from certificates.quality.impact.models import EFFECTS, Affected, Assessment
from instruments.records.calibrations import Point, Verdict
from labsite.metrology.figures import written
from labsite.metrology.rounding import significant


@dataclass(frozen=True)
class PointChange:
    stored: dict[str, Any]

    @property
    def name(self) -> str:
        stage = Point.Stage.LEFT.label if self.stored["stage"] == Point.Stage.LEFT else ""
        run = self.stored["direction"] and Point.Direction(self.stored["direction"]).label
        return ", ".join(str(each) for each in (self.stored["name"], stage, run) if each)

    def _printed(self, side: str) -> str:
        figures = self.stored[side]
        return f"{written(figures['reported_value'])} ± {written(figures['reported_U'])}" if figures else "—"

    def _verdict(self, side: str) -> str:
        verdict = (self.stored[side] or {}).get("verdict")
        return str(Verdict(verdict).label) if verdict else ""

    before = property(lambda self: self._printed("before"))
    after = property(lambda self: self._printed("after"))
    verdict_before = property(lambda self: self._verdict("before"))
    verdict_after = property(lambda self: self._verdict("after"))

    @property
    def shift(self) -> float | None:
        return self.stored["after"]["value"] - self.stored["before"]["value"] if self.stored["after"] else None

    @property
    def shown_shift(self) -> str:
        if self.shift is None:
            return ""
        return (
            "0"
            if abs(self.shift) < 1e-6 * self.stored["before"]["U"]
            else written("+" * (self.shift > 0) + significant(self.shift, 2))
        )

    @property
    def badge(self) -> tuple[str, object]:
        return EFFECTS[Effect(self.stored["effect"])]


def changes_of(affected: Affected) -> list[PointChange]:
    return [PointChange(each) for each in affected.points]


def with_details(affected: QuerySet[Affected]) -> QuerySet[Affected]:
    issued = Certificate.objects.filter(stage=Certificate.Stage.ISSUED, revocation=None).only(
        "number", "calibration", "stage"
    )
    certificates = Prefetch("calibration__certificates", issued, "certificates_in_force")
    return affected.select_related("calibration__instrument", "customer").prefetch_related(certificates)


def certificate_numbers(affected: Affected) -> str:
    return ", ".join(each.number for each in getattr(affected.calibration, "certificates_in_force", ()))


def totals(assessment: Assessment) -> list[tuple[Effect, str, object, int]]:
    """The number of calibrations by their worst effect, the most serious first."""
    counts = dict(assessment.affected.order_by().values_list("effect").annotate(Count("id")))
    return [(effect, tone, label, counts.get(effect, 0)) for effect, (tone, label) in EFFECTS.items()]


def by_customer(assessment: Assessment) -> list[dict[str, Any]]:
    """The lab's own instruments stand under no customer."""
    groups = assessment.affected.values("customer", "customer__name").annotate(
        calibrations=Count("id"), verdicts=Count("id", filter=Q(effect=Effect.VERDICT)), worst=Max("effect")
    )
    notices = {notice.customer_id: notice for notice in assessment.nonconformity.notices.filter(assessment=assessment)}
    return [
        {**group, "badge": EFFECTS[Effect(group["worst"])], "notice": notices.get(group["customer"])}
        for group in groups.order_by("-worst", "customer__name")
    ]


def sheet_rows(affected: Iterable[Affected]) -> Iterator[list[object]]:
    yield [
        *(_("Customer"), _("Item"), _("Calibration"), _("Date"), _("Certificates"), _("Links"), _("Point"), _("Unit")),
        *(_("Value before"), _("U before"), _("Value after"), _("U after"), _("Shift")),
        *(_("Verdict before"), _("Verdict after"), _("Effect"), _("Remark")),
    ]
    for each in affected:
        calibration = each.calibration
        head = [
            each.customer,
            calibration.instrument,
            calibration.reference,
            calibration.performed_on,
            certificate_numbers(each),
            each.depth,
        ]
        for change in changes_of(each):
            figures = [(change.stored[side] or {}).get(name) for side in ("before", "after") for name in ("value", "U")]
            verdicts = change.verdict_before, change.verdict_after
            yield [
                *head,
                change.name,
                change.stored["unit"],
                *figures,
                change.shift,
                *verdicts,
                change.badge[1],
                change.stored["problem"],
            ]
