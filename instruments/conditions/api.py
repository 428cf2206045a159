from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.chain.room import room_links
from instruments.conditions import services
from instruments.conditions.from_log import ANSWER_KEYS, MEASURED
from instruments.conditions.views import logger_file
from instruments.records.calibrations import Calibration
from instruments.records.conditions import ConditionSource
from instruments.records.register import Instrument
from labsite.core.api.records import LabViewSetBase, StrictSerializer, VersionSerializer
from labsite.core.files.storage import validate_upload
from labsite.core.roles import ENGINEERS


def _instrument() -> Any:
    return serializers.PrimaryKeyRelatedField(queryset=Instrument.objects.all(), required=False, allow_null=True)


class ConditionSourceSerializer(serializers.ModelSerializer[ConditionSource]):
    unit = serializers.CharField(help_text="Of the mean and the extremes.")

    class Meta:
        model = ConditionSource
        exclude = ["id", "version", "calibration"]


class RoomLinkSerializer(serializers.Serializer[Any]):
    record = ConditionSourceSerializer(source="source")
    instrument_calibration = serializers.IntegerField(source="calibration.pk", allow_null=True)
    holds = serializers.BooleanField(allow_null=True, help_text="Whether the instrument was valid on the day.")
    fault = serializers.CharField()


@extend_schema_serializer(many=False)
class ConditionsSerializer(serializers.Serializer[Any]):
    version = serializers.IntegerField(help_text="The calibration's.")
    conditions = RoomLinkSerializer(many=True)


class ConditionInstrumentsSerializer(StrictSerializer):
    temperature, humidity, pressure = _instrument(), _instrument(), _instrument()


class ConditionsChangeSerializer(VersionSerializer):
    reason = serializers.CharField(required=False, max_length=500, help_text="To replace or detach a logger's file.")


class NamingSerializer(ConditionsChangeSerializer):
    instruments = ConditionInstrumentsSerializer(default=dict)
    detach = serializers.ListField(child=serializers.ChoiceField(MEASURED), required=False, max_length=len(MEASURED))


class LoggerFileSerializer(ConditionsChangeSerializer):
    file = serializers.FileField(validators=[validate_upload])
    start = serializers.DateTimeField(help_text="In the lab's time, unless it names a zone.")
    end = serializers.DateTimeField()
    instrument = _instrument()

    def get_fields(self) -> dict[str, Any]:
        about = "The answer to the question with this key."
        answers = {key: serializers.CharField(required=False, max_length=200, help_text=about) for key in ANSWER_KEYS}
        return super().get_fields() | answers


class ConditionsViewSet(LabViewSetBase):
    write_roles = ENGINEERS
    serializer_class = ConditionsSerializer

    def _answer(self, calibration: Calibration) -> Response:
        found = {"version": calibration.version, "conditions": room_links(calibration)}
        return Response(ConditionsSerializer(found).data)

    def sources(self, request: Request, pk: int) -> Response:
        """The instrument and the logger's file behind each of the room's conditions."""
        return self._answer(get_object_or_404(Calibration, pk=pk))

    @extend_schema(request=NamingSerializer)
    def name_instruments(self, request: Request, pk: int) -> Response:
        """Names instruments by condition. One that is left out stays, and null takes it away."""
        calibration = get_object_or_404(Calibration, pk=pk)
        return self._answer(services.name_instruments(self.user, calibration, **self.parse(NamingSerializer)))

    @extend_schema(request={"multipart/form-data": LoggerFileSerializer})
    def log(self, request: Request, pk: int) -> Response:
        """Takes the conditions from a logger's file. A 400 with a `question` is answered under that question's key."""
        calibration, sent = get_object_or_404(Calibration, pk=pk), self.parse(LoggerFileSerializer)
        answers = {key: sent.pop(key) for key in ANSWER_KEYS if key in sent}
        sent |= {name: timezone.make_naive(sent[name]) for name in ("start", "end")}
        sent["file"] = sent["file"].name, sent["file"].read()
        try:
            return self._answer(services.take_from_log(self.user, calibration, answers=answers, **sent))
        except services.OpenQuestion as asked:
            return Response(asked.message_dict | {"question": vars(asked.question)}, status.HTTP_400_BAD_REQUEST)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def file(self, request: Request, pk: int, condition: str) -> HttpResponse:
        """The logger's file, as it was uploaded."""
        return logger_file(request, pk, condition)
