from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labsite.core.accounts.lockout import confirm_password
from labsite.core.accounts.models import User
from labsite.core.pages.forms import RecordForm


def password_field(label: Any, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput(attrs={"autocomplete": "new-password"})
    return forms.CharField(label=label, strip=False, widget=widget, max_length=200, **options)


class RepeatedPassword(forms.Form):
    password = password_field(_("Password"), help_text=_("At least 10 characters, and not a common one."))
    password_again = password_field(_("Password again"))

    def clean_password_again(self) -> str:
        again: str = self.cleaned_data["password_again"]
        if again != self.cleaned_data.get("password", again):
            raise forms.ValidationError(_("The two passwords differ."))
        return again


class UserForm(RecordForm[User]):
    password = password_field(_("New password"), required=False, help_text=_("Leave empty to keep the present one."))
    field_order = ["username", "name", "email", "language", "password", "expires_on", "is_active"]

    class Meta:
        model = User
        fields = [
            "username",
            "name",
            "email",
            "language",
            "expires_on",
            "is_active",
            "is_engineer",
            "is_manager",
            "is_auditor",
            "is_administrator",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk is None:
            self.fields["password"] = RepeatedPassword.base_fields["password"]


class SetupForm(RepeatedPassword):
    lab_name = forms.CharField(label=_("Name of the lab"), max_length=200)
    name = forms.CharField(label=_("Your full name"), max_length=200)
    username = forms.CharField(label=_("User name"), max_length=150)
    is_engineer = forms.BooleanField(label=_("I am also an engineer"), required=False)
    is_manager = forms.BooleanField(label=_("I am also a quality manager"), required=False)
    field_order = ["lab_name", "name", "username", "password", "password_again"]


class OwnPasswordForm(RepeatedPassword):
    present_password = forms.CharField(label=_("Present password"), strip=False, widget=forms.PasswordInput)
    field_order = ["present_password"]

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user

    def clean_present_password(self) -> None:
        try:
            confirm_password(self.user, self.cleaned_data["present_password"])
        except forms.ValidationError as error:
            raise forms.ValidationError(error.messages) from error


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What is the token for?"), max_length=100)


class PresentPasswordForm(forms.Form):
    password = forms.CharField(
        label=_("Your password"), strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code"), max_length=40, widget=forms.TextInput({"autocomplete": "one-time-code", "autofocus": True})
    )


class ForgottenPasswordForm(forms.Form):
    account = forms.CharField(
        label=_("User name or e-mail"), max_length=254, widget=forms.TextInput({"autofocus": True})
    )
