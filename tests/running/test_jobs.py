"""The rules of a job's life, without a worker. test_worker.py and tests/faults/ use real ones."""

import time
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import OperationalError
from django.utils import timezone

from labsite.core.audit.trail import history
from labsite.core.jobs.kinds import KINDS, JobFile, job_kind
from labsite.core.jobs.recovery import MAX_ATTEMPTS, recover_lost_jobs
from labsite.core.jobs.running import run_job
from labsite.core.jobs.services import cancel_job, submit_job
from labsite.core.models import Job
from labsite.core.roles import ENGINEERS, OVERSEERS, STAFF

HTMX = {"HX-Request": "true"}


@pytest.fixture
def submit(engineer):
    def submitted(run, user=engineer, roles=STAFF, **options):
        job_kind("trial", "Trial", **options)(run)
        return submit_job(user, roles, Job(kind="trial", parameters={"z": 1, "a": 2}))

    yield submitted
    del KINDS["trial"]


def ran(job):
    run_job(job.pk)
    job.refresh_from_db()
    return job


def echo(job, report_progress):
    return job.parameters


def raising(error):
    def run(job, report_progress):
        raise error

    return run


def silence(job, **values):
    long_ago = timezone.now() - timedelta(minutes=5)
    Job.objects.filter(pk=job.pk).update(**{"status": "running", "started_at": long_ago, "seen_at": long_ago} | values)


def test_a_job_ends_with_its_result_and_logs_only_its_submission(submit):
    job = ran(submit(echo))
    assert (job.status, job.progress, list(job.result.items())) == ("done", 1, [("z", 1), ("a", 2)])
    assert [(entry.action, entry.username) for entry in history(job)] == [("submit", "engineer")]


def test_a_doubled_message_runs_the_job_once(submit):
    calls = []
    ran(ran(submit(lambda job, report: calls.append("run"), on_done=lambda job: calls.append(job.status))))
    assert calls == ["run", "done"]


def test_a_worker_given_up_for_lost_cannot_overwrite_its_successor(submit):
    stored = []

    def run(job, report_progress):
        if job.attempt == 1:
            silence(job)
            recover_lost_jobs()
            run_job(job.pk)
        return job.attempt

    job = ran(submit(run, on_done=lambda job: stored.append(job.result)))
    assert (job.result, stored) == (2, [2])


def test_a_refusal_while_storing_leaves_no_result(submit):
    job = ran(submit(echo, on_done=lambda job: raising(ValidationError("Withdrawn meanwhile."))(job, None)))
    assert (job.status, job.error, job.result) == ("failed", "Withdrawn meanwhile.", None)


def test_a_bug_is_logged_and_its_details_are_not_shown(submit, caplog):
    job = ran(submit(raising(KeyError("internal"))))
    assert job.status == "failed"
    assert f"Job {job.pk}" in job.error
    assert "internal" not in job.error
    assert "internal" in caplog.text


def test_a_job_that_lost_the_database_is_left_for_recovery(submit):
    job = submit(raising(OperationalError("server closed the connection")))
    with pytest.raises(OperationalError):
        run_job(job.pk)
    assert Job.objects.get().status == "running"


def test_a_job_stops_at_its_time_limit_even_if_it_catches_exceptions(submit):
    def run(job, report_progress):
        time.sleep(0.02)
        try:
            report_progress(0.5)
        except Exception:
            return "swallowed"

    assert ran(submit(run, time_limit=0.01)).error == "Stopped at the time limit of 0.01 s."


def test_cancelling_stops_the_handler_at_its_next_report(submit, engineer):
    def run(job, report_progress):
        cancel_job(engineer, job)
        report_progress(0.5)
        pytest.fail("It went on.")

    job = ran(submit(run))
    assert (job.status, job.result) == ("cancelled", None)


def test_only_the_owner_or_a_manager_cancels(submit, api, engineer, manager, auditor):
    def cancel(user, job):
        return api(user).post(f"/api/v1/jobs/{job.pk}/cancel/").status_code

    own, other = submit(echo, auditor), submit(echo)
    assert [cancel(auditor, other), cancel(engineer, own)] == [403, 403]
    assert [cancel(auditor, own), cancel(manager, other), cancel(manager, other)] == [200, 200, 400]
    assert ran(own).status == "cancelled"


def test_submitting_needs_the_role(submit, auditor):
    with pytest.raises(PermissionDenied):
        submit(echo, auditor, ENGINEERS)


@pytest.mark.parametrize(
    ("state", "status", "error"),
    [
        ({"attempt": 1}, "queued", ""),
        ({"attempt": MAX_ATTEMPTS}, "failed", "interrupted 3 times"),
        ({"attempt": 1, "started_at": timezone.now() - timedelta(hours=1)}, "failed", "time limit"),
        ({"attempt": 1, "seen_at": timezone.now() + timedelta(hours=1)}, "running", ""),
    ],
)
def test_recovery_requeues_a_silent_job_a_bounded_number_of_times(submit, state, status, error):
    silence(submit(echo), **state)
    recover_lost_jobs()
    job = Job.objects.get()
    assert job.status == status
    assert error in job.error


def test_a_file_is_downloaded_by_its_owner_and_the_kinds_readers(submit, api, pages, engineer, manager, auditor):
    def run(job, report_progress):
        return JobFile(b"1;2", "pack.csv", "text/csv", {"rows": 1})

    job = ran(submit(run, auditor, read_roles=OVERSEERS))
    assert "Download pack.csv" in pages(auditor).get(job.get_absolute_url()).text
    assert pages(auditor).get(f"/jobs/{job.pk}/file/").content == b"1;2"
    assert api(manager).get(f"/api/v1/jobs/{job.pk}/file/").content == b"1;2"
    assert api(manager).get(f"/api/v1/jobs/{job.pk}/").json()["result"] == {"rows": 1}
    assert pages(engineer).get(f"/jobs/{job.pk}/file/").status_code == 404
    assert api(engineer).get("/api/v1/jobs/").json()["count"] == 0


def test_the_progress_fragment_polls_and_then_reloads_or_stays(submit, pages, engineer):
    job, client = submit(echo), pages(engineer)
    url = f"/jobs/{job.pk}/progress/"
    assert "hx-trigger" in client.get(url, headers=HTMX).text
    ran(job)
    assert client.get(url, headers=HTMX)["HX-Refresh"] == "true"
    stayed = client.get(f"{url}?stay", headers=HTMX)
    assert "job-finished" in stayed["HX-Trigger"]
    assert "hx-trigger" not in stayed.text
