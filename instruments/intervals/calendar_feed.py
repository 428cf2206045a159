"""Due dates as iCalendar (RFC 5545). Calendar programs cannot sign in, so each user has a secret address."""

import secrets
from datetime import date, timedelta
from itertools import groupby
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from instruments.intervals.due import WATCHED, falling_due
from instruments.intervals.models import CalendarFeed
from labsite.core.accounts.models import ApiToken, User
from labsite.core.audit.trail import change
from labsite.core.lab.models import LabSettings
from labsite.core.roles import STAFF

WINDOW = timedelta(days=731)
# A busier day becomes one event, which keeps the feed small for any size of lab.
MOST_EVENTS_A_DAY, MOST_NAMED = 5, 20


def create_feed(user: User) -> str:
    """Returns the address, which cannot be shown again. The user's earlier address stops working."""
    key = secrets.token_urlsafe(32)
    with change(user, STAFF):
        CalendarFeed.objects.filter(user=user).delete()
        CalendarFeed.objects.create(user=user, digest=ApiToken.digest_of(key))
    return settings.SITE_URL + reverse("calendar-feed", args=[key])


def revoke_feed(user: User) -> None:
    with change(user, STAFF, "revoke"):
        CalendarFeed.objects.filter(user=user).delete()


def opens_feed(key: str) -> bool:
    feed = CalendarFeed.objects.filter(digest=ApiToken.digest_of(key)).select_related("user").first()
    return feed is not None and feed.user.holds(STAFF)


def _one_line(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _event(day: date, name: str, summary: str, path: str, lines: list[str]) -> Any:
    from icalendar import Event

    event, address = Event(), settings.SITE_URL + path
    event.add("uid", f"{name}-{day}@{urlsplit(settings.SITE_URL).hostname}")
    event.add("dtstamp", timezone.now())
    event.add("dtstart", day)
    event.add("dtend", day + timedelta(1))
    event.add("summary", _one_line(summary))
    event.add("description", "\n".join([*map(_one_line, filter(None, lines)), address]))
    event.add("url", address)
    event.add("transp", "TRANSPARENT")
    return event


def due_calendar() -> bytes:
    from icalendar import Calendar

    lab, calendar = LabSettings.load(), Calendar()
    calendar.add("prodid", "-//Calchain//Due dates//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", _one_line(_("Calibrations due at %(lab)s") % {"lab": lab}))
    due = falling_due().filter(WATCHED, due_on__range=(lab.today() - WINDOW, lab.today() + WINDOW))
    rows = due.values_list("due_on", "id", "asset", "description", "location")
    for day, group in groupby(rows.iterator(), key=lambda row: row[0]):
        assert day is not None
        items = [(pk, f"{asset} {description}", location) for _day, pk, asset, description, location in group]
        if len(items) > MOST_EVENTS_A_DAY:
            summary = _("Calibrations due: %(count)d instruments") % {"count": len(items)}
            names = [item[1] for item in items[:MOST_NAMED]] + ["…"] * (len(items) > MOST_NAMED)
            calendar.add_component(_event(day, "day", summary, f"{reverse('due')}?since={day}&until={day}", names))
            continue
        for pk, name, location in items:
            summary = _("Calibration due: %(instrument)s") % {"instrument": name}
            calendar.add_component(_event(day, f"due-{pk}", summary, reverse("instrument", args=[pk]), [location]))
    return bytes(calendar.to_ical())
