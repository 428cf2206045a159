from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from instruments.intervals import services
from instruments.intervals.calendar_feed import create_feed, revoke_feed
from instruments.intervals.due import DueFilter, falling_due
from instruments.intervals.lists import ReminderFilter
from instruments.intervals.models import Extension, Proposal, Reminder, Usage
from instruments.intervals.review import Review
from instruments.records.register import Instrument
from instruments.register.api import InstrumentPartViewSet
from instruments.register.filters import SEARCHED
from instruments.register.serializers import InstrumentSerializer
from labsite.core.access import signed_in_user
from labsite.core.api.records import (
    LabViewSetBase,
    ReadOnlyViewSet,
    ReasonSerializer,
    RecordSerializer,
    ServiceWrites,
    StrictSerializer,
)
from labsite.core.roles import MANAGERS, STAFF


class DueViewSet(LabViewSetBase, mixins.ListModelMixin):
    queryset = Instrument.objects.none()
    serializer_class = InstrumentSerializer
    filterset_class = DueFilter
    search_fields = SEARCHED

    def get_queryset(self) -> QuerySet[Instrument]:
        return falling_due()


class ExtensionSerializer(RecordSerializer):
    instrument = serializers.PrimaryKeyRelatedField(source="calibration.instrument", queryset=Instrument.objects.all())
    reason = serializers.CharField(max_length=2000)

    class Meta:
        model = Extension
        fields = ["id", "instrument", "calibration", "until", "reason", "approved_by", "approved_on"]
        read_only_fields = ["calibration", "approved_by", "approved_on"]


class ExtensionViewSet(ReadOnlyViewSet, mixins.CreateModelMixin):
    queryset = Extension.objects.select_related("calibration")
    serializer_class = ExtensionSerializer
    write_roles = MANAGERS
    filterset_fields = ["calibration", "calibration__instrument"]
    search_fields = ("calibration__instrument__search_text",)

    def perform_create(self, serializer: Any) -> None:
        sent = serializer.validated_data
        instrument = sent["calibration"]["instrument"]
        serializer.instance = services.extend_due_date(self.user, instrument, sent["until"], sent["reason"])


class UsageSerializer(RecordSerializer):
    class Meta:
        model = Usage
        fields = ["id", "instrument", "on", "hours", "note", "recorded_by"]
        read_only_fields = ["recorded_by"]


class UsageViewSet(ServiceWrites, InstrumentPartViewSet, mixins.CreateModelMixin):
    queryset = Usage.objects.all()
    serializer_class = UsageSerializer

    def save(self, record: Usage, extra: dict[str, Any]) -> Usage:
        return services.log_usage(self.user, record)

    @extend_schema(request=ReasonSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def remove(self, request: Request, pk: str) -> Response:
        services.remove_usage(self.user, self.get_object(), self.parse(ReasonSerializer)["reason"])
        return Response(status=204)


class IntervalProposalSerializer(RecordSerializer):
    class Meta:
        model = Proposal
        read_only_fields = [
            *("current_months", "months", "reasoning", "plot", "status"),
            *("proposed_by", "proposed_on", "decided_by", "decided_on", "rejection"),
        ]
        fields = ["id", "instrument", "method", *read_only_fields]


class ProposalViewSet(ServiceWrites, InstrumentPartViewSet, mixins.CreateModelMixin):
    queryset = Proposal.objects.all()
    serializer_class = IntervalProposalSerializer
    filterset_fields = ["instrument", "status", "method"]

    def save(self, record: Proposal, extra: dict[str, Any]) -> Proposal:
        return services.propose_interval(self.user, record.instrument, record.method)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def approve(self, request: Request, pk: str) -> Response:
        return Response(self.get_serializer(services.approve_proposal(self.user, self.get_object())).data)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def reject(self, request: Request, pk: str) -> Response:
        proposal = services.reject_proposal(self.user, self.get_object(), self.parse(ReasonSerializer)["reason"])
        return Response(self.get_serializer(proposal).data)


class IntervalAdviceSerializer(StrictSerializer):
    method = serializers.ChoiceField(Proposal.Method.choices)
    months = serializers.IntegerField(allow_null=True)
    enough_history = serializers.BooleanField()
    reasoning = serializers.ListField(child=serializers.CharField())
    plot = serializers.JSONField(allow_null=True)


class ReviewView(APIView):
    @extend_schema(responses=IntervalAdviceSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """What each method makes of the history. A member has the interval of its set."""
        instrument = get_object_or_404(Instrument, pk=pk)
        review = Review(instrument.parent or instrument)
        advice = [{"method": method} | asdict(review.advice(method)) for method in Proposal.Method.values]
        return Response(IntervalAdviceSerializer(advice, many=True).data)


class ReminderSerializer(serializers.ModelSerializer[Reminder]):
    class Meta:
        model = Reminder
        fields = ["id", "user", "instrument", "due_on", "overdue", "sent_at", "error"]


class ReminderViewSet(ReadOnlyViewSet):
    queryset = Reminder.objects.all()
    serializer_class = ReminderSerializer
    filterset_class = ReminderFilter
    search_fields = ("instrument__search_text", "user__search_text")


class CalendarAddressSerializer(StrictSerializer):
    address = serializers.URLField()


class CalendarView(APIView):
    write_roles = STAFF

    @extend_schema(request=None, responses={201: CalendarAddressSerializer})
    def post(self, request: Request) -> Response:
        """Makes the caller's secret calendar address, in place of any earlier one."""
        return Response({"address": create_feed(signed_in_user(request))}, 201)

    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        revoke_feed(signed_in_user(request))
        return Response(status=204)
