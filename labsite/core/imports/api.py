from typing import Any, cast

from django import forms
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from labsite.core.accounts.models import User
from labsite.core.api.records import StrictSerializer
from labsite.core.files.refusals import ANSWERS, QUESTION_KEYS
from labsite.core.files.storage import validate_upload
from labsite.core.imports.importer import Importer, Source
from labsite.core.imports.services import preview_import, report, run_import


class ImportSerializer(StrictSerializer):
    file = serializers.FileField(required=False, validators=[validate_upload])
    text = serializers.CharField(required=False, trim_whitespace=False, help_text="The table itself, for no file.")
    dry_run = serializers.BooleanField(default=False)
    columns = serializers.DictField(
        child=serializers.CharField(allow_blank=True),
        required=False,
        help_text="By column key: its header, or its position from 1. In a form, send columns.KEY.",
    )
    header_row = serializers.IntegerField(required=False, min_value=1, max_value=2**20)
    leave_out = serializers.CharField(default="", allow_blank=True, help_text="Numbers of rows, as in 7, 12-15.")
    sheet = serializers.CharField(required=False)
    encoding = serializers.ChoiceField(ANSWERS["encoding"], required=False)
    separator = serializers.ChoiceField(ANSWERS["separator"], required=False)
    decimal = serializers.ChoiceField(ANSWERS["decimal"], required=False)
    dates = serializers.ChoiceField(ANSWERS["dates"], required=False)

    def to_internal_value(self, data: Any) -> Any:
        if hasattr(data, "getlist"):
            columns = {key.removeprefix("columns."): data[key] for key in data if key.startswith("columns.")}
            data = {"columns": columns} | {key: data[key] for key in data if not key.startswith("columns.")}
        return super().to_internal_value(data)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("file" in attrs) == ("text" in attrs):
            raise serializers.ValidationError(_("Send either a file or text."))
        return attrs


class ImportReportSerializer(serializers.Serializer[Any]):
    dry_run = serializers.BooleanField()
    imported = serializers.IntegerField()
    url = serializers.CharField(allow_blank=True)
    facts = serializers.DictField()
    rows = serializers.ListField(child=serializers.DictField())
    ignored_columns = serializers.ListField(child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())
    skipped = serializers.ListField(child=serializers.DictField())
    errors = serializers.ListField(child=serializers.DictField())  # type: ignore[assignment]
    questions = serializers.ListField(child=serializers.DictField())


def _option_field(option: forms.Field) -> Any:
    """The form checks the value; this only lets it through and describes it."""
    if isinstance(option, forms.BooleanField):
        return serializers.BooleanField(required=False, help_text=option.label)
    if isinstance(option, forms.FileField):
        return serializers.FileField(required=False, help_text=option.label)
    return serializers.CharField(required=False, allow_blank=True, help_text=option.label)


def import_route(kind: type[Importer[Any]]) -> URLPattern:
    fields = {name: _option_field(option) for name, option in kind.options_form.base_fields.items()}
    serializer_class = type(f"{kind.__name__.removesuffix('er')}Serializer", (ImportSerializer,), fields)

    class ImportView(APIView):
        write_roles = kind.roles

        @extend_schema(
            request=serializer_class,
            responses={200: ImportReportSerializer, 422: ImportReportSerializer},
            description=f"All or nothing. Column keys: {', '.join(column.key for column in kind.columns)}.",
        )
        def post(self, request: Request) -> Response:
            serializer = serializer_class(data=request.data)
            serializer.is_valid(raise_exception=True)
            sent = serializer.validated_data
            initial = {name: option.initial for name, option in kind.options_form.base_fields.items()}
            options = kind.options_form(initial | sent, request.FILES)
            if not options.is_valid():
                raise serializers.ValidationError({name: [*map(str, found)] for name, found in options.errors.items()})
            content, name = (sent["file"].read(), sent["file"].name) if "file" in sent else (sent["text"], "")
            answers = {key: sent[key] for key in QUESTION_KEYS if key in sent}
            source = Source(content, name, answers, sent.get("columns", {}), sent.get("header_row"), sent["leave_out"])
            importer = kind(source, options.cleaned_data)
            preview = preview_import(importer) if sent["dry_run"] else run_import(cast(User, request.user), importer)
            code = status.HTTP_200_OK if preview.is_ready else status.HTTP_422_UNPROCESSABLE_ENTITY
            return Response(report(preview, dry_run=sent["dry_run"]), code)

    return path(f"imports/{kind.key}/", ImportView.as_view(), name=f"import-{kind.key}")
