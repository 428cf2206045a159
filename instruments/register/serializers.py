from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from instruments.doubts.asking import doubts_about_instrument
from instruments.doubts.serializers import DoubtSerializer, FlagField
from instruments.records.register import Attachment, Customer, Event, Instrument, InstrumentType, TypeRange
from instruments.register.forms import InstrumentForm
from instruments.register.services import MAX_MEMBERS
from instruments.register.status import explain_status
from labsite.core.api.records import RecordSerializer, StrictSerializer
from labsite.core.files.storage import validate_upload
from labsite.core.lab.models import lab_today

EDITED = ["id", "version", "reason"]


class CustomerSerializer(RecordSerializer):
    class Meta:
        model = Customer
        fields = [*EDITED, "name", "address", "contact", "email"]


class TypeRangeSerializer(RecordSerializer):
    class Meta:
        model = TypeRange
        fields = [*EDITED, "type", "name", "low", "high", "unit", "resolution", "permissible_error"]


class TypeSerializer(RecordSerializer):
    ranges = TypeRangeSerializer(many=True, read_only=True)

    class Meta:
        model = InstrumentType
        fields = [*EDITED, "name", "manufacturer", "model", "ranges"]


class InstrumentSerializer(RecordSerializer):
    status = serializers.ChoiceField(Instrument.Status.choices, read_only=True)

    class Meta:
        model = Instrument
        fields = [*EDITED, *InstrumentForm.Meta.fields, "parent", "status", "calibrated_on", "due_on"]


class ListedInstrumentSerializer(InstrumentSerializer):
    doubt_state = FlagField()

    class Meta(InstrumentSerializer.Meta):
        fields = [*InstrumentSerializer.Meta.fields, "doubt_state"]


class InstrumentDetailSerializer(InstrumentSerializer):
    status_reason = serializers.SerializerMethodField()
    doubts = serializers.SerializerMethodField()

    class Meta(InstrumentSerializer.Meta):
        fields = [*InstrumentSerializer.Meta.fields, "status_reason", "doubts"]

    @extend_schema_field(DoubtSerializer(many=True))
    def get_doubts(self, instrument: Instrument) -> object:
        return DoubtSerializer(doubts_about_instrument(instrument, lab_today()), many=True).data

    def get_status_reason(self, instrument: Instrument) -> str:
        return explain_status(instrument, lab_today())


class NewMemberSerializer(StrictSerializer):
    nominal = serializers.CharField(max_length=60)
    asset = serializers.CharField(max_length=60, required=False, allow_blank=True)
    serial = serializers.CharField(max_length=100, required=False, allow_blank=True)


class MembersSerializer(StrictSerializer):
    members = serializers.ListField(child=NewMemberSerializer(), max_length=MAX_MEMBERS)


class EventSerializer(RecordSerializer):
    class Meta:
        model = Event
        fields = ["id", "instrument", "kind", "on", "note", "recorded_by"]
        read_only_fields = ["recorded_by"]


class AttachmentSerializer(RecordSerializer):
    sha256 = serializers.CharField(source="file_id")

    class Meta:
        model = Attachment
        fields = ["id", "instrument", "name", "size", "sha256", "note", "added_by", "added_at"]


class UploadSerializer(StrictSerializer):
    instrument = serializers.PrimaryKeyRelatedField(queryset=Instrument.objects.all())
    file = serializers.FileField(validators=[validate_upload])
    note = serializers.CharField(max_length=200, default="", allow_blank=True)
