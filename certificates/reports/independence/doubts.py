"""Results that a manager kept in spite of a doubt."""

from collections.abc import Iterator

from django.db.models import Model
from django.utils.translation import gettext as _

from certificates.quality.doubts.models import Acceptance
from certificates.quality.nonconformities.models import Decision
from certificates.reports.independence.findings import Finding, Selection


def accepted(selection: Selection) -> Iterator[Finding]:
    found = Acceptance.objects.filter(selection.during("at")).select_related(
        "calibration__instrument", "instrument", "by"
    )
    for each in found.order_by("-id").iterator():
        reach = (
            _("Accepted for all results that it reaches.") if each.everywhere else _("Accepted for this calibration.")
        )
        record = each.calibration or each.instrument
        yield Finding(selection.day(each.at), record, f"{each.doubt} {reach}", each.by, each.reason, (each.instrument,))
    decisions = Decision.objects.filter(selection.during("at"), kind=Decision.Kind.ACCEPT)
    for decision in decisions.select_related("nonconformity", "by").order_by("-id"):
        nonconformity = decision.nonconformity
        concerns: list[Model] = [each.subject for each in nonconformity.assessments.select_related("subject")]
        concerns += [hold.named for hold in nonconformity.holds.all()]
        text = _("The results were accepted as they are.")
        yield Finding(selection.day(decision.at), nonconformity, text, decision.by, decision.text, tuple(concerns))
