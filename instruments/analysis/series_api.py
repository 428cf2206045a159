from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.analysis.kept_series import analysis_of, exclude_reading, save_series
from instruments.analysis.models import Exclusion, Series
from instruments.analysis.reports import as_json
from instruments.analysis.schemas import result_schema
from instruments.engine.series import MOST_READINGS, SeriesAnalysis
from labsite.core.api.records import RecordSerializer, RecordViewSet, StrictSerializer
from labsite.core.roles import LAB_STAFF


class ExclusionSerializer(StrictSerializer, serializers.ModelSerializer[Exclusion]):
    class Meta:
        model = Exclusion
        fields = ["number", "reason", "restores", "by", "at"]


class SeriesSerializer(RecordSerializer):
    readings = serializers.ListField(child=serializers.CharField(), max_length=MOST_READINGS)
    exclusions = ExclusionSerializer(many=True, read_only=True)

    class Meta:
        model = Series
        exclude = ["search_text"]


class SeriesViewSet(RecordViewSet):
    queryset = Series.objects.prefetch_related("exclusions")
    serializer_class = SeriesSerializer
    write_roles = LAB_STAFF
    service = staticmethod(save_series)

    @extend_schema(responses={200: result_schema(SeriesAnalysis)})
    @action(detail=True)
    def analysis(self, request: Request, pk: str) -> Response:
        return Response(as_json(analysis_of(self.get_object())))

    @extend_schema(request=ExclusionSerializer, responses=SeriesSerializer)
    @action(detail=True, methods=["post"])
    def exclude(self, request: Request, pk: str) -> Response:
        series = exclude_reading(self.user, self.get_object(), **self.parse(ExclusionSerializer))
        return Response(self.get_serializer(series).data)
