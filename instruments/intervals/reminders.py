"""Tells the lab's staff of each due date twice: when it comes near, and when it has passed.

A run claims its reminders under the write lock and sends outside it, so that two runs never send the same one.
"""

import hashlib
import logging
from contextlib import suppress
from datetime import datetime, timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from instruments.intervals.due import WATCHED, falling_due
from instruments.intervals.models import Reminder
from instruments.records.register import Instrument
from labsite.core.accounts.models import User
from labsite.core.audit.trail import system_change
from labsite.core.lab.models import LabSettings
from labsite.core.roles import LAB_STAFF

logger = logging.getLogger(__name__)

# A claim this old belongs to a worker that died while sending.
ABANDONED = timedelta(hours=1)
MOST_LISTED = 100


def send_reminders() -> None:
    lab = LabSettings.load()
    if lab.reminder_days is None:
        return
    for user in User.objects.exclude(email=""):
        if user.holds(LAB_STAFF) and (claimed_at := _claim(user, lab, lab.reminder_days)):
            with translation.override(user.language or settings.LANGUAGE_CODE):
                _send(user, lab, Reminder.objects.filter(user=user, claimed_at=claimed_at, sent_at=None))


def _untold(user: User, lab: LabSettings, days: int, overdue: bool) -> QuerySet[Instrument]:
    today = lab.today()
    when = Q(due_on__lt=today) if overdue else Q(due_on__range=(today, today + timedelta(days)))
    told = Reminder.objects.filter(user=user, instrument=OuterRef("pk"), due_on=OuterRef("due_on"), overdue=overdue)
    return falling_due().filter(WATCHED, when, ~Exists(told))


def _claim(user: User, lab: LabSettings, days: int) -> datetime | None:
    """Reminders that failed are worked out afresh, since the instrument may have been calibrated meanwhile."""
    unclaimed = Q(claimed_at=None) | Q(claimed_at__lt=timezone.now() - ABANDONED)
    failed = Reminder.objects.filter(unclaimed, user=user, sent_at=None)
    stages = {overdue: _untold(user, lab, days, overdue) for overdue in (True, False)}
    if not (failed.exists() or any(untold.exists() for untold in stages.values())):
        return None
    with system_change():
        now = timezone.now()
        failed.delete()
        claimed = [
            Reminder(user=user, instrument_id=pk, due_on=due_on, overdue=overdue, claimed_at=now)
            for overdue, untold in stages.items()
            for pk, due_on in untold.values_list("pk", "due_on")
            if due_on
        ]
        return now if Reminder.objects.bulk_create(claimed) else None


def _message(user: User, lab: LabSettings, reminders: QuerySet[Reminder]) -> EmailMessage:
    lines, counts = [], {}
    for overdue, heading in ((True, _("Overdue")), (False, _("Due soon"))):
        stage = reminders.filter(overdue=overdue).select_related("instrument").order_by("due_on", "instrument__asset")
        if count := stage.count():
            counts[heading] = count
            lines += [heading, ""]
            for reminder in stage[:MOST_LISTED]:
                address = settings.SITE_URL + reminder.instrument.get_absolute_url()
                lines += [f"{reminder.due_on}  {reminder.instrument}", f"            {address}"]
            if count > MOST_LISTED:
                lines.append(_("… and %(count)d more.") % {"count": count - MOST_LISTED})
            lines.append("")
    lines.append(_("The whole due list: %(address)s") % {"address": settings.SITE_URL + reverse("due")})
    summary = ", ".join(f"{heading}: {count}" for heading, count in counts.items())
    subject = _("Calibrations at %(lab)s. %(summary)s") % {"lab": lab, "summary": summary}
    # The same reminders get the same identifier, by which a mailbox can drop a repeat after a worker's death.
    content = sorted(reminders.values_list("user", "instrument", "due_on", "overdue"))
    identifier = f"<{hashlib.sha256(repr(content).encode()).hexdigest()[:32]}@{urlsplit(settings.SITE_URL).hostname}>"
    headers = {"Message-ID": identifier, "Auto-Submitted": "auto-generated"}
    return EmailMessage(" ".join(subject.split()), "\n".join(lines), to=[user.email], headers=headers)


def _send(user: User, lab: LabSettings, reminders: QuerySet[Reminder]) -> None:
    connection = get_connection()
    try:
        connection.open()
        connection.send_messages([_message(user, lab, reminders)])
    except (OSError, ValueError) as error:
        logger.warning("The reminder to %s was not sent, and will be tried again: %s", user.username, error)
        reminders.update(claimed_at=None, error=f"{type(error).__name__}: {error}"[:300])
    else:
        reminders.update(sent_at=timezone.now())
    finally:
        # The server has taken the mail by now, so a failed goodbye must not send it again.
        with suppress(OSError):
            connection.close()
