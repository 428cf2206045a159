from typing import Any

import django_filters
from django.db.models import Prefetch, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.calibrations import longer_validity, services
from instruments.calibrations.evaluation import with_sheets
from instruments.calibrations.lists import CalibrationFilter
from instruments.calibrations.queries.asking import queries_of
from instruments.calibrations.queries.serializers import ConfirmingSerializer, QueriesSerializer
from instruments.calibrations.queries.services import confirm_figures
from instruments.calibrations.serializers import (
    AllowingSerializer,
    CalibrationSerializer,
    CorrectingSerializer,
    FileSerializer,
    ListedCalibrationSerializer,
    ResultBudgetSerializer,
    VoidingSerializer,
)
from instruments.calibrations.views import certificate_file
from instruments.calibrations.worksheet import worksheet_state
from instruments.doubts.models import flag_of_calibration
from instruments.records.calibrations import Calibration, Result
from labsite.core.api.records import RecordViewSet, VersionSerializer
from labsite.core.files.storage import validate_upload
from labsite.core.roles import LAB_STAFF, MANAGERS


class CalibrationApiFilter(CalibrationFilter):
    instrument = django_filters.NumberFilter(max_value=2**62)
    customer = django_filters.NumberFilter(max_value=2**62)


class CalibrationViewSet(RecordViewSet):
    queryset = Calibration.objects.all()
    filterset_class = CalibrationApiFilter
    write_roles = LAB_STAFF

    def get_queryset(self) -> QuerySet[Calibration]:
        if self.action == "retrieve":
            return self._whole()
        return Calibration.objects.annotate(doubt_state=flag_of_calibration()).prefetch_related("retraction")

    def get_serializer_class(self) -> Any:
        return ListedCalibrationSerializer if self.action == "list" else CalibrationSerializer

    def _whole(self) -> QuerySet[Calibration]:
        results = Result.objects.defer("components", "document", "budget")
        return with_sheets(Calibration.objects.all()).prefetch_related(Prefetch("results", results))

    def _answer(self, calibration: Calibration, code: int = status.HTTP_200_OK) -> Response:
        return Response(CalibrationSerializer(self._whole().get(pk=calibration.pk)).data, code)

    def save(self, record: Calibration, extra: dict[str, Any]) -> Calibration:
        sheet, reason, key = extra.get("sections"), extra.get("reason", ""), extra.get("key", "")
        return services.save_calibration(self.user, record, sheet, reason, key=key)

    @extend_schema(request=CalibrationSerializer, responses=OpenApiTypes.OBJECT)
    @action(detail=True, methods=["get", "patch"])
    def worksheet(self, request: Request, pk: str) -> Response:
        """The sheet with its results as they stand, and each problem at its place. PATCH saves first."""
        calibration = self.get_object()
        if request.method == "PATCH":
            serializer = self.get_serializer(calibration, data=request.data, partial=True)
            serializer.is_valid(raise_exception=True)
            self.perform_update(serializer)
        return Response(worksheet_state(calibration))

    @extend_schema(request=VersionSerializer)
    @action(detail=True, methods=["post"])
    def complete(self, request: Request, pk: str) -> Response:
        return self._answer(
            services.complete_calibration(self.user, self.get_object(), **self.parse(VersionSerializer))
        )

    @extend_schema(request=VoidingSerializer)
    @action(detail=True, methods=["post"])
    def discard(self, request: Request, pk: str) -> Response:
        return self._answer(services.discard_calibration(self.user, self.get_object(), **self.parse(VoidingSerializer)))

    @extend_schema(request=CorrectingSerializer, responses={201: CalibrationSerializer})
    @action(detail=True, methods=["post"])
    def correct(self, request: Request, pk: str) -> Response:
        """Answers with a draft copy, which replaces this calibration when it is completed."""
        draft = services.start_correction(self.user, self.get_object(), **self.parse(CorrectingSerializer))
        return self._answer(draft, status.HTTP_201_CREATED)

    @extend_schema(request=VoidingSerializer)
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def withdraw(self, request: Request, pk: str) -> Response:
        return self._answer(
            services.withdraw_calibration(self.user, self.get_object(), **self.parse(VoidingSerializer))
        )

    @extend_schema(request=AllowingSerializer)
    @action(detail=True, methods=["post"], url_path="allow-validity", write_roles=MANAGERS)
    def allow_validity(self, request: Request, pk: str) -> Response:
        """Lets an engineer complete a standard's draft whose dates keep it valid for longer."""
        return self._answer(
            longer_validity.allow_validity(self.user, self.get_object(), **self.parse(AllowingSerializer))
        )

    @extend_schema(responses=QueriesSerializer)
    @action(detail=True)
    def queries(self, request: Request, pk: str) -> Response:
        """The figures that look like a slip."""
        return Response(QueriesSerializer({"queries": queries_of(self.get_object())}).data)

    @extend_schema(request=ConfirmingSerializer, responses=QueriesSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Records that queried figures are right, so that a certificate may rest on them."""
        calibration = confirm_figures(self.user, self.get_object(), **self.parse(ConfirmingSerializer))
        return Response(QueriesSerializer({"queries": queries_of(calibration)}).data)

    @extend_schema(responses=ResultBudgetSerializer)
    @action(detail=True, url_path=r"points/(?P<point>\d{1,18})")
    def point(self, request: Request, pk: str, point: str) -> Response:
        """A completed point's result with its resolved budget and the components it hands down."""
        return Response(ResultBudgetSerializer(get_object_or_404(Result, calibration=pk, point=point)).data)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponse:
        """The outside certificate's own file."""
        return certificate_file(request, int(pk))

    @extend_schema(request={"multipart/form-data": FileSerializer})
    @file.mapping.post
    def attach(self, request: Request, pk: str) -> Response:
        upload = self.parse(FileSerializer)["file"]
        validate_upload(upload)
        return self._answer(services.save_calibration(self.user, self.get_object(), file=(upload.name, upload.read())))
