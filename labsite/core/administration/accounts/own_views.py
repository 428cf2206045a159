"""First-run set-up, and one's own password and tokens."""

from typing import Any

from django.contrib.auth import login, update_session_auth_hash
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from labsite.core.access import allow, signed_in_user
from labsite.core.accounts import services
from labsite.core.accounts.models import ApiToken, User
from labsite.core.administration.accounts.forms import OwnPasswordForm, SetupForm, TokenForm
from labsite.core.administration.accounts.signing_in import BACKEND
from labsite.core.pages.editing import ServiceForm
from labsite.core.roles import EVERYONE


class Setup(ServiceForm):
    form_class = SetupForm
    template_name = "core/accounts/setup.html"
    success_message = _("The lab is set up. Fill in its details here, then add your colleagues under Users.")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not services.may_set_up(kwargs["key"]):
            raise Http404
        return super().dispatch(request, *args, **kwargs)

    def perform(self, form: SetupForm) -> str:
        typed = form.cleaned_data
        account = User(**{name: typed[name] for name in ("username", "name", "is_engineer", "is_manager")})
        services.set_up_lab(self.kwargs["key"], typed["lab_name"], account, typed["password"])
        login(self.request, account, backend=BACKEND)
        return reverse("lab-edit")


class OwnPassword(ServiceForm):
    roles = EVERYONE
    form_class = OwnPasswordForm
    title = _("Change your password")
    success_message = _("Your password is changed.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"user": self.user}

    def perform(self, form: OwnPasswordForm) -> str:
        services.change_own_password(self.user, form.cleaned_data["password"])
        update_session_auth_hash(self.request, self.user)
        return reverse("account")


@allow(EVERYONE)
@never_cache
def account(request: HttpRequest) -> HttpResponse:
    user, form, key = signed_in_user(request), TokenForm(request.POST or None), ""
    if form.is_valid():
        key, form = services.create_token(user, form.cleaned_data["name"]), TokenForm()
    return render(request, "core/accounts/account.html", {"form": form, "new_key": key})


@allow(EVERYONE)
@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(ApiToken, pk=pk)
    services.revoke_token(signed_in_user(request), token)
    return redirect("account" if token.user == request.user else token.user)
