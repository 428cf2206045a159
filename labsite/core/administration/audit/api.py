from rest_framework import serializers

from labsite.core.administration.audit.views import AuditFilter
from labsite.core.api.records import ReadOnlyViewSet
from labsite.core.audit.models import AuditEntry


class AuditEntrySerializer(serializers.ModelSerializer[AuditEntry]):
    before = serializers.JSONField(allow_null=True)
    after = serializers.JSONField(allow_null=True)

    class Meta:
        model = AuditEntry
        exclude = ["search_text"]


class AuditApiFilter(AuditFilter):
    class Meta:
        model = AuditEntry
        fields = ["record_id", "owner", "username", "action"]


class AuditViewSet(ReadOnlyViewSet):
    queryset = AuditEntry.objects.all()
    serializer_class = AuditEntrySerializer
    filterset_class = AuditApiFilter
