"""Pages that hand a form, or a button, to a service."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views import View
from django.views.generic import FormView
from django_stubs_ext import StrOrPromise

from labsite.core.access import signed_in_user
from labsite.core.accounts.models import User
from labsite.core.pages.forms import show_refusal
from labsite.core.roles import Roles


@dataclass(frozen=True)
class Prerequisite:
    """What must exist before a form can be filled in, and the list on which to begin."""

    is_met: Callable[[], bool]
    advice: StrOrPromise
    label: StrOrPromise
    url_name: str


class ServiceView(View):
    roles: Roles | None = None
    # With a `pk` in the route, the record acted on is taken from here.
    queryset: QuerySet[Any] | None = None
    success_message: StrOrPromise = ""

    @property
    def user(self) -> User:
        return signed_in_user(self.request)

    @cached_property
    def record(self) -> Any:
        return self.get_record()

    def get_record(self) -> Any:
        if self.queryset is None or "pk" not in self.kwargs:
            return None
        return get_object_or_404(self.queryset.all(), pk=self.kwargs["pk"])

    def succeed(self, destination: Any) -> HttpResponse:
        if self.success_message:
            messages.success(self.request, self.success_message)
        return redirect(destination)


class ServiceForm(ServiceView, FormView[Any]):
    template_name = "core/form_page.html"
    title: StrOrPromise = ""
    introduction: StrOrPromise = ""
    submit_label: StrOrPromise = _("Save")
    prerequisites: tuple[Prerequisite, ...] = ()

    def perform(self, form: Any) -> Any:
        """Calls the service, and returns the record or address to go to."""
        raise NotImplementedError

    def get_title(self) -> StrOrPromise:
        return self.title

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(record=self.record, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        try:
            return self.succeed(self.perform(form))
        except ValidationError as error:
            show_refusal(form, error)
            return self.form_invalid(form)


class RecordEdit(ServiceForm):
    """Adds a record, or with a `pk` in the route edits one, through a RecordForm."""

    success_message: StrOrPromise = _("Saved.")
    # Takes the user, the record and a `reason`. For a service that takes more, override `perform`.
    service: Callable[..., Any]

    def perform(self, form: Any) -> Any:
        return self.service(self.user, form.instance, reason=form.reason)

    @property
    def model(self) -> Any:
        return self.get_form_class()._meta.model

    def get_record(self) -> Any:
        return get_object_or_404(self.model, pk=self.kwargs["pk"]) if "pk" in self.kwargs else None

    def get_title(self) -> StrOrPromise:
        pattern = gettext("Edit %(kind)s") if self.record else gettext("New %(kind)s")
        return self.title or pattern % {"kind": self.model._meta.verbose_name}

    def get_initial(self) -> dict[str, Any]:
        """A link can fill in a new record's fields, as in ?instrument=3."""
        return {} if self.record else self.request.GET.dict()

    def get_form_kwargs(self) -> dict[str, Any]:
        # A copy of its own, so that a refused edit does not show in the page's heading.
        return super().get_form_kwargs() | {"instance": self.get_record()}


class ServiceButton(ServiceView):
    """A POST with nothing to fill in. A refusal is shown on the record's page."""

    def perform(self) -> Any:
        """Calls the service, and returns the record or address to go to."""
        raise NotImplementedError

    @property
    def seen_version(self) -> int | None:
        sent = self.request.POST.get("version", "")
        return int(sent) if sent.isdecimal() and len(sent) < 10 else None

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        try:
            return self.succeed(self.perform())
        except ValidationError as error:
            for message in error.messages:
                messages.error(request, message)
            return redirect(self.record)
