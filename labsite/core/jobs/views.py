from contextlib import suppress

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh, trigger_client_event

from labsite.core.access import allow, signed_in_user
from labsite.core.files.storage import download, read_file
from labsite.core.jobs.models import Job
from labsite.core.jobs.services import cancel_job, visible_jobs
from labsite.core.roles import STAFF


def _job(request: HttpRequest, pk: int) -> Job:
    return get_object_or_404(visible_jobs(signed_in_user(request)).defer("parameters", "result"), pk=pk)


def job_download(job: Job) -> HttpResponse:
    if job.file_id is None:
        raise Http404
    return download(read_file(job.file_id), job.file_name, job.file_type)


def page(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "core/jobs/job.html", {"job": _job(request, pk)})


def file(request: HttpRequest, pk: int) -> HttpResponse:
    return job_download(_job(request, pk))


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    job, stay = _job(request, pk), "stay" in request.GET
    if job.is_finished and not stay:
        return HttpResponseClientRefresh()
    context = {"job": job, "stay": stay}
    response = render(request, "core/jobs/progress.html" if job.is_finished else "core/jobs/meter.html", context)
    if job.is_finished:
        response["HX-Retarget"] = f"#job-{job.pk}"
        trigger_client_event(response, "job-finished", {"id": job.pk, "status": job.status})
    return response


@require_POST
@allow(STAFF)
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    job = _job(request, pk)
    # A job that ended just before the click is simply shown as it ended.
    with suppress(ValidationError):
        cancel_job(signed_in_user(request), job)
    return progress(request, pk) if "HX-Request" in request.headers else redirect(job)
