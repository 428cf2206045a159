from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.doubts.models import flag_of_instrument
from instruments.records.register import Attachment, Customer, Event, Instrument, InstrumentType, TypeRange
from instruments.register import services
from instruments.register.filters import SEARCHED, InstrumentFilter, StandardFilter
from instruments.register.labels import LAYOUTS, labels_response
from instruments.register.serializers import (
    AttachmentSerializer,
    CustomerSerializer,
    EventSerializer,
    InstrumentDetailSerializer,
    InstrumentSerializer,
    ListedInstrumentSerializer,
    MembersSerializer,
    TypeRangeSerializer,
    TypeSerializer,
    UploadSerializer,
)
from labsite.core.api.records import ReadOnlyViewSet, ReasonSerializer, RecordViewSet, ServiceWrites
from labsite.core.files.storage import PDF, download, read_file
from labsite.core.roles import LAB_STAFF

LAYOUT = OpenApiParameter("layout", enum=list(LAYOUTS))


class CustomerViewSet(RecordViewSet):
    queryset = Customer.objects.all()
    serializer_class = CustomerSerializer
    write_roles = LAB_STAFF
    service = staticmethod(services.save_customer)


class TypeViewSet(RecordViewSet):
    queryset = InstrumentType.objects.prefetch_related("ranges")
    serializer_class = TypeSerializer
    write_roles = LAB_STAFF
    service = staticmethod(services.save_type)


class TypeRangeViewSet(RecordViewSet, mixins.DestroyModelMixin):
    queryset = TypeRange.objects.all()
    serializer_class = TypeRangeSerializer
    write_roles = LAB_STAFF
    filterset_fields = ["type"]
    search_fields = ("type__search_text",)
    service = staticmethod(services.save_range)

    def perform_destroy(self, instance: TypeRange) -> None:
        services.remove_range(self.user, instance)


class InstrumentApiFilter(InstrumentFilter, StandardFilter):
    pass


class InstrumentViewSet(RecordViewSet):
    queryset = Instrument.objects.annotate(doubt_state=flag_of_instrument())
    write_roles = LAB_STAFF
    filterset_class = InstrumentApiFilter
    search_fields = SEARCHED
    service = staticmethod(services.save_instrument)

    def get_serializer_class(self) -> type[serializers.Serializer[Any]]:
        return ListedInstrumentSerializer if self.action == "list" else InstrumentDetailSerializer

    @extend_schema(request=MembersSerializer, responses={201: InstrumentSerializer(many=True)}, filters=False)
    @action(detail=True, methods=["post"], pagination_class=None)
    def members(self, request: Request, pk: str) -> Response:
        """Adds members to a set, all or none. `instruments/?parent=ID` lists them."""
        members = [services.NewMember(**member) for member in self.parse(MembersSerializer)["members"]]
        added = services.add_members(self.user, self.get_object(), members)
        return Response(InstrumentSerializer(added, many=True).data, 201)

    @extend_schema(parameters=[LAYOUT], responses={(200, PDF): OpenApiTypes.BINARY})
    @action(detail=True)
    def label(self, request: Request, pk: str) -> HttpResponse:
        one = Instrument.objects.filter(pk=self.get_object().pk)
        return labels_response(one, request.query_params.get("layout", "roll"))

    @extend_schema(parameters=[LAYOUT], responses={(200, PDF): OpenApiTypes.BINARY}, filters=True)
    @action(detail=False)
    def labels(self, request: Request) -> HttpResponse:
        return labels_response(self.filter_queryset(self.get_queryset()), request.query_params.get("layout", "sheet"))


class InstrumentPartViewSet(ReadOnlyViewSet):
    write_roles = LAB_STAFF
    filterset_fields = ["instrument"]
    search_fields = ("instrument__search_text",)


class EventViewSet(ServiceWrites, InstrumentPartViewSet, mixins.CreateModelMixin):
    queryset = Event.objects.all()
    serializer_class = EventSerializer
    filterset_fields = ["instrument", "kind"]

    def save(self, record: Event, extra: dict[str, Any]) -> Event:
        return services.record_event(self.user, record)


class AttachmentViewSet(InstrumentPartViewSet):
    queryset = Attachment.objects.all()
    serializer_class = AttachmentSerializer

    @extend_schema(request={"multipart/form-data": UploadSerializer}, responses={201: AttachmentSerializer})
    def create(self, request: Request) -> Response:
        sent = self.parse(UploadSerializer)
        upload = sent["file"]
        attachment = services.attach_file(self.user, sent["instrument"], upload.name, upload.read(), sent["note"])
        return Response(AttachmentSerializer(attachment).data, 201)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponse:
        attachment = self.get_object()
        return download(read_file(attachment.file_id), attachment.name)

    @extend_schema(request=ReasonSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def remove(self, request: Request, pk: str) -> Response:
        services.remove_attachment(self.user, self.get_object(), self.parse(ReasonSerializer)["reason"])
        return Response(status=204)
