from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.register.checks import services
from instruments.register.checks.chart import chart_of
from instruments.register.checks.filters import CheckFilter
from instruments.register.checks.models import Check, CheckReading
from labsite.core.api.records import (
    ReadOnlyViewSet,
    ReasonSerializer,
    RecordSerializer,
    RecordViewSet,
    ServiceWrites,
    StrictSerializer,
)
from labsite.core.roles import LAB_STAFF


class CheckSerializer(RecordSerializer):
    class Meta:
        model = Check
        fields = "__all__"


class CheckReadingSerializer(RecordSerializer):
    class Meta:
        model = CheckReading
        fields = ["id", "series", "on", "value", "note", "recorded_by", "exclusion", "answered_signal", "answer"]
        read_only_fields = ["recorded_by", "exclusion", "answered_signal", "answer"]


class JudgedReadingSerializer(StrictSerializer):
    reading = CheckReadingSerializer()
    signal = serializers.CharField()
    is_open = serializers.BooleanField()


class ControlLimitsSerializer(StrictSerializer):
    centre = serializers.FloatField()
    sigma = serializers.FloatField()


class ControlChartSerializer(StrictSerializer):
    limits = ControlLimitsSerializer(allow_null=True)
    rows = JudgedReadingSerializer(many=True)


class SignalAnswerSerializer(StrictSerializer):
    answer = serializers.CharField(max_length=2000)
    quarantine = serializers.BooleanField(default=False)


class CheckApiFilter(CheckFilter):
    instrument = django_filters.NumberFilter(max_value=2**62)


class CheckViewSet(RecordViewSet):
    queryset = Check.objects.all()
    serializer_class = CheckSerializer
    write_roles = LAB_STAFF
    filterset_class = CheckApiFilter
    search_fields = ("instrument__search_text",)
    service = staticmethod(services.save_check)

    @extend_schema(responses=ControlChartSerializer)
    @action(detail=True)
    def chart(self, request: Request, pk: str) -> Response:
        return Response(ControlChartSerializer(chart_of(self.get_object())).data)

    @extend_schema(request=SignalAnswerSerializer)
    @action(detail=True, methods=["post"])
    def answer(self, request: Request, pk: str) -> Response:
        check = services.answer_signals(self.user, self.get_object(), **self.parse(SignalAnswerSerializer))
        return Response(CheckSerializer(check).data)


class CheckReadingViewSet(ServiceWrites, ReadOnlyViewSet, mixins.CreateModelMixin):
    queryset = CheckReading.objects.all()
    serializer_class = CheckReadingSerializer
    write_roles = LAB_STAFF
    filterset_fields = ["series"]
    search_fields = ("series__instrument__search_text",)

    def save(self, record: CheckReading, extra: dict[str, Any]) -> CheckReading:
        return services.record_reading(self.user, record)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def exclude(self, request: Request, pk: str) -> Response:
        reading = services.exclude_reading(self.user, self.get_object(), self.parse(ReasonSerializer)["reason"])
        return Response(CheckReadingSerializer(reading).data)
