"""Two tabs of a completed calibration's page, and the form that chooses a statement."""

from dataclasses import replace
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.analysis.decisions import conformity_panels
from instruments.analysis.fields import NumberField, check_figures
from instruments.analysis.range_report import range_panels
from instruments.calibrations.ranges.limits import RangeLimits
from instruments.calibrations.ranges.statements import (
    AskedRange,
    OfferedForm,
    analyse_section,
    cannot_be_raised,
    choose_statement,
    prospect_of,
)
from instruments.engine.ranges import FORMS
from instruments.records.calibrations import Calibration, Section
from instruments.records.range_statements import statement_of
from labsite.core.access import signed_in_user
from labsite.core.errors import refusing_at
from labsite.core.pages.details import Tab
from labsite.core.pages.editing import ServiceForm
from labsite.core.pages.forms import show_refusal
from labsite.core.roles import LAB_STAFF


class AskedForm(forms.Form):
    low = NumberField(_("Range from"), required=False)
    high = NumberField(_("Range to"), required=False)
    relative = forms.BooleanField(label=_("Relative to the reference value"), required=False)

    def clean(self) -> None:
        with refusing_at():
            check_figures(self)

    @property
    def asked(self) -> AskedRange:
        return AskedRange(*(self.cleaned_data[name] for name in ("low", "high", "relative")))


class StatementForm(AskedForm):
    field_order = ["form"]

    form = forms.ChoiceField(
        label=_("Form"),
        choices=[*((key, _(label)) for key, label in FORMS.items()), ("", _("None: the table alone counts"))],
        required=False,
    )
    raise_to_cmc = forms.BooleanField(label=_("Raise it to the CMC where it lies below"), required=False)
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
    if current:
        limits = RangeLimits(section, current.low, current.high)
        context |= {"faults": limits.faults_of(current), "beyond_scope": limits.beyond_scope()}
    try:
        found = analyse_section(section, asked.asked) if asked.is_valid() else None
    except ValidationError as error:
        show_refusal(asked, error)
        found = None
    if found is None:
        return context
    prospect = prospect_of(section, found)
    offered = [(key, _offered(key, offer)) for key, offer in prospect.offers.items() if offer.text]
    unfit = [offer.below_cmc for offer in prospect.offers.values() if not offer.text]
    refusal = prospect.refusal or (cannot_be_raised(unfit[0]) if unfit else "")
    may_choose = signed_in_user(request).holds(LAB_STAFF) and not calibration.is_retracted
    chosen = current.form if current else found.advised
    choice = {"offered": offered, "may_choose": may_choose and bool(offered or current), "chosen": chosen}
    panels, advised = range_panels(found), prospect.offers.get(found.advised)
    if advised and advised.below_cmc and advised.text:
        raised = gettext("Raised to the CMC, it is stated as %(U)s.") % {"U": advised.text}
        panels[0] = replace(panels[0], text=f"{panels[0].text} {advised.below_cmc} {raised}")
    return context | choice | {"panels": panels, "prospect": prospect, "refusal": refusal}


def _offered(key: str, offer: OfferedForm) -> str:
    text = gettext(FORMS[key]) + f": {offer.text}"
    return text + " (" + gettext("raised to the CMC") + ")" if offer.below_cmc else text


def _is_completed(calibration: Calibration) -> bool:
    return calibration.status == Calibration.Status.COMPLETED


RANGE_TAB = Tab(
    "range",
    _("Over the range"),
    "instruments/analysis/range_tab.html",
    _range,
    lambda calibration: _is_completed(calibration) and calibration.sections.filter(interpolates=True).exists(),
    before="chain",
)
CONFORMITY_TAB = Tab(
    "conformity",
    _("Conformity"),
    "instruments/analysis/panels.html",
    lambda request, calibration: {"panels": conformity_panels(calibration)},
    lambda calibration: _is_completed(calibration) and bool(calibration.verdict_found or calibration.verdict_left),
    before="chain",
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
        chosen, reason, may_raise = (form.cleaned_data[name] for name in ("form", "reason", "raise_to_cmc"))
        choose_statement(self.user, self.record, chosen, form.asked, reason, raise_to_cmc=may_raise)
        return f"{self.record.calibration.get_absolute_url()}?tab=range&section={self.record.pk}"
