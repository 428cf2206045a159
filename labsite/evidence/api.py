from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from labsite.core.api.records import LabViewSetBase
from labsite.core.jobs.api import JobSerializer
from labsite.core.roles import STAFF
from labsite.evidence.services import VALIDATION, VERIFICATION, start_check


class EvidenceViewSet(LabViewSetBase):
    serializer_class = JobSerializer
    write_roles = STAFF

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=False, methods=["post"])
    def validate(self, request: Request) -> Response:
        """Starts a job that runs the published examples. Its file is the report."""
        return Response(JobSerializer(start_check(self.user, VALIDATION)).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=False, methods=["post"])
    def verify(self, request: Request) -> Response:
        """Starts a job that checks all records and files. Its result names what was altered or removed."""
        return Response(JobSerializer(start_check(self.user, VERIFICATION)).data, status.HTTP_202_ACCEPTED)
