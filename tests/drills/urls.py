import json

from django.urls import path
from rest_framework.response import Response
from rest_framework.views import APIView

import labsite.urls
from labsite.core.jobs.services import submit_job
from labsite.core.models import Job
from labsite.core.roles import STAFF


class Drills(APIView):
    write_roles = STAFF

    def post(self, request):
        job = submit_job(request.user, STAFF, Job(kind="drill", **json.loads(request.body)))
        return Response({"id": job.pk}, 202)


handler500 = labsite.urls.handler500
urlpatterns = [path("api/v1/drills/", Drills.as_view()), *labsite.urls.urlpatterns]
