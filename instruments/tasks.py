from instruments.intervals.reminders import send_reminders
from labsite.celery import app

remind = app.task(send_reminders, name="instruments.tasks.remind")
