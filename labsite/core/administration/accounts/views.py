"""Administering other people's accounts."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from labsite.core.access import allow, signed_in_user
from labsite.core.accounts import services
from labsite.core.accounts.lockout import is_locked
from labsite.core.accounts.models import User
from labsite.core.administration.accounts.forms import UserForm
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit
from labsite.core.pages.lists import Action, RecordList, StatusColumn
from labsite.core.roles import ADMINISTRATORS, OVERSEERS, Role


class UserTable(tables.Table):
    username = tables.Column(linkify=True)
    name = tables.Column()
    email = tables.Column()
    role_names = tables.Column(_("Roles"), orderable=False)
    status = StatusColumn(order_by="is_active")
    has_second_factor = tables.BooleanColumn(verbose_name=_("Two-factor"), orderable=False, yesno=(_("Yes"), _("No")))
    expires_on = tables.DateColumn()
    last_login = tables.DateTimeColumn(verbose_name=_("Last sign-in"))


class UserFilter(django_filters.FilterSet):
    role = django_filters.ChoiceFilter(label=_("Role"), choices=Role.choices, method="holding")

    def holding(self, users: Any, name: str, role: str) -> Any:
        return users.filter(**{f"is_{role}": True})


class UserList(RecordList):
    roles = OVERSEERS
    queryset = User.objects.select_related("second_factor")
    table_class = UserTable
    filterset_class = UserFilter
    actions = (Action(_("Add user"), "user-add", ADMINISTRATORS),)


def _lock_state(request: HttpRequest, account: User) -> dict[str, Any]:
    return {"locked": is_locked(account)}


class UserDetail(RecordDetail):
    roles = OVERSEERS
    queryset = User.objects.all()
    template_name = "core/accounts/user.html"
    tabs = (Tab("overview", _("Overview"), "core/accounts/user_overview.html", _lock_state),)


class UserEdit(RecordEdit):
    roles = ADMINISTRATORS
    form_class = UserForm

    def perform(self, form: UserForm) -> User:
        return services.save_user(self.user, form.instance, form.cleaned_data["password"], form.reason)


@allow(ADMINISTRATORS)
@require_POST
def unlock(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(User, pk=pk)
    services.unlock_user(signed_in_user(request), account)
    messages.success(request, _("The account is unlocked."))
    return redirect(account)
