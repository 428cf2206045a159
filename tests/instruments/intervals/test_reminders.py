import email
import email.policy
from datetime import timedelta
from smtplib import SMTPServerDisconnected

import pytest
from django.core.mail.backends.locmem import EmailBackend
from django.urls import reverse
from django.utils import timezone

from instruments.intervals.reminders import send_reminders
from instruments.intervals.services import extend_due_date
from instruments.models import Reminder
from labsite.core.models import LabSettings, User
from labsite.example import building
from tests.labs import wait_for

STAFF = ["engineer@example.org", "manager@example.org"]


def recipients(mails):
    return sorted(mail.to[0] for mail in mails)


def test_the_staff_get_one_mail_however_often_the_task_runs(cast, due_in, mailoutbox):
    works = building.customer(cast, "Works")
    for days in (-1, 30, 31):
        due_in(days)
    due_in(2, customer=works)
    due_in(3, customer=works, interval_agreed=True)
    send_reminders()
    send_reminders()
    assert recipients(mailoutbox) == STAFF
    assert [line.split()[1] for line in mailoutbox[0].body.splitlines() if "Gauge" in line] == ["D-1", "D3", "D30"]


def test_passing_the_due_date_and_a_new_due_date_are_each_told_once(cast, due_in, mailoutbox, monkeypatch):
    User.objects.filter(username="manager").update(email="")
    item = due_in(0)
    send_reminders()
    monkeypatch.setattr(LabSettings, "today", lambda lab: cast.today + timedelta(1))
    send_reminders()
    extend_due_date(cast.manager, item, cast.today + timedelta(9), "Checks are steady")
    send_reminders()
    send_reminders()
    assert [mail.subject.split(". ")[-1] for mail in mailoutbox] == ["Due soon: 1", "Overdue: 1", "Due soon: 1"]


@pytest.mark.parametrize(("days", "mails"), [(None, 0), (44, 0), (45, 2)])
def test_the_lead_time_is_a_lab_setting(due_in, mailoutbox, days, mails):
    due_in(45)
    LabSettings.objects.update(reminder_days=days)
    send_reminders()
    assert len(mailoutbox) == mails


def test_a_failed_mail_is_shown_and_sent_again_and_only_that_one(pages, engineer, due_in, mailoutbox, monkeypatch):
    deliver = EmailBackend.send_messages

    def failing(backend, messages):
        if messages[0].to == [STAFF[0]]:
            raise SMTPServerDisconnected("Connection closed")
        return deliver(backend, messages)

    due_in(1)
    with monkeypatch.context() as patch:
        patch.setattr(EmailBackend, "send_messages", failing)
        send_reminders()
    assert recipients(mailoutbox) == STAFF[1:]
    assert "Connection closed" in pages(engineer).get(reverse("due")).text
    send_reminders()
    send_reminders()
    assert recipients(mailoutbox) == STAFF
    assert "Connection closed" not in pages(engineer).get(reverse("reminders")).text


def test_a_second_run_during_the_sending_repeats_nothing(due_in, mailoutbox, monkeypatch):
    due_in(1)
    monkeypatch.setattr(EmailBackend, "open", lambda backend: send_reminders())
    send_reminders()
    assert recipients(mailoutbox) == STAFF


def test_a_failure_to_hang_up_repeats_nothing(due_in, mailoutbox, monkeypatch):
    def failing(backend):
        raise SMTPServerDisconnected

    due_in(1)
    monkeypatch.setattr(EmailBackend, "close", failing)
    send_reminders()
    send_reminders()
    assert recipients(mailoutbox) == STAFF


def test_the_claim_of_a_dead_worker_is_taken_over_under_the_same_message_id(engineer, due_in, mailoutbox):
    due_in(1)
    send_reminders()
    Reminder.objects.filter(user=engineer).update(sent_at=None, claimed_at=timezone.now() - timedelta(hours=2))
    send_reminders()
    first, other, repeat = (mail.message()["Message-ID"] for mail in mailoutbox)
    assert first == repeat != other


SEND_AS_BEAT_DOES = """
import time
from celery.beat import Scheduler
from labsite.celery import app
from labsite.core.jobs.broker import waiting_messages
scheduler = Scheduler(app)
for _ in range(4):
    scheduler.apply_async(scheduler.schedule["send reminders"])
while waiting_messages("long"):
    time.sleep(0.05)
"""


def test_a_real_worker_sends_each_reminder_once(new_lab):
    lab = new_lab().start("--demo")
    api = lab.api("engineer")
    lab.manage("shell", "-c", SEND_AS_BEAT_DOES)

    def told():
        return {row["user"] for row in api.get("reminders/?unsent=false&page_size=500").json()["results"]}

    wait_for(lambda: len(told()) == 2)
    lab.stop()
    texts = [path.read_text() for path in (lab.data / "mail").iterdir()]
    parts = [part.strip() for text in texts for part in text.split("-" * 79) if part.strip()]
    mails = [email.message_from_string(part, policy=email.policy.default) for part in parts]
    assert sorted(mail["To"] for mail in mails) == STAFF
    assert all("P-0103" in mail.get_content() for mail in mails)
