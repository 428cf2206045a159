from rest_framework import serializers

from instruments.records.specifications import Specification
from labsite.core.api.records import ReadOnlyViewSet


class SpecificationSerializer(serializers.ModelSerializer[Specification]):
    lines = serializers.ListField(child=serializers.DictField(child=serializers.CharField()), read_only=True)

    class Meta:
        model = Specification
        exclude = ["version"]


class SpecificationViewSet(ReadOnlyViewSet):
    """Every edition, oldest first. A new one comes by imports/specification/."""

    queryset = Specification.objects.all()
    serializer_class = SpecificationSerializer
    filterset_fields = ["type"]
    search_fields = ("type__search_text",)
