"""The pages before signing in: the password, the second factor, and a forgotten password."""

import time
from typing import Any

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from labsite.core.accounts import two_factor
from labsite.core.accounts.lockout import is_locked
from labsite.core.accounts.models import User
from labsite.core.accounts.services import lab_has_people
from labsite.core.administration.accounts import password_reset
from labsite.core.administration.accounts.forms import CodeForm, ForgottenPasswordForm, RepeatedPassword
from labsite.core.pages.editing import ServiceForm

BACKEND = "labsite.core.accounts.backends.ExpiringBackend"
HALF_WAY = "awaiting_second_factor"
SECONDS_FOR_THE_CODE = 300


class SignIn(LoginView):
    template_name = "core/accounts/sign_in.html"
    redirect_authenticated_user = True

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(lab_is_empty=not lab_has_people(), **kwargs)

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        account = form.get_user()
        if not two_factor.factor_of(account):
            return super().form_valid(form)
        self.request.session.cycle_key()
        self.request.session[HALF_WAY] = {
            "user": account.pk,
            "password": account.get_session_auth_hash(),
            "until": time.time() + SECONDS_FOR_THE_CODE,
            "next": self.get_success_url(),
        }
        return redirect("sign-in-code")


def _account_half_way(request: HttpRequest) -> User | None:
    state = request.session.get(HALF_WAY)
    if not state or time.time() >= state["until"]:
        return None
    account = User.objects.filter(pk=state["user"]).first()
    return account if account and account.has_access and account.get_session_auth_hash() == state["password"] else None


@never_cache
def sign_in_code(request: HttpRequest) -> HttpResponse:
    if not (account := _account_half_way(request)):
        if request.method == "POST":
            messages.warning(request, _("That took too long. Sign in again."))
        return redirect("sign-in")
    form = CodeForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        if two_factor.accepts_code(account, form.cleaned_data["code"], request.META.get("REMOTE_ADDR", "")):
            destination = request.session.pop(HALF_WAY)["next"]
            login(request, account, BACKEND)
            return redirect(destination)
        if is_locked(account):
            del request.session[HALF_WAY]
            return render(request, "core/accounts/locked.html", status=429)
        form.add_error("code", _("This code is wrong or has been used. Wait for the next one."))
    return render(request, "core/accounts/sign_in_code.html", {"form": form})


class ForgottenPassword(ServiceForm):
    form_class = ForgottenPasswordForm
    template_name = "core/accounts/doorway_form.html"
    title = _("Forgotten password")
    introduction = _("You get a link by e-mail. Without an e-mail address in your account, ask an administrator.")
    submit_label = _("Send the link")
    success_message = _("If there is such an account with an e-mail address, a link is on its way.")

    def perform(self, form: ForgottenPasswordForm) -> str:
        password_reset.ask_for_reset(form.cleaned_data["account"])
        return reverse("sign-in")


@method_decorator(never_cache, "dispatch")
class NewPassword(ServiceForm):
    form_class = RepeatedPassword
    template_name = "core/accounts/doorway_form.html"
    title = _("Choose a new password")
    success_message = _("Your password is changed.")

    def get_record(self) -> User | None:
        return password_reset.account_to_reset(self.kwargs["pk"], self.kwargs["key"])

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if self.record is None:
            return render(request, "core/accounts/void_link.html", status=404)
        return super().dispatch(request, *args, **kwargs)

    def perform(self, form: RepeatedPassword) -> str:
        password_reset.reset_password(self.record, self.kwargs["key"], form.cleaned_data["password"])
        return reverse("sign-in")
