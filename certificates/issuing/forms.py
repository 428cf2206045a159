from typing import Any

from django import forms

from certificates.issuing.models import LAYOUT_OPTIONS, Certificate
from labsite.core.administration.accounts.forms import PresentPasswordForm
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


class IssueForm(PresentPasswordForm):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)


class WithdrawalForm(PresentPasswordForm, ReasonForm):
    pass
