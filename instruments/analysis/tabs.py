"""Two tabs of a completed calibration's page, and the form that chooses a statement."""

from dataclasses import replace
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.analysis.decisions import conformity_panels
from instruments.analysis.fields import NumberField
from instruments.analysis.models import statement_of
from instruments.analysis.range_report import range_panels
from instruments.analysis.statements import Asked, analyse_section, choose_statement, is_below_cmc, least_share_of_cmc
from instruments.calibrations.models import Calibration, Section
from instruments.engine.ranges import FORMS
from labsite.core.access import signed_in_user
from labsite.core.pages.details import Tab
from labsite.core.pages.editing import ServiceForm
from labsite.core.pages.forms import show_refusal
from labsite.core.roles import LAB_STAFF


class AskedForm(forms.Form):
    low = NumberField(_("Range from"), required=False)
    high = NumberField(_("Range to"), required=False)
    relative = forms.BooleanField(label=_("Relative to the reference value"), required=False)

    @property
    def asked(self) -> Asked:
        return Asked(*(self.cleaned_data[name] for name in ("low", "high", "relative")))


class StatementForm(AskedForm):
    field_order = ["form"]

    form = forms.ChoiceField(
        label=_("Form"),
        choices=[*((key, _(label)) for key, label in FORMS.items()), ("", _("None: the table alone counts"))],
        required=False,
    )
    reason = forms.CharField(
        label=_("Reason"), required=False, max_length=2000, help_text=_("Needed to change an earlier statement.")
    )


def _range(request: HttpRequest, calibration: Calibration) -> dict[str, Any]:
    sections = sorted(calibration.sections.all(), key=lambda section: not section.interpolates)
    section = next((each for each in sections if str(each.pk) == request.GET.get("section")), sections[0])
    current = statement_of(section)
    stated = current and {"low": f"{current.low:.15g}", "high": f"{current.high:.15g}", "relative": current.relative}
    asked = AskedForm(request.GET if "low" in request.GET else stated or {})
    context = {"sections": sections, "section": section, "current": current, "asked": asked}
    try:
        found = analyse_section(section, asked.asked) if asked.is_valid() else None
    except ValidationError as error:
        show_refusal(asked, error)
        found = None
    if found is None:
        return context
    panels, shares = range_panels(found), least_share_of_cmc(section, found)
    below = [key for key, share in shares.items() if is_below_cmc(share)]
    if below:
        warning = gettext("These forms lie below the lab's CMC in part of the range, and cannot be stated: %(forms)s.")
        panels[1] = replace(panels[1], warnings=[warning % {"forms": "; ".join(gettext(FORMS[key]) for key in below)}])
    offered = [(key, f"{gettext(FORMS[key])}: {form.text}") for key, form in found.forms.items() if key not in below]
    may_choose = signed_in_user(request).holds(LAB_STAFF) and not calibration.is_retracted
    chosen = current.form if current else found.advised
    return context | {"panels": panels, "offered": offered, "may_choose": may_choose, "chosen": chosen}


def _is_completed(calibration: Calibration) -> bool:
    return calibration.status == Calibration.Status.COMPLETED


RANGE_TAB = Tab(
    "range",
    _("Over the range"),
    "instruments/analysis/range_tab.html",
    _range,
    lambda calibration: _is_completed(calibration) and calibration.sections.filter(interpolates=True).exists(),
)
CONFORMITY_TAB = Tab(
    "conformity",
    _("Conformity"),
    "instruments/analysis/panels.html",
    lambda request, calibration: {"panels": conformity_panels(calibration)},
    lambda calibration: _is_completed(calibration) and bool(calibration.verdict_found or calibration.verdict_left),
)


class ChooseStatement(ServiceForm):
    roles = LAB_STAFF
    queryset = Section.objects.select_related("calibration")
    form_class = StatementForm
    title = _("State the uncertainty over the range")
    submit_label = _("State it")
    success_message = _("Saved. It counts for certificates and calibrations from now on.")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"record": self.record.calibration}

    def perform(self, form: StatementForm) -> str:
        choose_statement(self.user, self.record, form.cleaned_data["form"], form.asked, form.cleaned_data["reason"])
        return f"{self.record.calibration.get_absolute_url()}?tab=range&section={self.record.pk}"
