from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.quality.casework.api import NonconformitySerializer
from labsite.core.api.records import LabViewSetBase, StrictSerializer
from labsite.core.jobs.api import JobSerializer
from labsite.core.jobs.models import Job
from labsite.core.roles import MANAGERS, STAFF
from labsite.evidence.corrections import open_for_corrections
from labsite.evidence.services import VALIDATION, VERIFICATION, start_check


class HoldSerializer(StrictSerializer):
    hold_procedures = serializers.BooleanField(default=True, help_text="Off: hold only the calibrations.")


class EvidenceViewSet(LabViewSetBase):
    serializer_class = JobSerializer
    queryset = Job.objects.filter(kind=VERIFICATION)
    write_roles = STAFF

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=False, methods=["post"])
    def validate(self, request: Request) -> Response:
        """Starts a job that runs the published examples. Its file is the report."""
        return Response(JobSerializer(start_check(self.user, VALIDATION)).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=False, methods=["post"])
    def verify(self, request: Request) -> Response:
        """Starts a job that checks all records and files. Its result names what was altered or removed.

        Its `parts` list apart, as `corrections`, the intact records that a correction of the engine changes.
        """
        return Response(JobSerializer(start_check(self.user, VERIFICATION)).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=HoldSerializer, responses={201: NonconformitySerializer})
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def nonconformity(self, request: Request, pk: str) -> Response:
        """Opens one for what a correction of the engine changes. The id is that of a finished check's job."""
        opened = open_for_corrections(self.user, self.get_object(), **self.parse(HoldSerializer))
        return Response(NonconformitySerializer(opened).data, status.HTTP_201_CREATED)
