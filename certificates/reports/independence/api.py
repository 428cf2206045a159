from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.reports.chains import Data
from certificates.reports.independence.files import independence_file
from certificates.reports.independence.report import independence_report
from labsite.core.api.records import LabViewSetBase, StrictSerializer, validated
from labsite.core.files.storage import CSV, PDF, XLSX, download


class EnteredSerializer(StrictSerializer):
    start = serializers.DateField(required=False, help_text="The first day on which things were entered.")
    end = serializers.DateField(required=False)


@extend_schema(parameters=[EnteredSerializer])
class IndependenceViewSet(LabViewSetBase):
    def _report(self) -> Data:
        return independence_report(self.user, **validated(EnteredSerializer(data=self.request.query_params)))

    def _file(self, kind: str) -> HttpResponse:
        file = independence_file(self._report(), kind)
        return download(file.content, file.name, file.content_type)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def report(self, request: Request) -> Response:
        """What was back-dated, self-granted or let pass: `sections`, each with its `findings`."""
        return Response(self._report())

    @extend_schema(responses={(200, PDF): OpenApiTypes.BINARY})
    def pdf(self, request: Request) -> HttpResponse:
        return self._file("pdf")

    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
    def xlsx(self, request: Request) -> HttpResponse:
        return self._file("xlsx")

    @extend_schema(responses={(200, CSV): OpenApiTypes.BINARY})
    def csv(self, request: Request) -> HttpResponse:
        return self._file("csv")
