"""Describes the calculators in the API's schema, from their forms and the dataclasses that they return."""

from dataclasses import is_dataclass
from decimal import Decimal
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from django import forms

from instruments.analysis.fields import NumberField, PasteField, RowsField

Schema = dict[str, Any]

_PLAIN = {str: "string", bool: "boolean", int: "integer", float: "number", Decimal: "number"}
_NUMBER = {"oneOf": [{"type": "number"}, {"type": "string"}]}


def result_schema(kind: Any) -> Schema:
    inner = get_args(kind)
    if isinstance(kind, UnionType):
        kinds = [result_schema(each) for each in inner if each is not NoneType]
        return kinds[0] | {"nullable": True} if NoneType in inner else {"anyOf": kinds}
    if get_origin(kind) is dict:
        return {"type": "object", "additionalProperties": result_schema(inner[1])}
    if get_origin(kind):
        return {"type": "array", "items": result_schema(inner[0])}
    if is_dataclass(kind):
        properties = {name: result_schema(each) for name, each in get_type_hints(kind).items()}
        return {"type": "object", "properties": properties}
    return {"type": _PLAIN[kind]}


def _field_schema(field: forms.Field) -> Schema:
    if isinstance(field, RowsField):
        return {
            "type": "array",
            "items": {"type": "object", "properties": {one.key: _NUMBER for one in field.headings}},
        }
    if isinstance(field, PasteField):
        return {"oneOf": [{"type": "string"}, {"type": "array", "items": {}}, {"type": "object"}]}
    if isinstance(field, forms.ModelChoiceField):
        return {"type": "integer"}
    if isinstance(field, forms.ChoiceField):
        return {"type": "string", "enum": [key for key, _label in field.choices]}  # type: ignore[union-attr, misc]
    if isinstance(field, forms.FileField):
        return {"type": "string", "format": "binary"}
    if isinstance(field, NumberField):
        return _NUMBER
    return {"type": "boolean" if isinstance(field, forms.BooleanField) else "string"}


def request_schema(form: type[forms.Form]) -> Schema:
    properties = {
        name: _field_schema(field) | {"description": f"{field.label or name}. {field.help_text}".strip()}
        for name, field in form.base_fields.items()
    }
    required = [name for name, field in form.base_fields.items() if field.required]
    return {"type": "object", "properties": properties} | ({"required": required} if required else {})
