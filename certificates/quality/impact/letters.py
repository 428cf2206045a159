"""The notice to one customer. It holds nothing of any other."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from reportlab.platypus import Spacer

from budgets.templatetags.local import local, local_unit
from certificates.engine.impact import Effect
from certificates.quality.impact.models import Affected, Assessment
from certificates.quality.impact.summary import certificate_numbers, changes_of, with_details
from instruments.records.register import Customer
from labsite.core.documents import pdf
from labsite.core.models import LabSettings
from labsite.metrology.units import printable_unit


def _advice(worst: int) -> str:
    if worst == Effect.VERDICT:
        return _("At least one statement of conformity changes. Please review the work that you did with that item.")
    if worst == Effect.UNKNOWN:
        return _("At least one result cannot be confirmed. Please contact us about calibrating that item again.")
    if worst == Effect.BEYOND_U:
        return _("At least one result moves by more than its stated uncertainty. Please review where you relied on it.")
    return _("No result moves by more than its stated uncertainty, and no statement of conformity changes.")


def _item(affected: Affected) -> list[Any]:
    calibration, rows = affected.calibration, []
    for change in changes_of(affected):
        verdicts = " → ".join(dict.fromkeys(filter(None, [change.verdict_before, change.verdict_after])))
        unit = printable_unit(change.stored["unit"])
        rows.append([local(change.name), change.before, change.after, local_unit(unit), verdicts, change.badge[1]])
    source = certificate_numbers(affected) or calibration.reference
    head = [_("Point"), _("As reported"), _("Recomputed"), _("Unit"), _("Verdict"), _("Effect")]
    return [
        pdf.text(f"{calibration.instrument} · {source} · {calibration.performed_on}", pdf.HEADING),
        pdf.table(head, rows, (3, 3, 3, 1.3, 3, 3.6), numeric=(1, 2)),
    ]


def notice_pdf(assessment: Assessment, customer: Customer) -> bytes:
    lab, reference = LabSettings.load(), assessment.nonconformity.reference
    affected = list(with_details(assessment.affected.filter(customer=customer)))
    title = _("Notice about your calibration results")

    def story() -> list[Any]:
        return [
            pdf.text(title, pdf.TITLE),
            pdf.facts(
                [
                    (_("From"), "\n".join(filter(None, [lab.name, lab.address, lab.contact]))),
                    (
                        pgettext("mail", "To"),
                        "\n".join(filter(None, [customer.name, customer.contact, customer.address])),
                    ),
                    (_("Date"), lab.today()),
                    (_("Our reference"), reference),
                ]
            ),
            Spacer(1, 10),
            pdf.text(_("One of our standards, on which the results below depend, has come into doubt.")),
            pdf.text(assessment.premise),
            pdf.text(_("We have recomputed each result from its original readings.")),
            pdf.text(_advice(affected[0].effect), pdf.STRONG),
            *(part for each in affected for part in _item(each)),
            pdf.text(
                _("This notice does not amend a certificate. An amended certificate is issued under its own number."),
                pdf.NOTE,
            ),
        ]

    return pdf.render(story, title=f"{reference} · {title}", lab=lab.name)
