from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import Max
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from certificates.engine.impact import Effect
from certificates.quality.impact import summary
from certificates.quality.impact.charts import shift_chart
from certificates.quality.impact.letters import notice_pdf
from certificates.quality.impact.models import EFFECTS, Assessment
from certificates.quality.impact.questions import TYPED, chosen_question, questions_about
from certificates.quality.impact.services import assess_impact, record_notice
from certificates.quality.impact.tracing import dependants
from certificates.quality.nonconformities.models import Nonconformity, Notice
from instruments.records.calibrations import Calibration
from instruments.records.register import Customer
from labsite.core.documents.sheets import to_xlsx
from labsite.core.files.storage import PDF, XLSX, download, read_file
from labsite.core.jobs.models import JobStatus
from labsite.core.pages.editing import ServiceForm
from labsite.core.roles import LAB_STAFF, MANAGERS

CHARTED = 1000


class QuestionForm(forms.ModelForm[Assessment]):
    question = forms.ChoiceField(label=_("What has happened?"), widget=forms.RadioSelect)
    description = forms.CharField(label=_("For the record"), required=False, max_length=5000, widget=forms.Textarea)

    class Meta:
        model = Assessment
        fields = [*TYPED, "since"]


class Assess(ServiceForm):
    roles = LAB_STAFF
    queryset = Calibration.objects.filter(status=Calibration.Status.COMPLETED)
    form_class = QuestionForm
    template_name = "certificates/impact/assess.html"
    title = _("Assess the impact")
    submit_label = _("Recompute and open a nonconformity")
    introduction = _(
        "Every result that relied on the standard, through any number of links, is recomputed from its readings. "
        "No calibration or certificate is altered."
    )

    @cached_property
    def choices(self) -> list[tuple[str, str, int]]:
        return [
            (
                key,
                each.premise
                if each.evidence
                else gettext("Its true value or its U proves to be otherwise, as stated here."),
                len(dependants(each)),
            )
            for key, each in questions_about(self.record).items()
        ]

    def get_initial(self) -> dict[str, Any]:
        return {"question": next((key for key, _premise, count in self.choices if count), self.choices[0][0])}

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.fields["question"].choices = [choice[:2] for choice in self.choices]
        return form

    def perform(self, form: QuestionForm) -> Nonconformity:
        typed = form.cleaned_data
        # The other choices hide the shift's fields.
        names = (*TYPED, "since") if typed["question"] == "shift" else ("since",)
        question = chosen_question(self.record, typed["question"], **{name: typed[name] for name in names})
        return assess_impact(self.user, question, typed["description"]).nonconformity


def _earlier(assessment: Assessment) -> dict[str, tuple[str, object]]:
    """The worst effect of each other question in its nonconformity, since a decision answers them all."""
    others = assessment.nonconformity.assessments.annotate(worst=Max("affected__effect")).order_by("id")
    found = {each.premise: EFFECTS[Effect(each.worst)] for each in others if each.worst is not None}
    return {premise: badge for premise, badge in found.items() if premise != assessment.premise}


def impact_tab(request: HttpRequest, nonconformity: Nonconformity) -> dict[str, Any]:
    assessment = nonconformity.assessments.select_related("job", "subject__instrument").latest("id")
    if assessment.job.status != JobStatus.DONE:
        return {"assessment": assessment}
    affected, customers, totals = assessment.affected.all(), summary.by_customer(assessment), summary.totals(assessment)
    customer = next((each for each in customers if str(each["customer"]) == request.GET.get("customer")), None)
    effect = next((each for each in totals if str(each[0].value) == request.GET.get("effect")), None)
    shown = affected.filter(customer=customer["customer"]) if customer else affected
    page = Paginator(summary.with_details(shown.filter(effect=effect[0]) if effect else shown), 25).get_page(
        request.GET.get("page")
    )
    return {
        "assessment": assessment,
        "earlier": _earlier(assessment),
        "totals": totals,
        "customers": customers,
        "chosen_customer": customer,
        "chosen_effect": effect,
        "page": page,
        "rows": [(each, summary.changes_of(each)) for each in page],
        "chart": shift_chart(affected.select_related("calibration")[:CHARTED]),
    }


def latest_assessment(pk: int) -> Assessment:
    if assessment := Assessment.objects.filter(nonconformity=pk).last():
        return assessment
    raise Http404


def spreadsheet_of(assessment: Assessment) -> HttpResponse:
    rows = summary.sheet_rows(summary.with_details(assessment.affected.all()).iterator(500))
    return download(to_xlsx({gettext("Impact"): rows}), f"{assessment.nonconformity.reference}.xlsx", XLSX)


def letter_of(assessment: Assessment, customer_pk: int) -> HttpResponse:
    """The letter that was sent, or else a fresh one."""
    if not assessment.affected.filter(customer=customer_pk).exists():
        raise Http404
    customer = Customer.objects.get(pk=customer_pk)
    sent = Notice.objects.filter(assessment=assessment, customer=customer, sent=True).last()
    content = read_file(sent.file_id) if sent and sent.file_id else notice_pdf(assessment, customer)
    return download(content, f"{assessment.nonconformity.reference} {customer}.pdf", PDF)


def spreadsheet(request: HttpRequest, pk: int) -> HttpResponse:
    return spreadsheet_of(latest_assessment(pk))


def letter(request: HttpRequest, pk: int, customer: int) -> HttpResponse:
    assessment = latest_assessment(pk)
    try:
        return letter_of(assessment, customer)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(assessment.nonconformity)


class NoticeForm(forms.ModelForm[Notice]):
    class Meta:
        model = Notice
        fields = ["sent", "note"]


class RecordNotice(ServiceForm):
    roles = MANAGERS
    queryset = Nonconformity.objects.all()
    form_class = NoticeForm
    introduction = _("The letter is kept as it stands now. Calchain does not send it for you.")
    success_message = _("The notice is recorded.")

    @cached_property
    def customer(self) -> Customer:
        return get_object_or_404(Customer, pk=self.kwargs["customer"])

    def get_title(self) -> str:
        return gettext("Notice to %(customer)s") % {"customer": self.customer}

    def perform(self, form: NoticeForm) -> Nonconformity:
        form.instance.customer = self.customer
        return record_notice(self.user, self.record, form.instance).nonconformity
