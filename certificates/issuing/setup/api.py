from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.issuing.keys import SigningKey, stored_key
from certificates.issuing.models import LAYOUT_OPTIONS, Authorisation, CertificateSettings
from certificates.issuing.setup import services
from labsite.core.api.records import LabViewSetBase, RecordSerializer, RecordViewSet, ServiceWrites, StrictSerializer
from labsite.core.files.storage import validate_upload
from labsite.core.roles import ADMINISTRATORS


class AuthorisationSerializer(RecordSerializer):
    status = serializers.CharField(read_only=True)

    class Meta:
        model = Authorisation
        exclude = ["search_text"]


class AuthorisationViewSet(RecordViewSet):
    queryset = Authorisation.objects.all()
    serializer_class = AuthorisationSerializer
    filterset_fields = ["user", "activity", "field"]
    write_roles = services.AUTHORISERS
    service = staticmethod(services.save_authorisation)


def _picture_field() -> serializers.FileField:
    about = "PNG or JPEG; null removes it."
    return serializers.FileField(
        write_only=True, required=False, allow_null=True, validators=[validate_upload], help_text=about
    )


class CertificateSettingsSerializer(RecordSerializer):
    logo_file = _picture_field()
    mark_file = _picture_field()

    class Meta:
        model = CertificateSettings
        fields = [
            *LAYOUT_OPTIONS,
            "country",
            "first_number",
            "logo",
            "mark",
            "logo_file",
            "mark_file",
            "version",
            "reason",
        ]


class CertificateSettingsViewSet(ServiceWrites, mixins.RetrieveModelMixin, mixins.UpdateModelMixin):
    serializer_class = CertificateSettingsSerializer
    write_roles = ADMINISTRATORS

    def get_object(self) -> CertificateSettings:
        return CertificateSettings.load()

    def save(self, record: CertificateSettings, extra: dict[str, Any]) -> CertificateSettings:
        sent = {name: extra[f"{name}_file"] for name in services.PICTURES if f"{name}_file" in extra}
        pictures = {name: None if upload is None else upload.read() for name, upload in sent.items()}
        return services.save_certificate_settings(self.user, record, pictures, extra.get("reason", ""))


class KeyUploadSerializer(StrictSerializer):
    file = serializers.FileField(validators=[validate_upload], help_text="PKCS#12")
    password = serializers.CharField(default="", allow_blank=True, trim_whitespace=False, write_only=True)


class SigningKeySerializer(serializers.Serializer[SigningKey]):
    """Only what the key's public certificate says."""

    subject = serializers.CharField()
    issuer = serializers.CharField()
    fingerprint = serializers.CharField()
    valid_until = serializers.DateTimeField()
    is_self_made = serializers.BooleanField()


class SigningKeyViewSet(LabViewSetBase):
    serializer_class = SigningKeySerializer
    write_roles = ADMINISTRATORS

    @extend_schema(responses={200: SigningKeySerializer, 204: None}, description="204 until a key is first needed.")
    def retrieve(self, request: Request) -> Response:
        key = stored_key()
        return Response(SigningKeySerializer(key).data) if key else Response(status=204)

    @extend_schema(request=KeyUploadSerializer, responses=SigningKeySerializer)
    def upload(self, request: Request) -> Response:
        sent = self.parse(KeyUploadSerializer)
        key = services.install_signing_key(self.user, sent["file"].read(), sent["password"])
        return Response(SigningKeySerializer(key).data)

    @extend_schema(responses={200: SigningKeySerializer}, description="Puts a new self-made key in its place.")
    def destroy(self, request: Request) -> Response:
        return Response(SigningKeySerializer(services.use_self_made_key(self.user)).data)
