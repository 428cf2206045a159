from dataclasses import dataclass
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.analysis.decisions import judged_points
from instruments.analysis.reports import as_json
from instruments.analysis.risk_charts import JudgedResult
from instruments.analysis.schemas import result_schema
from instruments.analysis.tabs import AskedForm
from instruments.analysis.tool_api import bound_form
from instruments.calibrations.ranges.statements import (
    AskedRange,
    StatementPreview,
    analyse_section,
    choose_statement,
    prospect_of,
)
from instruments.engine.ranges import RangeAnalysis
from instruments.records.calibrations import Calibration, Section
from instruments.records.range_statements import RangeStatement
from labsite.core.api.records import ReadOnlyViewSet, StrictSerializer
from labsite.core.roles import LAB_STAFF


@extend_schema_field(float)
class EndField(serializers.CharField):
    def to_representation(self, value: Any) -> Any:
        return value


class RangeStatementSerializer(StrictSerializer, serializers.ModelSerializer[RangeStatement]):
    low = EndField(required=False)
    high = EndField(required=False)
    raise_to_cmc = serializers.BooleanField(
        required=False, write_only=True, help_text="Raises a form that lies below the CMC, which is otherwise refused."
    )

    class Meta:
        model = RangeStatement
        exclude = ["version", "rounding", "uncovered"]
        read_only_fields = ["k", "constant", "slope", "proportional", "raised_to_cmc", "text", "by", "at"]


class RangeStatementViewSet(ReadOnlyViewSet, mixins.CreateModelMixin):
    """The latest of a section counts. One with an empty `form` withdraws the statement."""

    queryset = RangeStatement.objects.all()
    serializer_class = RangeStatementSerializer
    write_roles = LAB_STAFF
    search_fields = ("text",)

    def perform_create(self, serializer: Any) -> None:
        given = dict(serializer.validated_data)
        section, form, reason = given.pop("section"), given.pop("form", ""), given.pop("reason", "")
        may_raise = given.pop("raise_to_cmc", False)
        asked: AskedRange = bound_form(AskedForm, given).asked
        serializer.instance = choose_statement(self.user, section, form, asked, reason, raise_to_cmc=may_raise)


@dataclass(frozen=True)
class SectionRange(RangeAnalysis):
    if_stated: StatementPreview


@extend_schema(
    description="Every form over the range of a completed calibration's section.",
    parameters=[OpenApiParameter("low", float), OpenApiParameter("high", float), OpenApiParameter("relative", bool)],
    responses={200: result_schema(SectionRange)},
)
@api_view()
def section_range(request: Request, pk: int) -> Response:
    section = get_object_or_404(Section, pk=pk)
    found = analyse_section(section, bound_form(AskedForm, request.query_params).asked)
    return Response(as_json(SectionRange(**vars(found), if_stated=prospect_of(section, found))))


@extend_schema(
    description="The zones and risk of each judged point of a completed calibration, by the point's id.",
    responses={200: result_schema(dict[str, JudgedResult])},
)
@api_view()
def calibration_conformity(request: Request, pk: int) -> Response:
    calibration = get_object_or_404(Calibration, pk=pk)
    return Response({str(point.pk): as_json(judged) for point, judged in judged_points(calibration)})
