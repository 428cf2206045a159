from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from labsite.core.api.records import ReadOnlyViewSet
from labsite.core.jobs.models import Job
from labsite.core.jobs.services import cancel_job, visible_jobs
from labsite.core.jobs.views import job_download
from labsite.core.roles import STAFF


class JobSerializer(serializers.ModelSerializer[Job]):
    parameters = serializers.JSONField(read_only=True)
    result = serializers.JSONField(read_only=True, allow_null=True)

    class Meta:
        model = Job
        exclude = ["file", "seen_at"]


class JobViewSet(ReadOnlyViewSet):
    queryset = Job.objects.none()
    serializer_class = JobSerializer
    filterset_fields = ["kind", "status", "owner"]
    search_fields = ("kind",)

    def get_queryset(self) -> QuerySet[Job]:
        return visible_jobs(self.user) if self.request.user.is_authenticated else Job.objects.none()

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], write_roles=STAFF)
    def cancel(self, request: Request, pk: str) -> Response:
        return Response(self.get_serializer(cancel_job(self.user, self.get_object())).data)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponse:
        return job_download(self.get_object())
