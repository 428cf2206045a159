from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.calculations.api import CalculationSerializer, accepted
from budgets.calculations.services import submit_calculation
from budgets.evaluation import check_evaluable
from budgets.exports.files import export_revision
from budgets.ratios import unanswered_questions
from budgets.records.revisions import Budget, RatioConfirmation, ReviewStep, Revision
from budgets.revisions import services
from budgets.revisions.comparing import differences, revision_to_compare
from budgets.serializers import (
    BudgetQuestionSerializer,
    CorrectionField,
    DocumentField,
    RefusalSerializer,
    ShowsRefusals,
    UnconfirmedSerializer,
)
from labsite.core.api.records import ReadOnlyViewSet, StrictSerializer
from labsite.core.files.storage import PDF, XLSX, YAML
from labsite.core.roles import ENGINEERS, LAB_STAFF, MANAGERS


class ReviewStepSerializer(serializers.ModelSerializer[ReviewStep]):
    class Meta:
        model = ReviewStep
        fields = ["action", "user", "at", "comment"]


class RatioConfirmationSerializer(serializers.ModelSerializer[RatioConfirmation]):
    class Meta:
        model = RatioConfirmation
        fields = ["place", "reading", "comment", "user", "at"]


class RevisionSummarySerializer(serializers.ModelSerializer[Revision]):
    page = serializers.CharField(source="get_absolute_url", read_only=True)

    class Meta:
        model = Revision
        fields = [
            *("id", "version", "budget", "number", "title", "status"),
            *("author", "changed_at", "approver", "approved_at", "page"),
        ]


class RevisionSerializer(RevisionSummarySerializer):
    document = DocumentField(read_only=True)
    result = serializers.JSONField(
        read_only=True, allow_null=True, help_text="As sent for review, and then as approved."
    )
    review_steps = ReviewStepSerializer(many=True, read_only=True)
    ratio_confirmations = RatioConfirmationSerializer(many=True, read_only=True)
    correction = CorrectionField(source="*")
    questions = serializers.SerializerMethodField(help_text="Ratios that may not be meant as they are read.")

    class Meta(RevisionSummarySerializer.Meta):
        fields = [
            *RevisionSummarySerializer.Meta.fields,
            *("review_steps", "engine_version", "correction", "questions", "ratio_confirmations"),
            *("document", "result"),
        ]

    @extend_schema_field(BudgetQuestionSerializer(many=True))
    def get_questions(self, revision: Revision) -> Any:
        return BudgetQuestionSerializer(unanswered_questions(revision), many=True).data


class BudgetSummarySerializer(serializers.ModelSerializer[Budget]):
    page = serializers.CharField(source="get_absolute_url", read_only=True)
    revisions = RevisionSummarySerializer(many=True, read_only=True)

    class Meta:
        model = Budget
        fields = ["id", "title", "page", "revisions"]


class BudgetSerializer(BudgetSummarySerializer):
    latest_revision = RevisionSerializer(read_only=True)

    class Meta(BudgetSummarySerializer.Meta):
        fields = [*BudgetSummarySerializer.Meta.fields, "latest_revision"]


class DraftSerializer(StrictSerializer):
    document = DocumentField()
    allow_unfinished = serializers.BooleanField(default=False, help_text="Save it even if it does not evaluate yet.")


class SeenVersionSerializer(StrictSerializer):
    version = serializers.IntegerField(
        required=False, min_value=1, help_text="Send back the version you read to get 409 if the revision has changed."
    )


class DraftChangeSerializer(DraftSerializer, SeenVersionSerializer):
    reason = serializers.CharField(required=False, allow_blank=True, max_length=500, help_text="For the audit trail.")


class ReviewSerializer(SeenVersionSerializer):
    comment = serializers.CharField(default="", allow_blank=True, max_length=2000)


class RevisionApprovalSerializer(ReviewSerializer):
    confirmed = serializers.ListField(
        child=serializers.CharField(), default=list, help_text="The places of the questions that are meant as read."
    )


class DifferenceSerializer(serializers.Serializer[Any]):
    where = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()


def _document(sent: dict[str, Any]) -> Any:
    if not sent["allow_unfinished"]:
        check_evaluable(sent["document"])
    return sent["document"]


class BudgetViewSet(ShowsRefusals, ReadOnlyViewSet):
    queryset = Budget.objects.all()
    write_roles = ENGINEERS

    def get_queryset(self) -> QuerySet[Budget]:
        revisions: Any = Revision.objects.defer("document", "result").order_by("number")
        brief: Any = Prefetch("revisions", revisions)
        return Budget.objects.prefetch_related(brief)

    def get_serializer_class(self) -> Any:
        return BudgetSummarySerializer if self.action == "list" else BudgetSerializer

    @extend_schema(request=DraftSerializer, responses={201: BudgetSerializer, 400: RefusalSerializer})
    def create(self, request: Request) -> Response:
        revision = services.create_budget(self.user, _document(self.parse(DraftSerializer)))
        return Response(BudgetSerializer(revision.budget).data, status.HTTP_201_CREATED)


class RevisionViewSet(ShowsRefusals, ReadOnlyViewSet):
    queryset = Revision.objects.all()
    filterset_fields = ["budget", "status", "author"]
    write_roles = ENGINEERS

    def get_queryset(self) -> QuerySet[Revision]:
        return Revision.objects.defer("document", "result") if self.action == "list" else Revision.objects.all()

    def get_serializer_class(self) -> Any:
        return RevisionSummarySerializer if self.action == "list" else RevisionSerializer

    def seen(self, sent: dict[str, Any]) -> Revision:
        revision: Revision = self.get_object()
        revision.check_version(sent.get("version"))
        return revision

    def review(self, service: Any) -> Response:
        sent = self.parse(ReviewSerializer)
        return Response(RevisionSerializer(service(self.user, self.seen(sent), sent["comment"])).data)

    @extend_schema(request=DraftChangeSerializer, responses={200: RevisionSerializer, 400: RefusalSerializer})
    def partial_update(self, request: Request, pk: str) -> Response:
        """Replaces a draft's document."""
        sent = self.parse(DraftChangeSerializer)
        saved = services.save_draft(self.user, self.seen(sent), _document(sent), sent.get("reason", ""))
        return Response(RevisionSerializer(saved).data)

    def destroy(self, request: Request, pk: str) -> Response:
        """Discards a draft, and its budget if that has no other revision."""
        services.discard_draft(self.user, self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=None, responses={201: RevisionSerializer})
    @action(detail=True, methods=["post"])
    def revise(self, request: Request, pk: str) -> Response:
        """Starts the budget's next revision as a copy of this one."""
        started = services.start_revision(self.user, self.get_object())
        return Response(RevisionSerializer(started).data, status.HTTP_201_CREATED)

    @extend_schema(request=ReviewSerializer)
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: str) -> Response:
        return self.review(services.submit_revision)

    @extend_schema(request=ReviewSerializer)
    @action(detail=True, methods=["post"])
    def recall(self, request: Request, pk: str) -> Response:
        return self.review(services.recall_revision)

    @extend_schema(request=RevisionApprovalSerializer, responses={200: RevisionSerializer, 400: UnconfirmedSerializer})
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def approve(self, request: Request, pk: str) -> Response:
        sent = self.parse(RevisionApprovalSerializer)
        approved = services.approve_revision(self.user, self.seen(sent), sent["comment"], sent["confirmed"])
        return Response(RevisionSerializer(approved).data)

    @extend_schema(request=RevisionApprovalSerializer)
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def confirm(self, request: Request, pk: str) -> Response:
        """Answers an approved revision's open questions: these ratios are meant as they are read."""
        sent = self.parse(RevisionApprovalSerializer)
        revision = services.confirm_ratios(self.user, self.seen(sent), sent["confirmed"], sent["comment"])
        return Response(RevisionSerializer(revision).data)

    @extend_schema(request=ReviewSerializer)
    @action(detail=True, methods=["post"], write_roles=MANAGERS, url_path="return", url_name="return")
    def send_back(self, request: Request, pk: str) -> Response:
        return self.review(services.return_revision)

    @extend_schema(request=None, responses={202: CalculationSerializer, 400: RefusalSerializer})
    @action(detail=True, methods=["post"], write_roles=LAB_STAFF)
    def calculate(self, request: Request, pk: str) -> Response:
        revision = self.get_object()
        return accepted(submit_calculation(self.user, revision.document, revision=revision))

    @extend_schema(
        parameters=[OpenApiParameter("with", int, description="A revision's number; by default the one before.")],
        responses=DifferenceSerializer(many=True),
    )
    @action(detail=True, pagination_class=None, filter_backends=[])
    def changes(self, request: Request, pk: str) -> Response:
        revision = self.get_object()
        other = revision_to_compare(revision, request.query_params.get("with", ""))
        found = differences(other.document, revision.document) if other else []
        return Response(DifferenceSerializer(found, many=True).data)

    @extend_schema(responses={(200, PDF): OpenApiTypes.BINARY})
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        return export_revision(self.get_object(), "pdf")

    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
    @action(detail=True)
    def xlsx(self, request: Request, pk: str) -> HttpResponse:
        return export_revision(self.get_object(), "xlsx")

    @extend_schema(responses={(200, YAML): OpenApiTypes.BINARY})
    @action(detail=True)
    def yaml(self, request: Request, pk: str) -> HttpResponse:
        return export_revision(self.get_object(), "yaml")
