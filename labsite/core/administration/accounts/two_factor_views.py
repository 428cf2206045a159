"""Switching one's own two-factor sign-in on and off, and an administrator's reset of it."""

from typing import Any

import segno
from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from labsite.core.accounts import two_factor
from labsite.core.accounts.models import User
from labsite.core.administration.accounts.forms import CodeForm, PresentPasswordForm
from labsite.core.pages.editing import ServiceForm
from labsite.core.pages.forms import ReasonForm, show_refusal
from labsite.core.roles import ADMINISTRATORS, EVERYONE

SEED = "second_factor_seed"


class SwitchOnForm(CodeForm, PresentPasswordForm):
    field_order = ["code"]


@method_decorator(never_cache, "dispatch")
class GivesRecoveryCodes(ServiceForm):
    roles = EVERYONE

    def form_valid(self, form: forms.Form) -> HttpResponse:
        try:
            codes = self.perform(form)
        except ValidationError as error:
            show_refusal(form, error)
            return self.form_invalid(form)
        return render(self.request, "core/accounts/recovery_codes.html", {"codes": codes})


class SwitchOn(GivesRecoveryCodes):
    form_class = SwitchOnForm
    template_name = "core/accounts/two_factor_on.html"
    title = _("Switch on two-factor sign-in")
    submit_label = _("Switch on")

    @property
    def seed(self) -> str:
        """Kept in the session until it is confirmed, so that reloading the page does not spoil a scanned code."""
        return str(self.request.session.setdefault(SEED, two_factor.new_seed()))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        picture = segno.make_qr(two_factor.app_address(self.user, self.seed), error="m")
        secret = two_factor.secret_of(self.seed)
        return super().get_context_data(
            picture=picture.svg_data_uri(scale=4, light="white"),
            secret=" ".join(secret[start : start + 4] for start in range(0, len(secret), 4)),
            **kwargs,
        )

    def perform(self, form: SwitchOnForm) -> list[str]:
        codes = two_factor.switch_on(self.user, self.seed, form.cleaned_data["code"], form.cleaned_data["password"])
        del self.request.session[SEED]
        return codes


class RenewRecoveryCodes(GivesRecoveryCodes):
    form_class = PresentPasswordForm
    title = _("New recovery codes")
    introduction = _("Your present recovery codes stop working.")
    submit_label = _("Make new codes")

    def perform(self, form: PresentPasswordForm) -> list[str]:
        return two_factor.renew_recovery_codes(self.user, form.cleaned_data["password"])


class SwitchOff(ServiceForm):
    roles = EVERYONE
    form_class = PresentPasswordForm
    title = _("Switch off two-factor sign-in")
    submit_label = _("Switch off")
    success_message = _("Two-factor sign-in is off.")

    def perform(self, form: PresentPasswordForm) -> str:
        two_factor.switch_off(self.user, form.cleaned_data["password"])
        return reverse("account")


class Reset(ServiceForm):
    roles = ADMINISTRATORS
    queryset = User.objects.all()
    form_class = ReasonForm
    title = _("Reset two-factor sign-in")
    introduction = _("The password alone will open this account. Make sure that it is its owner who asks.")
    submit_label = _("Reset")
    success_message = _("Two-factor sign-in is off.")

    def perform(self, form: ReasonForm) -> User:
        account: User = self.record
        two_factor.reset_second_factor(self.user, account, form.cleaned_data["reason"])
        return account
