"""A check's readings, judged against its control chart."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from instruments.engine.control_chart import SIGNALS, Limits, control_limits, signals
from instruments.register.checks.models import Check, CheckReading
from labsite.metrology.numerals import parse_number
from labsite.metrology.plots import Plot, Trace
from labsite.metrology.rounding import plain, round_result

PLOTTED = 120


@dataclass(frozen=True)
class JudgedReading:
    reading: CheckReading
    value: Decimal
    signal: str

    @property
    def is_open(self) -> bool:
        """An answer to a lesser signal does not cover a graver one that new limits reveal."""
        gravity = [*SIGNALS, ""]
        return gravity.index(self.signal) < gravity.index(self.reading.answered_signal)

    @property
    def signal_label(self) -> str:
        signal = self.signal or self.reading.answered_signal
        return _(SIGNALS[signal]) if signal else ""


@dataclass(frozen=True)
class ControlChart:
    check: Check
    limits: Limits | None
    rows: list[JudgedReading]

    @property
    def counted(self) -> list[JudgedReading]:
        return [row for row in self.rows if not row.reading.exclusion]

    @property
    def open_rows(self) -> list[JudgedReading]:
        return [row for row in self.rows if row.is_open]

    def printed_limits(self) -> dict[str, str]:
        if self.limits is None:
            return {}
        places = {"centre": 0, "lower": -3, "upper": 3}
        rounded = {name: round_result(self.limits.at(sigmas), self.limits.sigma) for name, sigmas in places.items()}
        return {name: plain(pair[0]) for name, pair in rounded.items()} | {"sigma": plain(rounded["centre"][1])}

    def plot(self) -> Plot:
        def trace(rows: list[JudgedReading]) -> tuple[list[float], list[float]]:
            return [row.reading.on.toordinal() for row in rows], [float(row.value) for row in rows]

        rows = self.counted[-PLOTTED:]
        traces = [
            Trace("joined", _("Reading"), *trace(rows)),
            Trace("flagged", _("Signal"), *trace([row for row in rows if row.signal])),
            Trace("limit", _("Acceptance"), y=[float(parse_number(e)) for e in (self.check.low, self.check.high) if e]),
        ]
        if self.limits:
            traces += [
                Trace("level", _("Control limits, 3σ"), y=[float(self.limits.at(n)) for n in (-3, 3)]),
                Trace("guide", _("Centre and 2σ"), y=[float(self.limits.at(n)) for n in (-2, 0, 2)]),
            ]
        return Plot("", self.check.unit, traces, dated=True)


def _optional(text: str) -> Decimal | None:
    return parse_number(text) if text else None


def chart_of(check: Check) -> ControlChart:
    readings = {reading: parse_number(reading.value) for reading in check.readings.select_related("recorded_by")}
    counted = [reading for reading in readings if not reading.exclusion]
    values = [readings[reading] for reading in counted]
    limits = control_limits(values, _optional(check.centre), _optional(check.sigma))
    found = dict(zip(counted, signals(values, limits, _optional(check.low), _optional(check.high)), strict=True))
    rows = [JudgedReading(reading, value, found.get(reading, "")) for reading, value in readings.items()]
    return ControlChart(check, limits, rows)
