import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from certificates.quality.nonconformities.models import Nonconformity
from labsite.core.access import allow, signed_in_user
from labsite.core.jobs.models import Job, JobStatus
from labsite.core.pages.editing import ServiceForm
from labsite.core.pages.lists import RecordList
from labsite.core.roles import MANAGERS, STAFF
from labsite.core.templatetags.frame import badge
from labsite.evidence.corrections import listed_in, open_for_corrections, opened_from, parts_of
from labsite.evidence.integrity.checking import PARTS
from labsite.evidence.services import VALIDATION, VERIFICATION, start_check

CHECKS = Job.objects.filter(kind__in=[VALIDATION, VERIFICATION]).select_related("owner")


def _outcome(job: Job) -> tuple[str, str]:
    if job.status != JobStatus.DONE:
        return job.status, job.get_status_display()
    if job.result.get("corrected") and not job.result["faults"]:
        return "warning", gettext("Intact, but today’s engine differs")
    if job.result.get("questioned") and not job.result["faults"]:
        return "warning", gettext("Intact, but questions are open")
    good, bad = (_("Passed"), _("Not passed")) if job.kind == VALIDATION else (_("Intact"), _("Not intact"))
    return ("bad", str(bad)) if job.result["faults"] else ("good", str(good))


class CheckTable(tables.Table):
    title = tables.Column(_("Check"), linkify=("evidence-check", [tables.A("pk")]))
    created_at = tables.DateTimeColumn(verbose_name=_("When"))
    owner = tables.Column(order_by="owner__name")
    version = tables.Column(_("Version"), accessor="result__version", orderable=False)
    status = tables.Column(_("Outcome"), orderable=False)

    def render_status(self, record: Job) -> str:
        return badge(*_outcome(record))

    def value_status(self, record: Job) -> str:
        return _outcome(record)[1]


class CheckFilter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(
        label=_("Check"), choices=[(VALIDATION, _("Software validation")), (VERIFICATION, _("Integrity check"))]
    )


class CheckList(RecordList):
    queryset = CHECKS
    table_class = CheckTable
    filterset_class = CheckFilter
    search_fields = ("kind", "owner__search_text")
    template_name = "labsite/evidence/checks.html"
    title = _("Evidence")
    empty_text = _("No check has been run from this page yet. Each one is kept here with its outcome.")


@require_POST
@allow(STAFF)
def start(request: HttpRequest, kind: str) -> HttpResponse:
    return redirect("evidence-check", start_check(signed_in_user(request), kind).pk)


def check(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(CHECKS, pk=pk)
    parts = [part | {"label": PARTS[part["key"]][0]} for part in parts_of(job)]
    context = {
        "job": job,
        "outcome": badge(*_outcome(job)),
        "parts": parts,
        "corrections": [
            each | {f"{side}_lines": each[side].split("; ") for side in ("stored", "today")}
            for each in listed_in(job, "corrections")
        ],
        "questions": listed_in(job, "questions"),
        "nonconformity": opened_from(job),
    }
    return render(request, "labsite/evidence/check.html", context)


class HoldForm(forms.Form):
    hold_procedures = forms.BooleanField(
        label=_("Hold the procedures too"),
        required=False,
        initial=True,
        help_text=_("This puts all work done by them in doubt, issued or not, and stops new work until you decide."),
    )


class OpenNonconformity(ServiceForm):
    roles = MANAGERS
    queryset = CHECKS
    form_class = HoldForm
    template_name = "labsite/evidence/nonconformity.html"
    title = submit_label = _("Open a nonconformity")
    introduction = _(
        "It names the budgets and results that the check lists as changed or as questioned, and holds each of those "
        "calibrations that is in force."
    )

    def perform(self, form: HoldForm) -> Nonconformity:
        return open_for_corrections(self.user, self.record, **form.cleaned_data)
