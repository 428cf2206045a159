"""The pages that derive a CMC and that answer “can we do this job?”. Their input is in the address, to be shared."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from budgets.scope.models import Capability, ScopeLine
from certificates.scope.charts import Trace, claim_chart
from certificates.scope.deriving import Derivation, adopt, derive, lines_of, usual_range
from certificates.scope.enquiries import enquire
from certificates.scope.forms import AdoptionForm, DeriveForm, EnquiryForm, initial_of
from certificates.scope.layout import matrix_of
from instruments.records.procedures import Procedure, current_procedures
from labsite.core.errors import Conflict
from labsite.core.pages.editing import ServiceView
from labsite.core.pages.forms import show_refusal
from labsite.core.roles import MANAGERS


def job_check(request: HttpRequest) -> HttpResponse:
    form, answer = EnquiryForm(request.GET if "value" in request.GET else None), None
    if form.is_valid():
        try:
            answer = enquire(**form.cleaned_data)
        except ValidationError as error:
            show_refusal(form, error)
    return render(request, "certificates/scope/job_check.html", {"form": form, "answer": answer})


def choose_procedure(request: HttpRequest) -> HttpResponse:
    return render(request, "certificates/scope/derive_choice.html", {"procedures": current_procedures()})


class Deriving(ServiceView):
    queryset = Procedure.objects.filter(status=Procedure.Status.APPROVED).select_related("revision")

    @cached_property
    def line(self) -> ScopeLine | None:
        """The line that the page was opened from."""
        pk = self.request.GET.get("line", "")
        return ScopeLine.objects.filter(pk=pk).first() if pk.isdecimal() and len(pk) < 10 else None

    @cached_property
    def form(self) -> DeriveForm:
        if "range" in self.request.GET:
            return DeriveForm(self.record, self.request.GET)
        start = initial_of(self.line.best_device) | {"range": self.line.range} if self.line else {}
        return DeriveForm(self.record, {"range": usual_range(self.record)} | start)

    def derivation(self) -> Derivation | None:
        if not self.form.is_valid():
            return None
        typed = self.form.cleaned_data
        try:
            return derive(self.record, typed["range"], self.form.assumptions(), typed["bands"])
        except ValidationError as error:
            show_refusal(self.form, error)
            return None


class Derive(Deriving):
    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        context: dict[str, Any] = {"procedure": self.record, "line": self.line, "form": self.form}
        if (derivation := self.derivation()) and derivation.best:
            named = (
                each for each in derivation.proposals if each.cmc and each.form == request.GET.get("form", "matrix")
            )
            chosen = next(named, derivation.best)
            assert chosen.claim
            curves = [own for _band, own in derivation.bands] if chosen.form == "matrix" else [derivation.curve]
            traces = [
                Trace(cell, sorted((x, sample.U) for x, sample in curve.samples.items()), curve.continuous)
                for index, cell in enumerate(chosen.claim.cells)
                for curve in [curves[index % len(curves)]]
            ]
            own = lines_of(self.record)
            same = (line for line in own if line.claim.range == derivation.curve.over)
            context |= {
                "derivation": derivation,
                "standards": list(derivation.standards.values()),
                "proposals": [(each, matrix_of(each.claim) if each.claim else []) for each in derivation.proposals],
                "chosen": chosen,
                "chart": claim_chart(traces, self.record.measurand),
                "own_lines": own,
                "replaced": self.line or next(same, None),
            }
        return render(request, "certificates/scope/derive.html", context)


class Adopt(Deriving):
    roles = MANAGERS

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        choice, derivation = AdoptionForm(request.POST), self.derivation()
        try:
            if not (choice.is_valid() and derivation):
                raise ValidationError(_("No proposal was chosen, or the kind of item is too long."))
            chosen = choice.cleaned_data
            if chosen["seen"].split() not in [
                each.cmc.split() for each in derivation.proposals if each.form == chosen["form"]
            ]:
                raise Conflict(self.record)
            replaces = get_object_or_404(Capability, pk=chosen["replaces"]) if chosen["replaces"] else None
            line = adopt(self.user, derivation, chosen["form"], chosen["item"], replaces)
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
            return redirect(f"{reverse('scope-derive', args=[pk])}?{request.GET.urlencode()}")
        messages.success(request, _("The line is in the draft of the scope, and applies once that is approved."))
        return redirect(line)
