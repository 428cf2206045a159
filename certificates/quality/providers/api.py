from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.quality.providers import services
from certificates.quality.providers.criteria import MOST_CRITERIA, MOST_RATERS, weigh
from certificates.quality.providers.models import Provider, ProviderEvaluation, RatingScheme
from certificates.quality.providers.selection import certificates_of
from certificates.quality.providers.views import ProviderFilter, SchemeFilter
from instruments.records.calibrations import Calibration
from labsite.core.api.records import RecordSerializer, RecordViewSet, StrictSerializer
from labsite.core.roles import LAB_STAFF, MANAGERS


class ProviderEvaluationSerializer(serializers.ModelSerializer[ProviderEvaluation]):
    rows = serializers.JSONField()
    is_vetoed = serializers.BooleanField()

    class Meta:
        model = ProviderEvaluation
        exclude = ["version"]


class ProviderScoresSerializer(StrictSerializer):
    scheme = serializers.PrimaryKeyRelatedField(queryset=RatingScheme.objects.all())
    scores = serializers.DictField(
        child=serializers.CharField(max_length=20), help_text="0 to 10, by criterion's name."
    )
    on = serializers.DateField(required=False)
    remarks = serializers.CharField(required=False, allow_blank=True, max_length=5000)


class ProvidedCertificateSerializer(serializers.ModelSerializer[Calibration]):
    class Meta:
        model = Calibration
        fields = ["id", "instrument", "certificate_number", "provider", "performed_on", "due_on"]


class ProviderSerializer(RecordSerializer):
    status = serializers.CharField(read_only=True)
    latest = ProviderEvaluationSerializer(read_only=True, allow_null=True)

    class Meta:
        model = Provider
        exclude = ["search_text"]


class ProviderViewSet(RecordViewSet):
    queryset = Provider.objects.select_related("latest")
    serializer_class = ProviderSerializer
    filterset_class = ProviderFilter
    write_roles = LAB_STAFF
    service = staticmethod(services.save_provider)

    @extend_schema(request=ProviderScoresSerializer, responses={201: ProviderEvaluationSerializer})
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def evaluate(self, request: Request, pk: str) -> Response:
        evaluation = services.evaluate_provider(self.user, self.get_object(), **self.parse(ProviderScoresSerializer))
        return Response(ProviderEvaluationSerializer(evaluation).data, status.HTTP_201_CREATED)

    @extend_schema(responses=ProviderEvaluationSerializer(many=True))
    @action(detail=True)
    def evaluations(self, request: Request, pk: str) -> Response:
        page = self.paginate_queryset(self.get_object().evaluations.all())
        return self.get_paginated_response(ProviderEvaluationSerializer(page, many=True).data)

    @extend_schema(responses=ProvidedCertificateSerializer(many=True))
    @action(detail=True)
    def certificates(self, request: Request, pk: str) -> Response:
        """The outside calibrations that carry one of its names."""
        page = self.paginate_queryset(certificates_of(self.get_object()))
        return self.get_paginated_response(ProvidedCertificateSerializer(page, many=True).data)


class CriterionSerializer(StrictSerializer):
    name = serializers.CharField(max_length=200)
    least = serializers.CharField(max_length=20, required=False, allow_blank=True, help_text="A lower score vetoes.")
    weight = serializers.CharField(max_length=20, required=False, allow_blank=True)
    ranks = serializers.ListField(child=serializers.CharField(max_length=20), required=False, max_length=MOST_RATERS)


class AgreementSerializer(serializers.Serializer[Any]):
    raters = serializers.IntegerField()
    S = serializers.FloatField()
    W = serializers.FloatField()
    chi_square = serializers.FloatField()
    p = serializers.FloatField()
    is_significant = serializers.BooleanField()


class RatingSchemeSerializer(RecordSerializer):
    criteria = serializers.ListField(child=CriterionSerializer(), max_length=MOST_CRITERIA)
    weights = serializers.SerializerMethodField()
    agreement = serializers.SerializerMethodField()

    class Meta:
        model = RatingScheme
        exclude = ["search_text"]

    def get_weights(self, scheme: RatingScheme) -> list[float]:
        return [float(each.weight) for each in weigh(scheme).criteria]

    @extend_schema_field(AgreementSerializer(allow_null=True))
    def get_agreement(self, scheme: RatingScheme) -> Any:
        agreement = weigh(scheme).agreement
        return agreement and AgreementSerializer(agreement).data


class RatingSchemeViewSet(RecordViewSet):
    queryset = RatingScheme.objects.all()
    serializer_class = RatingSchemeSerializer
    filterset_class = SchemeFilter
    write_roles = MANAGERS
    service = staticmethod(services.save_scheme)
