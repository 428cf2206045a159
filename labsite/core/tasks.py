from labsite.core.administration.accounts.password_reset import send_reset_links
from labsite.core.jobs.celery_app import app
from labsite.core.jobs.recovery import recover_lost_jobs
from labsite.core.jobs.running import run_job

run = app.task(run_job, name="labsite.core.tasks.run")
recover = app.task(recover_lost_jobs, name="labsite.core.tasks.recover")
send_links = app.task(send_reset_links, name="labsite.core.tasks.send_reset_links")
