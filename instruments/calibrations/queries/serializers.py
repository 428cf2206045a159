from rest_framework import serializers

from instruments.calibrations.queries.query import Query
from instruments.records.calibrations import Confirmation
from labsite.core.api.records import ReasonSerializer


class ConfirmationSerializer(serializers.ModelSerializer[Confirmation]):
    class Meta:
        model = Confirmation
        fields = ["reason", "by", "at"]


class QuerySerializer(serializers.Serializer[Query]):
    key = serializers.CharField()
    place = serializers.CharField()
    where = serializers.CharField()
    message = serializers.CharField()
    holds = serializers.BooleanField(help_text="No certificate is issued until the figure is mended or confirmed.")
    confirmation = ConfirmationSerializer(allow_null=True)


class QueriesSerializer(serializers.Serializer[dict[str, list[Query]]]):
    queries = QuerySerializer(many=True)


class ConfirmingSerializer(ReasonSerializer):
    queries = serializers.ListField(
        child=serializers.CharField(max_length=64), max_length=5000, help_text="The keys, as queries/ gives them."
    )
