from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.serializers import BudgetQuestionSerializer, CorrectionField
from instruments.procedures import services
from instruments.procedures.views import ProcedureFilter
from instruments.records.procedures import Procedure
from labsite.core.api.records import RecordSerializer, RecordViewSet, VersionSerializer
from labsite.core.roles import ENGINEERS, MANAGERS


class ProcedureSerializer(RecordSerializer):
    class Meta:
        model = Procedure
        exclude = ["search_text", "editor_ids", "method_parts"]
        validators: list[Any] = []


class ProcedureDetailSerializer(ProcedureSerializer):
    budget_correction = CorrectionField(source="revision")
    budget_questions = serializers.SerializerMethodField(help_text="Ratios that may not be meant as they are read.")

    @extend_schema_field(BudgetQuestionSerializer(many=True))
    def get_budget_questions(self, procedure: Procedure) -> Any:
        return BudgetQuestionSerializer(procedure.open_ratio_questions(procedure.points), many=True).data


class ApprovalSerializer(VersionSerializer):
    constant = serializers.ListField(
        child=serializers.CharField(max_length=200),
        required=False,
        max_length=1000,
        help_text="The inputs that look like the point, but are meant to stay as in the budget.",
    )
    confirmed = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        max_length=1000,
        help_text="The places of the `budget_questions` that are meant as read.",
    )


class ProcedureViewSet(RecordViewSet, mixins.DestroyModelMixin):
    queryset = Procedure.objects.all()
    serializer_class = ProcedureSerializer
    filterset_class = ProcedureFilter
    write_roles = ENGINEERS
    service = staticmethod(services.save_procedure)

    def get_serializer_class(self) -> Any:
        # A list would calculate every old budget again.
        return ProcedureDetailSerializer if self.action == "retrieve" else ProcedureSerializer

    def perform_destroy(self, instance: Procedure) -> None:
        services.discard_procedure(self.user, instance)

    @extend_schema(request=ApprovalSerializer)
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def approve(self, request: Request, pk: str) -> Response:
        approved = services.approve_procedure(self.user, self.get_object(), **self.parse(ApprovalSerializer))
        return Response(ProcedureSerializer(approved).data)

    @extend_schema(request=None, responses={201: ProcedureSerializer})
    @action(detail=True, methods=["post"], url_path="new-edition")
    def new_edition(self, request: Request, pk: str) -> Response:
        draft = services.start_edition(self.user, self.get_object())
        return Response(ProcedureSerializer(draft).data, status.HTTP_201_CREATED)
