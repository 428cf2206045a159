"""The room's conditions over a stretch of time, from a logger's file. It needs no Django."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from itertools import pairwise

from instruments.conditions.coverage import minute, shortfalls
from instruments.conditions.extremes import NONE as NONE
from instruments.conditions.extremes import extremes_beside, rows_touching
from instruments.engine.bindings import CONDITION_UNITS
from instruments.engine.cells import digits, same_kind
from labsite.core.files.logs.channels import Channel
from labsite.core.files.logs.reading import LOG_QUESTION_KEYS, Log
from labsite.core.files.logs.spellings import NAMES, NOT_THE_AIR
from labsite.core.files.refusals import Ambiguous, Answers, TableError
from labsite.metrology.quantities import convert
from labsite.metrology.translation import _, gettext_noop

PLAUSIBLE = {"temperature": (-100, 200), "humidity": (0, 100), "pressure": (300, 2000), "soak": (0, 100_000)}
# What a channel may be in, where the file does not say.
UNITS = {
    "temperature": ("°C", "°F", "K"),
    "humidity": ("%",),
    "pressure": ("hPa", "kPa", "Pa", "mmHg", "inHg", "psi"),
}
MEASURED = tuple(UNITS)
ANSWER_KEYS = (
    *LOG_QUESTION_KEYS,
    *MEASURED,
    *(f"{name}_{part}" for part in ("unit", "extremes") for name in MEASURED),
    "gaps",
)
ACCEPT = "accept"
WHICH_COLUMN = {
    "temperature": gettext_noop("Which column holds the room's temperature?"),
    "humidity": gettext_noop("Which column holds the room's relative humidity?"),
    "pressure": gettext_noop("Which column holds the air pressure?"),
}


@dataclass(frozen=True)
class Logged:
    """The figures are text in the condition's own unit, as typed ones are."""

    column: int
    channel: str
    unit: str
    mean: str
    least: str
    greatest: str
    count: int
    # Rows with an empty cell or an error mark.
    missing: int
    longest_gap_minutes: int


def _may_hold(channel: Channel, condition: str) -> bool:
    if condition == "humidity":
        return channel.unit in ("", "%", "%RH")
    return not channel.unit or same_kind(channel.unit, CONDITION_UNITS[condition])


def _channel_for(log: Log, condition: str, answer: str, *, insist: bool) -> Channel | None:
    """With `insist`, columns that neither a unit nor a name speaks for are asked about too."""
    possible = {str(each.position + 1): each for each in log.channels if _may_hold(each, condition)}
    if answer == NONE or answer in possible:
        return possible.get(answer)
    likely = [each for each in possible.values() if each.unit or NAMES[condition].search(each.heading)]
    of_air = [each for each in likely if not NOT_THE_AIR.search(each.heading)]
    # A bare % may be a battery's, and a bare “T” anything.
    is_told = len(of_air) == 1 and (of_air[0].unit != "%" or NAMES[condition].search(of_air[0].heading))
    if is_told and not answer:
        return of_air[0]
    if not (answer or likely or (insist and possible)):
        return None
    choices = {number: each.name for number, each in possible.items()} | {NONE: _("None of these")}
    raise Ambiguous(condition, _(WHICH_COLUMN[condition]), choices)


def _unit_of(channel: Channel, condition: str, answer: str) -> str:
    if channel.unit or answer in UNITS[condition]:
        return channel.unit or answer
    text = _("In which unit is “%(column)s”? The file does not say.") % {"column": channel.name}
    raise Ambiguous(f"{condition}_unit", text, {unit: unit for unit in UNITS[condition]})


def _figures(values: Sequence[Decimal], unit: str, condition: str, name: str) -> tuple[str, str, str]:
    """The mean, least and greatest. The extremes are rounded outwards, so that rounding never meets a limit."""
    own = CONDITION_UNITS[condition]
    figures = [sum(values, Decimal(0)) / len(values), min(values), max(values)]
    places = max(-int(value.as_tuple().exponent) for value in values)
    if unit not in (own, "%RH"):
        figures, places = [Decimal(digits(convert(each, unit, own, point=True))) for each in figures], 2
    low, high = PLAUSIBLE[condition]
    for figure in figures[1:]:
        if not low <= figure <= high:
            cause = _("%(value)s %(unit)s cannot be right. Is it in another unit?")
            raise TableError(f"{name}: " + cause % {"value": f"{figure:.6g}", "unit": own})
    step = Decimal("0.01" if places > 1 else "0.1")
    roundings = ROUND_HALF_EVEN, ROUND_FLOOR, ROUND_CEILING
    mean, least, greatest = (f"{each.quantize(step, way) + 0:f}" for each, way in zip(figures, roundings, strict=True))
    return mean, least, greatest


def _logged(
    log: Log, channel: Channel, condition: str, start: datetime, end: datetime, answers: Answers
) -> tuple[Logged, list[str]]:
    """With the reasons why an extreme may be missing."""
    unit, indexes = _unit_of(channel, condition, answers.get(f"{condition}_unit", "")), log.between(start, end)
    read = [
        (log.times[at], value) for at, value in zip(indexes, channel.values(indexes), strict=True) if value is not None
    ]
    if not read:
        raise TableError(_("“%(column)s” has only gaps and error marks in this time.") % {"column": channel.name})
    mean, least, greatest = _figures([value for _time, value in read], unit, condition, channel.name)
    possible = [each for each in log.channels if _may_hold(each, condition)]
    extremes = extremes_beside(channel, possible, condition, answers.get(f"{condition}_extremes", ""))
    for each in extremes:
        if values := [value for value in each.values(rows_touching(log, start, end)) if value is not None]:
            _mean, low, high = _figures(values, each.unit or unit, condition, each.name)
            least, greatest = min(least, low, key=Decimal), max(greatest, high, key=Decimal)
    longest = max(until - since for since, until in pairwise([start, *(time for time, _value in read), end]))
    counts = len(read), len(indexes) - len(read), round(longest / timedelta(minutes=1))
    doubts = [doubt for each in (channel, *extremes) for doubt in shortfalls(log, each, start, end)]
    return Logged(channel.position + 1, channel.name, unit, mean, least, greatest, *counts), doubts


def conditions_in(log: Log, start: datetime, end: datetime, answers: Answers) -> dict[str, Logged]:
    """By condition, those that the log has. Under a condition's name, `answers` has a column from 1, or `none`."""
    if not log.between(start, end):
        message = _("The file has no reading in this time. It runs from %(first)s to %(last)s.")
        raise TableError(message % {"first": minute(log.times[0]), "last": minute(log.times[-1])})
    chosen = {name: _channel_for(log, name, answers.get(name, ""), insist=False) for name in MEASURED}
    if not any(chosen.values()) or not any(channel.unit for channel in log.channels):
        for name in (name for name in MEASURED if not chosen[name]):
            taken = {each.position for each in chosen.values() if each}
            free = Log(log.times, [each for each in log.channels if each.position not in taken])
            chosen[name] = _channel_for(free, name, answers.get(name, ""), insist=True)
    channels = {name: channel for name, channel in chosen.items() if channel}
    if not channels:
        raise TableError(_("No column of the file was taken as a temperature, a relative humidity or an air pressure."))
    if len({channel.position for channel in channels.values()}) < len(channels):
        raise TableError(_("One column cannot hold two of the conditions."))
    found = {name: _logged(log, channel, name, start, end, answers) for name, channel in channels.items()}
    # One answer accepts them all, so the question names them all.
    doubts = [doubt for _figures_of, its_doubts in found.values() for doubt in its_doubts]
    if doubts and answers.get("gaps") != ACCEPT:
        text = " ".join([*doubts, _("The extremes may be missing. Change the times, or accept the gaps.")])
        raise Ambiguous("gaps", text, {ACCEPT: _("Accept gaps in the readings")})
    return {name: logged for name, (logged, _doubts) in found.items()}
