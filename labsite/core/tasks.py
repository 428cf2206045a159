from labsite.celery import app
from labsite.core.jobs.recovery import recover_lost_jobs
from labsite.core.jobs.running import run_job

run = app.task(run_job, name="labsite.core.tasks.run")
recover = app.task(recover_lost_jobs, name="labsite.core.tasks.recover")
