from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext_lazy as _

from labsite.core.errors import messages_by_field
from labsite.core.pages.kept_files import PREFIX, LostFile, token_for
from labsite.core.records import Record

R = TypeVar("R", bound=Record)


class WideChoice(forms.RadioSelect):
    """Takes a whole row of its form, as a question needs."""


class StyledField(forms.BoundField):
    def __init__(self, form: forms.BaseForm, field: forms.Field, name: str) -> None:
        super().__init__(form, field, name)
        if isinstance(form.files.get(self.html_name), LostFile):
            field.error_messages["empty"] = _("The attached file is no longer kept. Choose it again.")

    def kept_file(self) -> dict[str, str] | None:
        """The box that stands for the file which came with the form."""
        upload = self.form.files.get(self.html_name)
        if upload is None or not (token := token_for(upload)):
            return None
        return {"key": PREFIX + self.html_name, "token": token, "name": upload.name or ""}

    @property
    def is_wide(self) -> bool:
        return isinstance(self.field.widget, forms.Textarea | forms.CheckboxSelectMultiple | WideChoice)

    def build_widget_attrs(self, attrs: Any, widget: Any = None) -> Any:
        widget = widget or self.field.widget
        attrs = dict(super().build_widget_attrs(attrs, widget))
        if isinstance(widget, forms.CheckboxInput):
            style = "form-check-input"
        elif isinstance(widget, forms.RadioSelect):
            style = "choices"
        else:
            style = "form-select" if isinstance(widget, forms.Select) else "form-control"
        attrs["class"] = " ".join(filter(None, [widget.attrs.get("class"), style, "is-invalid" if self.errors else ""]))
        if isinstance(widget, forms.DateInput):
            widget.input_type, widget.format = "date", "%Y-%m-%d"
        if isinstance(widget, forms.Textarea) and widget.attrs["rows"] == "10":
            attrs["rows"] = "3"
        return attrs


class Renderer(TemplatesSetting):
    form_template_name = "core/forms/form.html"
    field_template_name = "core/forms/field.html"
    bound_field_class = StyledField


class RecordForm(forms.ModelForm[R]):
    """Carries the version that the user saw, and asks why an existing record changes."""

    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=1, max_value=2**31 - 1)
    change_reason = forms.CharField(
        label=_("Reason for the change"), required=False, max_length=500, help_text=_("Kept in the audit trail.")
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        reason = self.fields.pop("change_reason")
        if not self.instance._state.adding:
            self.fields["change_reason"] = reason
            self.initial["seen_version"] = self.instance.version

    def clean_seen_version(self) -> None:
        self.instance.version = self.cleaned_data["seen_version"] or self.instance.version

    @property
    def reason(self) -> str:
        return str(self.cleaned_data.get("change_reason", ""))


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), widget=forms.Textarea, max_length=2000)


def show_refusal(form: forms.BaseForm, error: ValidationError) -> None:
    """Puts each of a service's messages beside its field, or on top where the form has no such field."""
    for name, found in messages_by_field(error).items():
        for message in found:
            form.add_error(name if name in form.fields else None, message)
