from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.scope.models import Capability
from certificates.quality.casework.amending import start_amending
from certificates.quality.casework.views import NonconformityFilter
from certificates.quality.impact.api import AssessmentSerializer, affected_data
from certificates.quality.impact.services import record_notice
from certificates.quality.impact.views import latest_assessment, letter_of, spreadsheet_of
from certificates.quality.nonconformities import actions, services
from certificates.quality.nonconformities.models import CorrectiveAction, Decision, Hold, Nonconformity, Notice
from instruments.records.calibrations import Calibration
from instruments.records.procedures import Procedure
from instruments.records.register import Instrument
from labsite.core.api.records import ReasonSerializer, RecordSerializer, RecordViewSet, StrictSerializer
from labsite.core.files.storage import PDF, XLSX
from labsite.core.jobs.api import JobSerializer
from labsite.core.roles import LAB_STAFF, MANAGERS


class DecisionSerializer(StrictSerializer, serializers.ModelSerializer[Decision]):
    class Meta:
        model = Decision
        exclude = ["version", "nonconformity"]


class NoticeSerializer(StrictSerializer, serializers.ModelSerializer[Notice]):
    class Meta:
        model = Notice
        exclude = ["version", "nonconformity"]


class NamedField(serializers.ListField):
    """The ids of the records of one kind that a nonconformity holds."""

    def __init__(self, records: QuerySet[Any]) -> None:
        child = serializers.PrimaryKeyRelatedField(queryset=records)
        super().__init__(child=child, required=False, max_length=services.MOST_HOLDS)

    def get_attribute(self, instance: Any) -> Any:
        return instance

    def to_representation(self, nonconformity: Any) -> list[int]:
        column = f"{Hold.NAMED[str(self.field_name)]}_id"
        return [pk for hold in nonconformity.holds.all() if (pk := getattr(hold, column))]


class CorrectiveActionSerializer(RecordSerializer):
    status = serializers.ChoiceField(CorrectiveAction.Status.choices, read_only=True)

    class Meta:
        model = CorrectiveAction
        fields = "__all__"


class ActionDoneSerializer(StrictSerializer):
    outcome = serializers.CharField(max_length=2000)
    done_on = serializers.DateField(required=False, help_text="Empty: today.")


class ActionCheckSerializer(StrictSerializer):
    worked = serializers.BooleanField()
    evidence = serializers.CharField(max_length=2000)


class AmendingSerializer(StrictSerializer):
    every_figure = serializers.BooleanField(
        default=False, help_text="Also certificates whose results move by less than U and keep their verdicts."
    )


class NonconformitySerializer(RecordSerializer):
    reference = serializers.CharField(read_only=True)
    standards = NamedField(Instrument.objects.all())
    procedures = NamedField(Procedure.objects.all())
    lines = NamedField(Capability.objects.all())
    calibrations = NamedField(Calibration.objects.all())
    actions = CorrectiveActionSerializer(many=True, read_only=True)
    assessments = AssessmentSerializer(many=True, read_only=True)
    decisions = DecisionSerializer(many=True, read_only=True)
    notices = NoticeSerializer(many=True, read_only=True)

    class Meta:
        model = Nonconformity
        exclude = ["search_text"]


class CorrectiveActionViewSet(RecordViewSet):
    queryset = CorrectiveAction.objects.all()
    serializer_class = CorrectiveActionSerializer
    write_roles = MANAGERS
    filterset_fields = ["nonconformity", "owner"]
    search_fields = ("nonconformity__search_text",)
    service = staticmethod(actions.plan_action)

    @extend_schema(request=ActionDoneSerializer)
    @action(detail=True, methods=["post"], write_roles=LAB_STAFF)
    def done(self, request: Request, pk: str) -> Response:
        done = actions.finish_action(self.user, self.get_object(), **self.parse(ActionDoneSerializer))
        return Response(CorrectiveActionSerializer(done).data)

    @extend_schema(request=ActionCheckSerializer)
    @action(detail=True, methods=["post"])
    def check(self, request: Request, pk: str) -> Response:
        checked = actions.check_action(self.user, self.get_object(), **self.parse(ActionCheckSerializer))
        return Response(CorrectiveActionSerializer(checked).data)


class NonconformityViewSet(RecordViewSet):
    """`standards`, `procedures`, `lines` (capabilities) and `calibrations` are what it holds."""

    queryset = Nonconformity.objects.prefetch_related(
        "assessments__job", "assessments__subject__instrument", "assessments__evidence"
    ).prefetch_related("decisions", "notices", "holds", "actions")
    serializer_class = NonconformitySerializer
    filterset_class = NonconformityFilter
    write_roles = LAB_STAFF

    def save(self, record: Nonconformity, extra: dict[str, Any]) -> Nonconformity:
        named = {name: extra[name] for name in Hold.NAMED if name in extra}
        if record.pk:
            return services.save_nonconformity(self.user, record, named, extra.get("reason", ""))
        return services.open_nonconformity(self.user, record, named)

    @extend_schema(request=AmendingSerializer, responses={202: JobSerializer})
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def amend(self, request: Request, pk: str) -> Response:
        """Recomputes the confirmed results and drafts their amended certificates. The job's result lists them."""
        job = start_amending(self.user, self.get_object(), **self.parse(AmendingSerializer))
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)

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
