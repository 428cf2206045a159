"""The pages of corrective actions."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from certificates.quality.nonconformities import actions
from certificates.quality.nonconformities.models import CorrectiveAction, Nonconformity
from labsite.core.lab.models import lab_today
from labsite.core.pages.editing import RecordEdit, ServiceForm
from labsite.core.pages.forms import RecordForm
from labsite.core.pages.lists import RecordList, StatusColumn
from labsite.core.roles import LAB_STAFF, MANAGERS


class ActionFilter(django_filters.FilterSet):
    show = django_filters.ChoiceFilter(label=_("Show"), choices=[("open", _("Not yet checked"))], method="unchecked")

    def unchecked(self, found: QuerySet[CorrectiveAction], name: str, value: str) -> QuerySet[CorrectiveAction]:
        return found.filter(worked=None)


class ActionTable(tables.Table):
    nonconformity = tables.Column(_("Nonconformity"), linkify=True, order_by="nonconformity_id")
    text = tables.Column(_("Action"), linkify=True)
    owner = tables.Column(_("Who"), order_by="owner__name")
    due_on = tables.Column(attrs={"td": {"class": "text-nowrap"}})
    status = StatusColumn(order_by=("worked", "done_on", "due_on"))


class ActionList(RecordList):
    queryset = CorrectiveAction.objects.select_related("nonconformity", "owner")
    table_class = ActionTable
    filterset_class = ActionFilter
    search_fields = ("nonconformity__search_text",)
    empty_text = _("A quality manager plans corrective actions on the page of a nonconformity.")


class ActionForm(RecordForm[CorrectiveAction]):
    class Meta:
        model = CorrectiveAction
        fields = ["text", "owner", "due_on"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["owner"].queryset = actions.possible_owners()  # type: ignore[attr-defined]


class Plan(ServiceForm):
    roles = MANAGERS
    queryset = Nonconformity.objects.all()
    form_class = ActionForm
    title = _("Plan an action")

    def perform(self, form: ActionForm) -> CorrectiveAction:
        form.instance.nonconformity = self.record
        return actions.plan_action(self.user, form.instance)


class Replan(RecordEdit):
    roles = MANAGERS
    form_class = ActionForm
    service = staticmethod(actions.plan_action)


class DoneForm(forms.Form):
    outcome = forms.CharField(label=_("What was done"), widget=forms.Textarea, max_length=2000)
    done_on = forms.DateField(label=_("Done on"), initial=lab_today)


class Finish(ServiceForm):
    roles = LAB_STAFF
    queryset = CorrectiveAction.objects.all()
    form_class = DoneForm
    title = _("Record as done")

    def perform(self, form: DoneForm) -> CorrectiveAction:
        return actions.finish_action(self.user, self.record, **form.cleaned_data)


class EffectForm(forms.Form):
    worked = forms.TypedChoiceField(
        label=_("Did it work?"),
        choices=[("yes", _("It worked")), ("no", _("It did not work"))],
        coerce=lambda answer: answer == "yes",
        widget=forms.RadioSelect,
    )
    evidence = forms.CharField(label=_("How this was checked"), widget=forms.Textarea, max_length=2000)


class CheckEffect(ServiceForm):
    roles = MANAGERS
    queryset = CorrectiveAction.objects.all()
    form_class = EffectForm
    title = _("Check that it worked")
    introduction = _("A checked action never changes. If it did not work, plan another.")

    def perform(self, form: EffectForm) -> CorrectiveAction:
        return actions.check_action(self.user, self.record, **form.cleaned_data)
