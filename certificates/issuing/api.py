from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.issuing import drafts, services
from certificates.issuing.checklist import Review
from certificates.issuing.doubts import doubts_about_certificate
from certificates.issuing.downloads import dcc_download, pdf_download
from certificates.issuing.files import XML
from certificates.issuing.forms import DRAFT_FIELDS
from certificates.issuing.lists import CertificateFilter
from certificates.issuing.models import Certificate
from certificates.issuing.selection import listed
from certificates.issuing.views import signatory_of
from instruments.doubts.serializers import DoubtSerializer
from instruments.records.calibrations import Calibration
from labsite.core.api.records import ReasonSerializer, RecordSerializer, RecordViewSet, StrictSerializer
from labsite.core.audit.trail import change
from labsite.core.files.storage import PDF
from labsite.core.roles import LAB_STAFF, MANAGERS


class CertificateSerializer(RecordSerializer):
    calibration = serializers.PrimaryKeyRelatedField(queryset=Calibration.objects.all())
    status = serializers.ChoiceField(Certificate.Status.choices, read_only=True)
    is_outdated = serializers.BooleanField(read_only=True, help_text="What it rests on has changed, or is in doubt.")
    replaced_by = serializers.IntegerField(source="revocation.replacement_id", read_only=True, allow_null=True)
    revoked_on = serializers.DateField(source="revocation.on", read_only=True, allow_null=True)
    revocation_reason = serializers.CharField(source="revocation.reason", read_only=True, allow_null=True)
    pdf_sha256 = serializers.CharField(source="pdf_id", read_only=True, allow_null=True)
    dcc_sha256 = serializers.CharField(source="dcc_id", read_only=True, allow_null=True)
    verification_url = serializers.SerializerMethodField()

    class Meta:
        model = Certificate
        fields = [
            *("id", "number", "status", "is_outdated", "calibration", "item", "customer", *DRAFT_FIELDS),
            *("prepared_by", "issued_on", "issued_by", "replaces", "replaced_by", "revoked_on", "revocation_reason"),
            *("pdf_sha256", "dcc_sha256", "key_fingerprint", "verification_url", "version", "reason"),
        ]
        validators: list[Any] = []

    def get_verification_url(self, certificate: Certificate) -> str | None:
        return None if certificate.is_draft else certificate.verification_url

    def validate_calibration(self, calibration: Calibration) -> Calibration:
        if isinstance(self.instance, Certificate) and calibration != self.instance.calibration:
            raise serializers.ValidationError(_("A certificate's calibration cannot change."))
        return calibration


class CertificateDetailSerializer(CertificateSerializer):
    doubts = serializers.SerializerMethodField()

    class Meta(CertificateSerializer.Meta):
        fields = [*CertificateSerializer.Meta.fields, "doubts"]

    @extend_schema_field(DoubtSerializer(many=True))
    def get_doubts(self, certificate: Certificate) -> object:
        return DoubtSerializer(doubts_about_certificate(certificate), many=True).data


class CheckRemarkSerializer(serializers.Serializer[Any]):
    text = serializers.CharField()
    blocks = serializers.BooleanField()
    url = serializers.CharField()


class CertificateCheckSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    state = serializers.ChoiceField(["passed", "caution", "failed"])
    remarks = CheckRemarkSerializer(many=True)


class ChecklistSerializer(serializers.Serializer[Any]):
    checks = CertificateCheckSerializer(many=True)
    faults = serializers.ListField(child=serializers.CharField())
    fingerprint = serializers.CharField(source="snapshot.fingerprint", help_text="Send it as `seen` when issuing.")


class PasswordSerializer(StrictSerializer):
    password = serializers.CharField(trim_whitespace=False, write_only=True)


class CertificateIssueSerializer(PasswordSerializer):
    seen = serializers.CharField(default="", help_text="The checklist's fingerprint: refuses if the draft has changed.")


class CertificateWithdrawalSerializer(PasswordSerializer, ReasonSerializer):
    pass


class CertificateBatchSerializer(PasswordSerializer):
    calibrations = serializers.ListField(
        child=serializers.PrimaryKeyRelatedField(queryset=Calibration.objects.all()),
        min_length=1,
        max_length=services.MOST_IN_A_BATCH,
    )


class BatchOutcomeSerializer(serializers.Serializer[Any]):
    calibration = serializers.IntegerField(source="calibration.pk")
    certificate = serializers.IntegerField(source="certificate.pk", allow_null=True)
    number = serializers.CharField(source="certificate.number", allow_null=True)
    faults = serializers.ListField(child=serializers.CharField())


class CertificateViewSet(RecordViewSet, mixins.DestroyModelMixin):
    """POST prepares a calibration's draft; PATCH and DELETE work on drafts alone."""

    queryset = listed()
    serializer_class = CertificateSerializer
    filterset_class = CertificateFilter
    write_roles = LAB_STAFF
    service = staticmethod(drafts.save_draft)

    def get_serializer_class(self) -> Any:
        return CertificateSerializer if self.action == "list" else CertificateDetailSerializer

    def shown(self, certificate: Certificate, status: int = 200) -> Response:
        return Response(CertificateDetailSerializer(listed().get(pk=certificate.pk)).data, status)

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        sent = self.parse(CertificateSerializer)
        with change(self.user, LAB_STAFF):
            draft = drafts.prepare_certificate(self.user, sent["calibration"])
            for name in sent.keys() & DRAFT_FIELDS:
                setattr(draft, name, sent[name])
            return self.shown(drafts.save_draft(self.user, draft), 201)

    def perform_destroy(self, instance: Certificate) -> None:
        drafts.discard_draft(self.user, instance)

    @extend_schema(responses=ChecklistSerializer)
    @action(detail=True)
    def checklist(self, request: Request, pk: str) -> Response:
        return Response(ChecklistSerializer(Review.of(drafts.stored_draft(self.get_object()), self.user)).data)

    @extend_schema(responses=OpenApiTypes.OBJECT, description="All that the certificate says, or would say now.")
    @action(detail=True)
    def content(self, request: Request, pk: str) -> Response:
        certificate = self.get_object()
        return Response(certificate.snapshot or Review.of(certificate, self.user).snapshot.as_json())

    @extend_schema(responses={(200, PDF): OpenApiTypes.BINARY})
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        return pdf_download(self.get_object())

    @extend_schema(responses={(200, XML): OpenApiTypes.BINARY})
    @action(detail=True)
    def dcc(self, request: Request, pk: str) -> HttpResponse:
        return dcc_download(self.get_object())

    @extend_schema(request=CertificateIssueSerializer)
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def issue(self, request: Request, pk: str) -> Response:
        certificate, sent = self.get_object(), self.parse(CertificateIssueSerializer)
        return self.shown(
            services.issue_certificate(signatory_of(request, sent["password"]), certificate, sent["seen"])
        )

    @extend_schema(request=CertificateBatchSerializer, responses=BatchOutcomeSerializer(many=True))
    @action(detail=False, methods=["post"], write_roles=MANAGERS, pagination_class=None, filter_backends=[])
    def batch(self, request: Request) -> Response:
        sent = self.parse(CertificateBatchSerializer)
        outcomes = services.issue_batch(
            signatory_of(request, sent["password"]), dict.fromkeys(sent["calibrations"], "")
        )
        return Response(BatchOutcomeSerializer(outcomes, many=True).data)

    @extend_schema(request=ReasonSerializer, responses={201: CertificateDetailSerializer})
    @action(detail=True, methods=["post"])
    def amend(self, request: Request, pk: str) -> Response:
        return self.shown(
            drafts.start_amendment(self.user, self.get_object(), self.parse(ReasonSerializer)["reason"]), 201
        )

    @extend_schema(request=CertificateWithdrawalSerializer)
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def withdraw(self, request: Request, pk: str) -> Response:
        certificate, sent = self.get_object(), self.parse(CertificateWithdrawalSerializer)
        return self.shown(
            services.withdraw_certificate(signatory_of(request, sent["password"]), certificate, sent["reason"])
        )
