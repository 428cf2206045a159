"""The page and the route that put an analysis of variance into a budget."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from budgets.records.revisions import Revision
from budgets.revisions.api import RevisionSerializer
from budgets.revisions.extending import draft_field
from instruments.analysis.anova_budget import put_into_budget
from instruments.analysis.schemas import request_schema
from instruments.analysis.tool import Tool
from instruments.analysis.tool_api import bound_form
from instruments.analysis.tools.anova import AnovaTool
from instruments.analysis.views import ToolPage
from labsite.core.access import signed_in_user
from labsite.core.errors import messages_by_field
from labsite.core.models import User
from labsite.core.roles import ENGINEERS


class Destination(forms.Form):
    revision = draft_field()
    input = forms.CharField(
        label=_("Input"),
        required=False,
        max_length=100,
        help_text=_("The name of the input that takes the components."),
    )


class AnovaForBudget(AnovaTool, Destination):
    """Both sets of fields, as one request has them."""


def _put(user: User, study: AnovaTool, chosen: Mapping[str, Any]) -> Revision:
    draft = chosen["revision"] and Revision.objects.get(pk=chosen["revision"].pk)
    return put_into_budget(user, study.result, int(study.get("averaged") or 1), draft, chosen["input"])


class AnovaPage(ToolPage):
    template = "anova"

    def post(self, request: HttpRequest) -> HttpResponse:
        study, destination = AnovaTool(request.POST, request.FILES), Destination(request.POST)
        if "into_budget" in request.POST and study.is_valid() and destination.is_valid():
            try:
                revision = _put(signed_in_user(request), study, destination.cleaned_data)
            except ValidationError as error:
                for name, faults in messages_by_field(error).items():
                    destination.add_error(name if name in destination.fields else None, ValidationError(faults))
            else:
                messages.success(request, gettext("The components are in the budget."))
                for warning in study.result.warnings:
                    messages.warning(request, warning)
                return redirect(revision)
        return self.show(study, destination=destination)

    def show(self, form: Tool[Any], **more: Any) -> HttpResponse:
        may_draft = signed_in_user(self.request).holds(ENGINEERS)
        return super().show(form, destination=more.get("destination", Destination()) if may_draft else None)


class IntoBudget(APIView):
    write_roles = ENGINEERS

    @extend_schema(
        description="Adds the components to an `input` of the draft `revision`, or starts a budget with them.",
        request={"application/json": request_schema(AnovaForBudget)},
        responses={200: RevisionSerializer, 201: RevisionSerializer},
    )
    def post(self, request: Request) -> Response:
        form = bound_form(AnovaForBudget, request.data, request.FILES)
        revision = _put(signed_in_user(request), form, form.cleaned_data)
        answer = RevisionSerializer(revision).data | {"warnings": form.result.warnings}
        return Response(answer, status.HTTP_200_OK if form.cleaned_data["revision"] else status.HTTP_201_CREATED)
