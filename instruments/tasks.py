from instruments.intervals.reminders import send_reminders
from labsite.core.jobs.celery_app import app

remind = app.task(send_reminders, name="instruments.tasks.remind")
