from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.calculations import services
from budgets.records.calculations import Calculation
from budgets.serializers import DocumentField, RefusalSerializer, ShowsRefusals
from labsite.core.api.records import ReadOnlyViewSet, StrictSerializer
from labsite.core.jobs.services import cancel_job
from labsite.core.roles import LAB_STAFF


class CalculationSummarySerializer(serializers.ModelSerializer[Calculation]):
    page = serializers.CharField(source="get_absolute_url", read_only=True)

    class Meta:
        model = Calculation
        fields = [
            *("id", "title", "status", "progress", "error", "owner", "revision", "repeats"),
            *("engine_version", "seed", "rounding", "created_at", "started_at", "finished_at", "page"),
        ]


class CalculationSerializer(CalculationSummarySerializer):
    document = DocumentField(read_only=True)
    result = serializers.JSONField(read_only=True, allow_null=True)
    reproduced = serializers.BooleanField(read_only=True, allow_null=True)

    class Meta(CalculationSummarySerializer.Meta):
        fields = [*CalculationSummarySerializer.Meta.fields, "reproduced", "document", "result"]


class NewCalculationSerializer(StrictSerializer):
    document = DocumentField()
    monte_carlo = serializers.BooleanField(
        default=False, help_text="Run Monte Carlo even if the document does not ask."
    )


def accepted(calculation: Calculation) -> Response:
    return Response(CalculationSerializer(calculation).data, status.HTTP_202_ACCEPTED)


class CalculationViewSet(ShowsRefusals, ReadOnlyViewSet):
    queryset = Calculation.objects.all()
    filterset_fields = ["status", "owner", "revision"]
    write_roles = LAB_STAFF

    def get_queryset(self) -> QuerySet[Calculation]:
        return Calculation.objects.defer("document", "result") if self.action == "list" else Calculation.objects.all()

    def filter_queryset(self, queryset: Any) -> Any:
        """Clients poll one calculation, and building the list's filters would slow each answer."""
        return super().filter_queryset(queryset) if self.action == "list" else queryset

    def get_serializer_class(self) -> Any:
        return CalculationSummarySerializer if self.action == "list" else CalculationSerializer

    @extend_schema(request=NewCalculationSerializer, responses={202: CalculationSerializer, 400: RefusalSerializer})
    def create(self, request: Request) -> Response:
        """Checks the document and queues it. Ask for it until its status is no longer queued or running."""
        return accepted(services.submit_calculation(self.user, **self.parse(NewCalculationSerializer)))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        return Response(CalculationSerializer(cancel_job(self.user, self.get_object())).data)

    @extend_schema(request=None, responses={202: CalculationSerializer})
    @action(detail=True, methods=["post"])
    def repeat(self, request: Request, pk: str) -> Response:
        """Runs it again with the same input, seed and rounding; `reproduced` then says whether the numbers agree."""
        return accepted(services.repeat_calculation(self.user, self.get_object()))
