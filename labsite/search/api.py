from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from labsite.core.access import signed_in_user
from labsite.search.finding import MAX_LENGTH, Hit, find


class SearchQuerySerializer(serializers.Serializer[None]):
    search = serializers.CharField(max_length=MAX_LENGTH)
    kind = serializers.CharField(default="", help_text="Lists more of one kind, such as instruments.instrument.")


class SearchHitSerializer(serializers.Serializer[Hit]):
    kind = serializers.SerializerMethodField()
    id = serializers.IntegerField(source="record.pk")
    name = serializers.CharField(source="record")
    page = serializers.CharField(source="record.get_absolute_url")
    exact = serializers.BooleanField(help_text="The text is its asset, serial or certificate number.")

    def get_kind(self, hit: Hit) -> str:
        return str(hit.record._meta.label_lower)


class SearchResultsSerializer(serializers.Serializer[object]):
    count = serializers.IntegerField()
    results = SearchHitSerializer(many=True)
    more = serializers.ListField(child=serializers.CharField(), help_text="The kinds that hold further matches.")


class SearchView(APIView):
    @extend_schema(parameters=[SearchQuerySerializer], responses=SearchResultsSerializer)
    def get(self, request: Request) -> Response:
        query = SearchQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        groups = find(signed_in_user(request), query.validated_data["search"], query.validated_data["kind"])
        hits = [hit for group in groups for hit in group.hits]
        found = {"count": len(hits), "results": hits, "more": [group.kind for group in groups if group.more]}
        return Response(SearchResultsSerializer(found).data)
