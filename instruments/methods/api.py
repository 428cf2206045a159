from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.methods import services
from instruments.methods.catalogue import library
from instruments.methods.checking import fault_of
from instruments.methods.models import MethodEdition
from instruments.methods.views import MethodFilter
from labsite.core.api.records import RecordSerializer, RecordViewSet, VersionSerializer
from labsite.core.roles import ENGINEERS, MANAGERS


class ListedMethodSerializer(RecordSerializer):
    class Meta:
        model = MethodEdition
        exclude = ["search_text", "editor_ids", "text"]


class MethodSerializer(RecordSerializer):
    text = serializers.CharField(trim_whitespace=False, help_text="The method's document, as YAML or JSON.")
    fault = serializers.SerializerMethodField(help_text="The place and cause of what stops its approval.")

    class Meta:
        model = MethodEdition
        exclude = ["search_text", "editor_ids"]

    def get_fault(self, method: MethodEdition) -> dict[str, str] | None:
        fault = fault_of(method)
        return {"place": fault.place, "cause": fault.cause} if fault else None


class LibraryMethodSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    title = serializers.CharField()
    field = serializers.CharField()
    basis = serializers.CharField()
    text = serializers.CharField()


class MethodApprovalSerializer(VersionSerializer):
    verification = serializers.CharField(
        max_length=services.LONGEST_VERIFICATION, help_text="How the lab has checked it against the guide."
    )


class MethodViewSet(RecordViewSet, mixins.DestroyModelMixin):
    queryset = MethodEdition.objects.all()
    filterset_class = MethodFilter
    write_roles = ENGINEERS
    service = staticmethod(services.save_method)

    def get_serializer_class(self) -> Any:
        return ListedMethodSerializer if self.action == "list" else MethodSerializer

    def perform_destroy(self, instance: MethodEdition) -> None:
        services.discard_method(self.user, instance)

    @extend_schema(responses=LibraryMethodSerializer(many=True))
    @action(detail=False, pagination_class=None, filter_backends=[])
    def library(self, request: Request) -> Response:
        """The methods that come with Calchain. Send one's `text` to make it a draft of the lab's."""
        return Response(LibraryMethodSerializer(list(library().values()), many=True).data)

    @extend_schema(request=MethodApprovalSerializer)
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def approve(self, request: Request, pk: str) -> Response:
        """Approves its budget and its procedure with it."""
        approved = services.approve_method(self.user, self.get_object(), **self.parse(MethodApprovalSerializer))
        return Response(MethodSerializer(approved).data)

    @extend_schema(request=None, responses={201: MethodSerializer})
    @action(detail=True, methods=["post"], url_path="new-edition")
    def new_edition(self, request: Request, pk: str) -> Response:
        draft = services.start_method_edition(self.user, self.get_object())
        return Response(MethodSerializer(draft).data, status.HTTP_201_CREATED)
