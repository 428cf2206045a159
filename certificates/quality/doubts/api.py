from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.quality.doubts.models import Acceptance
from certificates.quality.doubts.services import accept_doubt
from instruments.records.calibrations import Calibration
from instruments.records.register import Instrument
from labsite.core.api.records import LabViewSetBase, ReasonSerializer
from labsite.core.roles import MANAGERS


class AcceptingSerializer(ReasonSerializer):
    key = serializers.CharField(max_length=100, help_text="From the record's `doubts`.")
    calibration = serializers.PrimaryKeyRelatedField(queryset=Calibration.objects.all(), required=False)
    instrument = serializers.PrimaryKeyRelatedField(queryset=Instrument.objects.all(), required=False)
    everywhere = serializers.BooleanField(
        default=False, help_text="For all results that it reaches. For an instrument this is always so."
    )


class AcceptanceSerializer(serializers.ModelSerializer[Acceptance]):
    class Meta:
        model = Acceptance
        exclude = ["version"]


class DoubtViewSet(LabViewSetBase):
    write_roles = MANAGERS

    @extend_schema(operation_id="doubts_accept", request=AcceptingSerializer, responses={201: AcceptanceSerializer})
    def accept(self, request: Request) -> Response:
        """Keeps the results in spite of a doubt that `can_be_accepted`. Name a calibration or an instrument."""
        sent = self.parse(AcceptingSerializer)
        named = [sent.pop(name) for name in ("calibration", "instrument") if name in sent]
        if len(named) != 1:
            raise ValidationError({"calibration": _("Name either a calibration or an instrument.")})
        return Response(AcceptanceSerializer(accept_doubt(self.user, named[0], **sent)).data, status.HTTP_201_CREATED)
