from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from certificates.issuing.models import LAYOUT_OPTIONS, Certificate
from labsite.core.pages.forms import ReasonForm, RecordForm

AMENDMENT_FIELDS = ("amendment_reason", "amendment_description")
DRAFT_FIELDS = (*LAYOUT_OPTIONS, *AMENDMENT_FIELDS, "remarks", "supplied_data")


class DraftForm(RecordForm[Certificate]):
    class Meta:
        model = Certificate
        fields = DRAFT_FIELDS

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("change_reason", *(() if self.instance.replaces_id else AMENDMENT_FIELDS)):
            del self.fields[name]


class PasswordForm(forms.Form):
    password = forms.CharField(
        label=_("Your password"), strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )


class IssueForm(PasswordForm):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)


class WithdrawalForm(PasswordForm, ReasonForm):
    pass
