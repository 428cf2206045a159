"""The time zone that a logger's file states: in a column, in the heading of its times, or in a line of its own."""

import re
from collections.abc import Sequence
from datetime import UTC, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from labsite.core.files.grid import GridRow
from labsite.core.files.refusals import shown

# Text stands for a zone whose offset cannot be told, such as CST. It is empty where no zone is stated.
Zone = tzinfo | str

OFFSET = r"(?P<sign>[-+−–])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?"
ZONE_LABEL = re.compile(
    r"time[ _-]?zone|(?<![a-z])tz(?![a-z])|(?:utc|gmt|time)[ _-]?offset|zeitzone|fuseau|[fh]uso |zona horaria"
    r"|strefa czas|часов\w+ (?:пояс|зона)|^zone\s*[:=]",
    re.IGNORECASE,
)
_HOURS = {"WET": 0, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3, "МСК": 3, "JST": 9}
_HOURS |= {"EDT": -4, "EST": -5, "MDT": -6, "MST": -7, "PDT": -7, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13}
_SHORT = re.compile(rf"(?<![^\W_])(?:{'|'.join(_HOURS)}|[ABCIKP]ST|CDT|HKT|SGT|SAST)(?![^\W_])")
_PLACE = re.compile(
    r"\b(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US|Canada)(?:/[\w+-]+){1,2}"
)
_UNIVERSAL = re.compile(r"(?<![a-z])(?:utc|gmt|zulu)(?![a-z])", re.IGNORECASE)
_IN_WORDS = re.compile(r"\b(?:standard|daylight|summer|eastern|central|mountain|pacific|european|universal) time", re.I)
_ANY_OFFSET = re.compile(rf"(?:(?<=utc)|(?<=gmt)|(?<![\w:])){OFFSET}(?![.,:/-]?\d)", re.IGNORECASE)
# Among other text, -11:00 may be the end of a stretch of time and +2 a limit.
_SURE_OFFSET = re.compile(r"(?:\+|(?<![\d ])-|(?<=:\d\d:\d\d)-|(?<=:\d\d:\d\d )-)[01]\d:[0-5]\d(?![:\d])")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
# What else the heading of a time may say in brackets.
_FORMAT = re.compile(
    r"[dmyhsftjaдмгрчсх]+|[ap]m|iso|local|lab|time|date|hours?|hrs?|min|sec|format|ortszeit|(?:місцев|местн)\w+|час|время",
    re.IGNORECASE,
)


def offset_zone(found: re.Match[str]) -> timezone:
    offset = timedelta(hours=int(found["hours"] or 0), minutes=int(found["minutes"] or 0))
    return timezone(offset if found["sign"] in (None, "+") else -offset)


def _names_a_zone(text: str) -> bool:
    return any(each.search(text) for each in (_PLACE, _UNIVERSAL, _SHORT, _IN_WORDS))


@lru_cache(maxsize=256)
def zone_of(text: str) -> Zone:
    """Of text that is known to be about a zone."""
    if place := _PLACE.search(text):
        try:
            return ZoneInfo(place[0])
        except (ZoneInfoNotFoundError, ValueError, OSError):
            return shown(text)
    if offset := _ANY_OFFSET.search(re.sub(r"(?<=[-+−–]) ", "", text)):
        return offset_zone(offset)
    if short := _SHORT.search(text):
        return timezone(timedelta(hours=_HOURS[short[0]]), short[0]) if short[0] in _HOURS else short[0]
    # “UTC offset 120” and “GMT Standard Time” are not UTC.
    if _UNIVERSAL.search(text) and not re.search(r"(?i)(?:utc|gmt)\W*\d|offset|standard|summer|daylight", text):
        return UTC
    return shown(text)


def is_zone(cell: str) -> bool:
    return bool(_UNIVERSAL.match(cell) or any(each.fullmatch(cell) for each in (_PLACE, _SHORT, _SURE_OFFSET)))


def zone_in_heading(heading: str) -> Zone:
    heading = heading[:300]
    if _names_a_zone(heading) or _ANY_OFFSET.search(heading) or ZONE_LABEL.search(heading):
        return zone_of(heading)
    for note in _BRACKETED.findall(heading):
        if not all(map(_FORMAT.fullmatch, re.findall(r"[^\W\d_]+", note))):
            return shown(note)
    return ""


def zone_in_notes(notes: Sequence[GridRow]) -> Zone:
    """From a preamble, remarks and a footer. Lines that disagree leave the offset untold."""
    stated: dict[Zone, str] = {}
    for row in notes:
        text = " ".join(row.cells).strip()[:300]
        if ZONE_LABEL.search(text) or _names_a_zone(text):
            stated[zone_of(text)] = text
        elif offset := _SURE_OFFSET.search(text):
            stated[zone_of(offset[0])] = text
    return shown("; ".join(stated.values()), 100) if len(stated) > 1 else next(iter(stated), "")
