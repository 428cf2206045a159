import re
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.scope.models import Capability, ScopeLine
from certificates.issuing.models import Certificate
from certificates.quality.nonconformities.models import Hold, Nonconformity
from certificates.quality.nonconformities.services import MOST_HOLDS, Named
from instruments.records.calibrations import Calibration
from instruments.records.procedures import Procedure
from instruments.records.register import Instrument
from labsite.core.pages.forms import RecordForm
from labsite.core.search import fold


def _listed(text: str) -> list[str]:
    return [each.strip() for each in re.split(r"[;,\n]", text) if each.strip()][: MOST_HOLDS + 1]


def _calibration_named(name: str) -> Calibration | None:
    if number := re.fullmatch(r"CAL-(\d{1,18})", name, re.IGNORECASE):
        return Calibration.objects.filter(pk=number[1]).first()
    certificate = Certificate.objects.filter(number__iexact=name).defer("snapshot").first()
    return certificate.calibration if certificate else None


class NonconformityForm(RecordForm[Nonconformity]):
    standards = forms.CharField(
        label=_("Standards to hold"), required=False, help_text=_("Asset numbers, with commas between them.")
    )
    calibrations = forms.CharField(
        label=_("Calibrations to hold"),
        required=False,
        help_text=_("Such as CAL-12, or a certificate's number, with commas between them."),
    )
    procedures = forms.ModelMultipleChoiceField(
        Procedure.objects.exclude(status="draft"),
        label=_("Procedures to hold"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    lines = forms.TypedMultipleChoiceField(
        coerce=int, label=_("Lines of the scope to hold"), required=False, widget=forms.CheckboxSelectMultiple
    )

    field_order = ["title", "source", "description", "complainant", "standards", "calibrations", "procedures", "lines"]

    class Meta:
        model = Nonconformity
        fields = ["title", "source", "description", "complainant", "since", "cause", "reply"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        holds = list(self.instance.holds.select_related("standard")) if self.instance.pk else []
        self._standards = [hold.standard for hold in holds if hold.standard]
        if self.instance.pk:
            self.initial["standards"] = ", ".join(each.asset for each in self._standards)
            self.initial["calibrations"] = ", ".join(
                f"CAL-{hold.calibration_id}" for hold in holds if hold.calibration_id
            )
            self.initial["procedures"] = [hold.procedure_id for hold in holds if hold.procedure_id]
            self.initial["lines"] = [hold.line_id for hold in holds if hold.line_id]
        else:
            del self.fields["reply"]
        known = Q(scope__status="approved") | Q(capability__in=self.initial.get("lines") or ())
        # Each by its latest wording.
        lines = {each.capability_id: f"{each} {each.item}".strip() for each in ScopeLine.objects.filter(known)}
        self.fields["lines"].choices = sorted(lines.items())  # type: ignore[attr-defined]

    def clean_standards(self) -> list[Instrument]:
        text = self.cleaned_data["standards"]
        # An asset number may have a comma of its own.
        if self.instance.pk and text == self.initial["standards"]:
            return self._standards
        whole = Instrument.objects.filter(asset_key=fold(text)).first() if text else None
        found = {name: Instrument.objects.filter(asset_key=fold(name)).first() for name in _listed(text)}
        if whole is None and (unknown := [name for name in found if found[name] is None]):
            raise forms.ValidationError(
                gettext("No instrument has the asset number “%(text)s”.") % {"text": unknown[0][:60]}
            )
        return [whole] if whole else list(filter(None, found.values()))

    def clean_calibrations(self) -> list[Calibration]:
        found = {name: _calibration_named(name) for name in _listed(self.cleaned_data["calibrations"])}
        if unknown := [name for name in found if found[name] is None]:
            message = gettext("No calibration or certificate has the number “%(text)s”.")
            raise forms.ValidationError(message % {"text": unknown[0][:60]})
        return list(filter(None, found.values()))

    def clean_lines(self) -> list[Capability]:
        return list(Capability.objects.filter(pk__in=self.cleaned_data["lines"]))

    @property
    def named(self) -> Named:
        return {name: self.cleaned_data[name] for name in Hold.NAMED}
