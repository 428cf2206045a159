"""POST analysis/<key>/ takes the fields of the calculator's page, and answers with unrounded numbers."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from instruments.analysis.fields import PasteField, RowsField
from instruments.analysis.schemas import request_schema, result_schema
from instruments.analysis.tool import Tool
from labsite.core.roles import STAFF


def _as_pasted(value: list[Any]) -> str:
    """A list of numbers, of rows or of objects, as the text that a spreadsheet would give."""
    if all(isinstance(row, dict) for row in value):
        keys = list(dict.fromkeys(key for row in value for key in row))
        value = [keys[:50], *([row.get(key) for key in keys[:50]] for row in value)]
    rows = [row if isinstance(row, list) else ["-" if row in (None, "") else row] for row in value]
    return "\n".join("\t".join("" if cell is None else " ".join(str(cell).split()) for cell in row) for row in rows)


def bound_form(form_class: type[forms.Form], data: Any, files: Any = None) -> Any:
    """The valid form for a request's body. A misspelt key must not pass for a default."""
    if not isinstance(data, Mapping):
        raise ValidationError(_("Send an object with the calculator's fields."))
    values, faults = {}, {}
    for name in data:
        field, value = form_class.base_fields.get(name), data[name]
        if isinstance(field, PasteField) and isinstance(value, list | dict):
            value = _as_pasted(value) if isinstance(value, list) else json.dumps(value)
        elif isinstance(field, forms.BooleanField):
            value = {"true": True, "1": True, "false": False, "0": False}.get(str(value).lower(), [])
        elif isinstance(value, list) and name in ("bounds", "values", "left_out"):
            value = "; ".join(map(str, value))
        if field is None:
            faults[name] = _("There is no such field.")
        elif isinstance(value, list | dict) and not isinstance(field, RowsField):
            faults[name] = _("This is not a value that the field takes.")
        values[name] = value
    form = form_class(values, files)
    if faults or not form.is_valid():
        raise ValidationError(faults or form.errors.as_data())
    return form


def tool_route(tool: type[Tool[Any]]) -> Callable[..., Any]:
    class Calculate(APIView):
        write_roles = STAFF

        @extend_schema(
            description=str(tool.summary),
            request={"application/json": request_schema(tool)},
            responses={200: result_schema(tool.result_type)},
        )
        def post(self, request: Request) -> Response:
            return Response(bound_form(tool, request.data, request.FILES).json)

    return Calculate.as_view()
