"""Ranges and figures as text that the readers of this package take back unchanged."""

from decimal import Decimal

from budgets.engine.cmc.ranges import Interval, Range
from labsite.metrology.rounding import plain, round_significant, with_unit


def value_text(number: Decimal | float, unit: str, digits: int = 14) -> str:
    return with_unit(value_digits(number, digits), unit)


def value_digits(number: Decimal | float, digits: int = 14) -> str:
    rounded = round_significant(number, digits).normalize()
    return plain(rounded) if -9 <= rounded.adjusted() < 12 else f"{rounded:e}"


def interval_text(interval: Interval, unit: str) -> str:
    low = f"{'>' * interval.low_open}{value_text(interval.low, unit)}"
    if interval.low == interval.high or not interval.high.is_finite():
        return low
    return f"{low} to {'<' * interval.high_open}{value_text(interval.high, unit)}"


def range_text(over: Range) -> str:
    return ", ".join(interval_text(interval, over.unit) for interval in over.intervals)
