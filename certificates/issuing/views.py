from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.decorators import method_decorator
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters

from certificates.engine import wording
from certificates.engine.changes import SUBJECTS
from certificates.engine.columns import columns_beside
from certificates.engine.snapshot import Snapshot
from certificates.issuing import drafts, services
from certificates.issuing.checklist import Review
from certificates.issuing.doubts import doubts_about_certificate
from certificates.issuing.downloads import dcc_download, pdf_download
from certificates.issuing.forms import DraftForm, IssueForm, WithdrawalForm
from certificates.issuing.models import Certificate
from certificates.issuing.selection import in_force
from certificates.issuing.signatory import Signatory, confirm_identity
from instruments.calibrations.method_pages import shown_tables
from instruments.doubts.doubt import Kind, gravest_holding
from instruments.doubts.showing import notices
from instruments.records.calibrations import Calibration
from labsite.core.access import signed_in_user
from labsite.core.pages.details import HISTORY, RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit, ServiceButton, ServiceForm
from labsite.core.pages.forms import ReasonForm
from labsite.core.roles import LAB_STAFF, MANAGERS
from labsite.metrology.notation import international_unit

SHOWN_ROWS = 200


def signatory_of(request: HttpRequest, password: str) -> Signatory:
    return confirm_identity(signed_in_user(request), password, request.META.get("REMOTE_ADDR", ""))


def _content(snapshot: Snapshot) -> dict[str, Any]:
    language = get_language()
    tables = [
        {
            "table": table,
            "value_name": gettext(wording.value_name(table)),
            "beside": [(gettext(each.name), international_unit(each.unit)) for each in columns_beside(table)],
            "further": shown_tables(table.further),
            "notes": wording.table_notes(table, language),
            "unit": international_unit(table.unit),
            "result_unit": international_unit(table.result_unit),
            "has_limits": any(row.lower or row.upper for row in table.rows),
            "has_remarks": table.was_adjusted or any(row.member or row.direction for row in table.rows),
            "rows": [
                (
                    row,
                    [getattr(row, column.field) for column in columns_beside(table)],
                    row.verdict and gettext(wording.VERDICT_NAMES[row.verdict]),
                    wording.grounds(snapshot, table, row, language),
                )
                for row in table.rows[:SHOWN_ROWS]
            ],
        }
        for table in snapshot.tables
    ]
    changes = snapshot.amendment.changes[:SHOWN_ROWS] if snapshot.amendment else ()
    return {
        "snapshot": snapshot,
        "tables": tables,
        "changes": [(gettext(SUBJECTS[each.subject]), each) for each in changes],
    }


def _overview(request: HttpRequest, certificate: Certificate) -> dict[str, Any]:
    if not certificate.is_draft:
        is_overtaken = certificate.status == Certificate.Status.ISSUED and certificate.calibration.is_retracted
        return _content(certificate.content) | {
            "is_overtaken": is_overtaken,
            "successor": in_force(certificate.calibration),
        }
    review = Review.of(certificate, signed_in_user(request))
    return _content(review.snapshot) | {
        "review": review,
        "seen": review.snapshot.fingerprint(),
        "issue_form": IssueForm(),
    }


OVERVIEW = Tab("overview", _("Overview"), "certificates/overview.html", _overview)


class CertificateDetail(RecordDetail):
    queryset = Certificate.objects.select_related("revocation", "calibration__instrument")
    template_name = "certificates/certificate.html"
    tabs = (OVERVIEW,)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        # A draft's checklist says them, and the page itself tells of a corrected or withdrawn calibration.
        doubts = doubts_about_certificate(self.object) if self.object.status == Certificate.Status.ISSUED else []
        shown = notices(self.object.calibration, [each for each in doubts if each.kind != Kind.RETRACTED])
        return super().get_context_data(**kwargs) | shown | {"gravest_doubt": gravest_holding(doubts)}


def _file(request: HttpRequest, pk: int, download: Any) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    try:
        response: HttpResponse = download(certificate)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(certificate)
    return response


def pdf(request: HttpRequest, pk: int) -> HttpResponse:
    response = _file(request, pk, pdf_download)
    if "show" in request.GET and response.has_header("Content-Disposition"):
        response["Content-Disposition"] = response["Content-Disposition"].replace("attachment", "inline", 1)
    return response


def dcc(request: HttpRequest, pk: int) -> HttpResponse:
    return _file(request, pk, dcc_download)


class Prepare(ServiceButton):
    roles = LAB_STAFF
    queryset = Calibration.objects.all()

    def perform(self) -> Certificate:
        return drafts.prepare_certificate(self.user, self.record)


class DraftEdit(RecordEdit):
    roles = LAB_STAFF
    form_class = DraftForm
    title = _("Languages, options and remarks")

    def perform(self, form: DraftForm) -> Certificate:
        return drafts.save_draft(self.user, form.instance)


class Discard(ServiceButton):
    roles = LAB_STAFF
    queryset = Certificate.objects.all()
    success_message = _("The draft is discarded.")

    def perform(self) -> Calibration:
        drafts.discard_draft(self.user, self.record, self.seen_version)
        calibration: Calibration = self.record.calibration
        return calibration


@method_decorator(sensitive_post_parameters("password"), "dispatch")
class Issue(ServiceForm):
    """The form stands on the draft's own page, so a refusal shows that page again."""

    roles = MANAGERS
    queryset = Certificate.objects.all()
    form_class = IssueForm
    template_name = CertificateDetail.template_name

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect(self.record)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = {"tabs": [OVERVIEW, HISTORY], "tab": OVERVIEW, **_overview(self.request, self.record)}
        return super().get_context_data(**kwargs) | page | {"issue_form": kwargs["form"]}

    def perform(self, form: IssueForm) -> Certificate:
        signatory = signatory_of(self.request, form.cleaned_data["password"])
        try:
            issued = services.issue_certificate(signatory, self.record, form.cleaned_data["seen"])
        except drafts.AlreadyIssued:
            # The second click of a double click.
            issued = Certificate.objects.get(pk=self.record.pk)
        messages.success(self.request, gettext("Issued as %(number)s.") % {"number": issued.number})
        return issued


class Amend(ServiceForm):
    roles = LAB_STAFF
    queryset = Certificate.objects.all()
    form_class = ReasonForm
    title = _("Amend the certificate")
    introduction = _(
        "An amendment is a new certificate with its own number, and prints this reason. It is made from the records "
        "as they are now, so mend the customer or the item, or correct the calibration. "
        "This certificate stays in force until the amendment is issued."
    )
    submit_label = _("Prepare the amendment")

    def perform(self, form: ReasonForm) -> Certificate:
        return drafts.start_amendment(self.user, self.record, form.cleaned_data["reason"])


@method_decorator(sensitive_post_parameters("password"), "dispatch")
class Withdraw(ServiceForm):
    roles = MANAGERS
    queryset = Certificate.objects.all()
    form_class = WithdrawalForm
    title = _("Withdraw the certificate")
    introduction = _("This cannot be undone. Whoever scans the certificate will see that it is withdrawn, but not why.")
    submit_label = _("Withdraw")
    success_message = _("The certificate is withdrawn. Tell the customer.")

    def perform(self, form: WithdrawalForm) -> Certificate:
        signatory = signatory_of(self.request, form.cleaned_data["password"])
        return services.withdraw_certificate(signatory, self.record, form.cleaned_data["reason"])
