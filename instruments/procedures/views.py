from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.conf import settings
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.models import Revision
from instruments.engine.bindings import FIGURE, SOURCES, Binding, components_of
from instruments.procedures import services
from instruments.procedures.forms import (
    CONDITIONS,
    CYCLES,
    DRIFT,
    FATES,
    GIVES,
    SPECIFICATION,
    BudgetChoice,
    ProcedureForm,
    component_name,
)
from instruments.records.procedures import Procedure
from labsite.core.access import signed_in_user
from labsite.core.errors import renaming_fields
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit, ServiceButton
from labsite.core.pages.lists import Action, RecordList, StatusColumn
from labsite.core.roles import ENGINEERS, MANAGERS


class ProcedureFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label=_("Status"), choices=Procedure.Status.choices)


class ProcedureTable(tables.Table):
    code = tables.Column(linkify=True)
    edition = tables.Column()
    title = tables.Column(linkify=True)
    field = tables.Column()
    revision = tables.Column(linkify=True)
    status = StatusColumn()


class ProcedureList(RecordList):
    queryset = Procedure.objects.select_related("revision").defer("revision__document", "revision__result")
    table_class = ProcedureTable
    filterset_class = ProcedureFilter
    introduction = _(
        "A procedure says where each input of a budget comes from: readings, a standard, the item or the room."
    )
    empty_text = _("No procedures yet. Have a budget approved, then write a procedure for it.")
    actions = (Action(_("New procedure"), "procedure-add", ENGINEERS),)


def _details(binding: Binding, entry: dict[str, Any]) -> list[object]:
    details: list[object] = [gettext("Takes the item's resolution")] if binding.resolution else []
    if binding.source == "readings":
        details += [f"{CYCLES[binding.cycle]}: {binding.count}", binding.unit]
    elif binding.source == "budget" and binding.constant:
        details.append(gettext("Meant to be constant"))
    elif binding.source == FIGURE:
        details.append(binding.formula)
    elif binding.source == "condition":
        details.append(CONDITIONS[binding.condition])
    elif binding.source == "standard":
        where = binding.at or gettext("the point")
        details.append(
            gettext("%(slot)s: %(what)s at %(where)s")
            % {"slot": binding.slot, "what": GIVES[binding.gives].lower(), "where": where}
        )
        if needed := ", ".join(filter(None, [binding.measurand, binding.parameters])):
            details.append(gettext("Needs a table for %(needed)s") % {"needed": needed})
        details.append(binding.elsewhere and gettext("Its reading need not lie at the point"))
        if binding.specification:
            details.append(gettext("Maker's specification") + f": {SPECIFICATION[binding.specification].lower()}")
        details.append(binding.drift and gettext("Drift") + f": {DRIFT[binding.drift].lower()}")
        for index, component in enumerate(components_of(entry)):
            fate = next((key for key in FATES if key and index in getattr(binding, key)), "")
            details.append(f"“{component_name(component, index)}”: {FATES[fate].lower()}")
    return [detail for detail in details if detail]


def _overview(request: HttpRequest, procedure: Procedure) -> dict[str, Any]:
    inputs = []
    for name, entry in procedure.revision.document["inputs"].items():
        binding = procedure.bound_budget.bindings.get(name, Binding())
        source = (
            gettext("A figure of the method's tests") if binding.source == FIGURE else gettext(SOURCES[binding.source])
        )
        inputs.append((name, entry.get("description", ""), source, _details(binding, entry)))
    return {
        "inputs": inputs,
        "limits": [(CONDITIONS[name], *ends) for name, ends in procedure.limits.items()],
        "translations": [
            (language, name, procedure.translations[language])
            for language, name in settings.LANGUAGES
            if language in procedure.translations
        ],
        "editions": Procedure.objects.filter(code=procedure.code).exclude(pk=procedure.pk),
    }


class ProcedureDetail(RecordDetail):
    queryset = Procedure.objects.select_related("revision", "author", "approver")
    template_name = "instruments/procedures/procedure.html"
    tabs = (Tab("overview", _("Overview"), "instruments/procedures/overview.html", _overview),)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        newest = self.object.revision.budget.approved_revision
        return super().get_context_data(
            newer_budget=newest if newest != self.object.revision else None,
            questions={} if self.object.is_approved else services.questions_about(self.object),
            ratios=self.object.open_ratio_questions(self.object.points),
            barred=services.is_barred_from_approving(signed_in_user(self.request), self.object),
            **kwargs,
        )


class ProcedureEdit(RecordEdit):
    """The budget is chosen first, as ?revision=, since the form has a row for each of its inputs."""

    roles = ENGINEERS
    form_class = ProcedureForm
    template_name = "instruments/procedures/edit.html"

    @cached_property
    def revision(self) -> Revision | None:
        choice = BudgetChoice(self.request.GET)
        chosen: Revision | None = choice.cleaned_data["revision"] if choice.is_valid() else None
        return chosen or (self.record.revision if self.record else None)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if self.revision is None:
            return render(request, "instruments/procedures/choose_budget.html", {"choice": BudgetChoice()})
        return super().dispatch(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"revision": self.revision}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(choice=BudgetChoice(initial={"revision": self.revision}), **kwargs)

    def perform(self, form: ProcedureForm) -> Procedure:
        with renaming_fields(form.field_at):
            return services.save_procedure(self.user, form.filled(), form.reason)


class ProcedureButton(ServiceButton):
    roles = ENGINEERS
    queryset = Procedure.objects.all()


class Approve(ProcedureButton):
    roles = MANAGERS
    success_message = _("The procedure is approved.")

    def perform(self) -> Procedure:
        constant, confirmed = map(self.request.POST.getlist, ("constant", "confirmed"))
        return services.approve_procedure(self.user, self.record, self.seen_version, constant, confirmed)


class NewEdition(ProcedureButton):
    def perform(self) -> str:
        return reverse("procedure-edit", args=[services.start_edition(self.user, self.record).pk])


class Discard(ProcedureButton):
    success_message = _("The draft is discarded.")

    def perform(self) -> str:
        services.discard_procedure(self.user, self.record)
        return reverse("procedures")
