from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.issuing.models import Certificate
from certificates.reports.contents import Report, certificate_report, instrument_report
from certificates.reports.exports import Format, checked_day, exports_of, report_file, start_export
from instruments.records.register import Instrument
from labsite.core.api.records import LabViewSetBase, StrictSerializer, validated
from labsite.core.files.storage import PDF, XLSX, download
from labsite.core.jobs.api import JobSerializer, JobViewSet
from labsite.core.jobs.models import Job
from labsite.core.roles import STAFF


class DaySerializer(StrictSerializer):
    on = serializers.DateField(required=False, allow_null=True, help_text="For an instrument. Empty: today.")


class ExportSerializer(DaySerializer):
    format = serializers.ChoiceField(Format.choices)
    instrument = serializers.PrimaryKeyRelatedField(queryset=Instrument.objects.all(), required=False)
    certificate = serializers.PrimaryKeyRelatedField(queryset=Certificate.objects.all(), required=False)
    start = serializers.DateField(required=False, help_text="The first day of a period, for all standards.")
    end = serializers.DateField(required=False, help_text="Empty: today.")


class TraceabilityViewSet(LabViewSetBase):
    def report(self, pk: int) -> Report:
        raise NotImplementedError

    def _file(self, pk: int, kind: str) -> HttpResponse:
        file = report_file(self.report(pk), kind)
        return download(file.content, file.name, file.content_type)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def chain(self, request: Request, pk: int) -> Response:
        """`links` runs from the item up to the chain's ends, each with U, its share and the five findings."""
        return Response(self.report(pk).data)

    @extend_schema(responses={(200, PDF): OpenApiTypes.BINARY})
    def pdf(self, request: Request, pk: int) -> HttpResponse:
        return self._file(pk, Format.PDF)

    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
    def xlsx(self, request: Request, pk: int) -> HttpResponse:
        return self._file(pk, Format.XLSX)


@extend_schema(parameters=[OpenApiParameter("on", OpenApiTypes.DATE, description="Empty: today.")])
class InstrumentTraceability(TraceabilityViewSet):
    def report(self, pk: int) -> Report:
        instrument, asked = (
            get_object_or_404(Instrument, pk=pk),
            validated(DaySerializer(data=self.request.query_params)),
        )
        return instrument_report(self.user, instrument, checked_day(asked.get("on")))


class CertificateTraceability(TraceabilityViewSet):
    def report(self, pk: int) -> Report:
        return certificate_report(self.user, get_object_or_404(Certificate, pk=pk))


class ReportViewSet(JobViewSet):
    """Your own exports. Each is a job, whose `file/` answers once it is done."""

    write_roles = STAFF
    filterset_fields = ["status"]
    search_fields = ("search_text",)

    def get_queryset(self) -> QuerySet[Job]:
        return exports_of(self.user) if self.request.user.is_authenticated else Job.objects.none()

    @extend_schema(request=ExportSerializer, responses={202: JobSerializer})
    def create(self, request: Request) -> Response:
        asked = self.parse(ExportSerializer)
        job = start_export(self.user, asked.pop("format"), **asked)
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)
