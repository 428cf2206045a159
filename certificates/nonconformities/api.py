from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.impact.api import AssessmentSerializer, affected_data
from certificates.impact.services import record_notice
from certificates.impact.views import latest_assessment, letter_of, spreadsheet_of
from certificates.nonconformities import services
from certificates.nonconformities.models import Decision, Nonconformity, Notice
from certificates.nonconformities.views import NonconformityFilter
from labsite.core.api.records import (
    ReadOnlyViewSet,
    ReasonSerializer,
    RecordSerializer,
    ServiceWrites,
    StrictSerializer,
)
from labsite.core.files.storage import PDF, XLSX
from labsite.core.roles import LAB_STAFF, MANAGERS


class DecisionSerializer(StrictSerializer, serializers.ModelSerializer[Decision]):
    class Meta:
        model = Decision
        exclude = ["version", "nonconformity"]


class NoticeSerializer(StrictSerializer, serializers.ModelSerializer[Notice]):
    class Meta:
        model = Notice
        exclude = ["version", "nonconformity"]


class NonconformitySerializer(RecordSerializer):
    reference = serializers.CharField(read_only=True)
    assessments = AssessmentSerializer(many=True, read_only=True)
    decisions = DecisionSerializer(many=True, read_only=True)
    notices = NoticeSerializer(many=True, read_only=True)

    class Meta:
        model = Nonconformity
        exclude = ["search_text"]


class NonconformityViewSet(ServiceWrites, ReadOnlyViewSet, mixins.CreateModelMixin):
    queryset = Nonconformity.objects.prefetch_related(
        "decisions", "notices", "assessments__job", "assessments__subject__instrument", "assessments__evidence"
    )
    serializer_class = NonconformitySerializer
    filterset_class = NonconformityFilter
    write_roles = LAB_STAFF

    def save(self, record: Nonconformity, extra: dict[str, Any]) -> Nonconformity:
        return services.open_nonconformity(self.user, record)

    @extend_schema(request=DecisionSerializer, responses={201: DecisionSerializer})
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def decisions(self, request: Request, pk: str) -> Response:
        decision = services.record_decision(self.user, self.get_object(), Decision(**self.parse(DecisionSerializer)))
        return Response(DecisionSerializer(decision).data, status.HTTP_201_CREATED)

    @extend_schema(request=NoticeSerializer, responses={201: NoticeSerializer})
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def notices(self, request: Request, pk: str) -> Response:
        notice = record_notice(self.user, self.get_object(), Notice(**self.parse(NoticeSerializer)))
        return Response(NoticeSerializer(notice).data, status.HTTP_201_CREATED)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def close(self, request: Request, pk: str) -> Response:
        closed = services.close_nonconformity(self.user, self.get_object(), self.parse(ReasonSerializer)["reason"])
        return Response(NonconformitySerializer(closed).data)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def affected(self, request: Request, pk: str) -> Response:
        """The latest assessment's calibrations, in pages, the most serious first."""
        page = self.paginate_queryset(latest_assessment(int(pk)).affected.all())
        return self.get_paginated_response([affected_data(each) for each in page or ()])

    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
    @action(detail=True)
    def xlsx(self, request: Request, pk: str) -> HttpResponse:
        return spreadsheet_of(latest_assessment(int(pk)))

    @extend_schema(responses={(200, PDF): OpenApiTypes.BINARY})
    @action(detail=True, url_path=r"letters/(?P<customer>\d{1,18})")
    def letter(self, request: Request, pk: str, customer: str) -> HttpResponse:
        return letter_of(latest_assessment(int(pk)), int(customer))
