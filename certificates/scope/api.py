from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.scope import services
from budgets.scope.differences import differences
from budgets.scope.models import Scope, ScopeLine, Suspension
from certificates.scope import serializers as shapes
from certificates.scope.approving import approve_scope
from certificates.scope.deriving import Derivation, adopt, assume, derive
from certificates.scope.devices import Assumptions
from certificates.scope.enquiries import enquire
from certificates.scope.exports import scope_file
from certificates.scope.reviewing import Reviewer
from certificates.scope.views import versions
from labsite.core.api.records import ReadOnlyViewSet, RecordViewSet, ServiceWrites, validated
from labsite.core.audit.trail import change
from labsite.core.files.storage import PDF, XLSX
from labsite.core.lab.models import lab_today
from labsite.core.roles import LAB_STAFF, MANAGERS


def _derivation(sent: dict[str, Any]) -> Derivation:
    assumed = Assumptions(**sent.get("best_device", {}))
    return derive(sent["procedure"], sent.get("range", ""), assumed, sent.get("bands", ""))


class ScopeViewSet(RecordViewSet, mixins.DestroyModelMixin):
    queryset = versions()
    write_roles = MANAGERS
    filterset_fields = ["status"]

    def get_serializer_class(self) -> type[serializers.Serializer[Any]]:
        return shapes.ScopeSerializer if self.action == "list" else shapes.ScopeDetailSerializer

    def get_serializer_context(self) -> dict[str, Any]:
        today = None if getattr(self, "swagger_fake_view", False) else lab_today()
        return {**super().get_serializer_context(), "today": today}

    def save(self, record: Scope, extra: dict[str, Any]) -> Scope:
        with change(self.user, MANAGERS):
            if record.pk is None:
                sent, record = record, services.start_version(self.user, extra.get("copy_of"))
                for name in self.request.data.keys() & {
                    "reference",
                    "notes",
                    "valid_from",
                    "valid_until",
                    "shared_ends",
                }:
                    setattr(record, name, getattr(sent, name))
            return services.save_version(self.user, record, extra.get("reason", ""))

    def perform_destroy(self, instance: Scope) -> None:
        services.discard_version(self.user, instance)

    @extend_schema(request=shapes.ScopeApprovalSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        scope, sent = self.get_object(), self.parse(shapes.ScopeApprovalSerializer)
        scope.check_version(sent.pop("version", None))
        return Response(self.get_serializer(approve_scope(self.user, scope, **sent)).data)

    @extend_schema(responses=shapes.LineReviewSerializer(many=True), filters=False)
    @action(detail=True)
    def review(self, request: Request, pk: str) -> Response:
        """Each line against today's procedures, budgets and standards."""
        reviewer = Reviewer(self.get_object())
        lines: Any = reviewer.lines
        page: list[Any] = list(self.paginate_queryset(lines) or ())
        return self.get_paginated_response(shapes.LineReviewSerializer(map(reviewer.review, page), many=True).data)

    @extend_schema(
        parameters=[shapes.OtherScopeSerializer], responses=shapes.LineDifferenceSerializer(many=True), filters=False
    )
    @action(detail=True, pagination_class=None)
    def changes(self, request: Request, pk: str) -> Response:
        scope = self.get_object()
        found = differences(validated(shapes.OtherScopeSerializer(data=request.query_params.dict()))["since"], scope)
        return Response(shapes.LineDifferenceSerializer(found, many=True).data)

    @extend_schema(parameters=[shapes.EnquirySerializer], responses=shapes.EnquiryAnswerSerializer)
    @action(detail=False)
    def lookup(self, request: Request) -> Response:
        """Can we do this job? The CMC and TUR for a value and a tolerance."""
        return Response(
            shapes.EnquiryAnswerSerializer(
                enquire(**validated(shapes.EnquirySerializer(data=request.query_params.dict())))
            ).data
        )

    @extend_schema(request=shapes.DeriveSerializer, responses=shapes.DerivationSerializer)
    @action(detail=False, methods=["post"], write_roles=LAB_STAFF)
    def derive(self, request: Request) -> Response:
        """Proposes a CMC in each form, and changes nothing."""
        return Response(shapes.DerivationSerializer(_derivation(self.parse(shapes.DeriveSerializer))).data)

    @extend_schema(request=shapes.AdoptSerializer, responses={201: shapes.ScopeLineSerializer})
    @action(detail=False, methods=["post"])
    def adopt(self, request: Request) -> Response:
        """Derives the CMC in one form, and puts it into the draft."""
        sent = self.parse(shapes.AdoptSerializer)
        line = adopt(self.user, _derivation(sent), sent["form"], sent.get("item", ""), sent.get("replaces"))
        return Response(shapes.ScopeLineSerializer(line).data, status.HTTP_201_CREATED)

    @extend_schema(responses={(200, PDF): OpenApiTypes.BINARY})
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        return scope_file(self.get_object(), "pdf")

    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
    @action(detail=True)
    def xlsx(self, request: Request, pk: str) -> HttpResponse:
        return scope_file(self.get_object(), "xlsx")

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.BINARY})
    @action(detail=True)
    def csv(self, request: Request, pk: str) -> HttpResponse:
        return scope_file(self.get_object(), "csv")


class ScopeLineViewSet(RecordViewSet, mixins.DestroyModelMixin):
    queryset = ScopeLine.objects.all()
    serializer_class = shapes.ScopeLineSerializer
    write_roles = MANAGERS
    filterset_fields = ["scope", "capability"]
    service = staticmethod(services.save_line)

    def perform_destroy(self, instance: ScopeLine) -> None:
        services.remove_line(self.user, instance)

    @extend_schema(request=shapes.AssumptionsSerializer)
    @action(detail=True, methods=["put"], url_path="best-device")
    def best_device(self, request: Request, pk: str) -> Response:
        line = assume(self.user, self.get_object(), Assumptions(**self.parse(shapes.AssumptionsSerializer)))
        return Response(self.get_serializer(line).data)


class SuspensionViewSet(ServiceWrites, ReadOnlyViewSet, mixins.CreateModelMixin):
    queryset = Suspension.objects.select_related("lifting")
    serializer_class = shapes.SuspensionSerializer
    write_roles = MANAGERS
    filterset_fields = ["capability"]
    search_fields = ("reason",)

    def save(self, record: Suspension, extra: dict[str, Any]) -> Suspension:
        return services.suspend_line(self.user, record.capability, record.first_day, record.reason, record.last_day)

    @extend_schema(request=shapes.LiftingSerializer)
    @action(detail=True, methods=["post"])
    def lift(self, request: Request, pk: str) -> Response:
        lifting = services.lift_suspension(self.user, self.get_object(), **self.parse(shapes.LiftingSerializer))
        return Response(self.get_serializer(lifting.suspension).data)
