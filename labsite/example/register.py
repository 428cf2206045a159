"""A family of pressure gauges with years of history, and the register's everyday cases."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import accumulate

from instruments.intervals.services import extend_due_date, log_usage, propose_interval
from instruments.models import Check, CheckReading, Event, Instrument, InstrumentType, Proposal, TypeRange, Usage
from instruments.register.checks.services import record_reading, save_check
from instruments.register.services import attach_file, record_event, save_instrument, save_range, save_type
from labsite.example import building
from labsite.example.cast import Cast

# By asset: days since its last calibration, then each cycle's months and the error found at 10 bar, in mbar.
GAUGES = {
    "P-0101": (100, [(12, 6), (12, 7), (12, 5), (12, 7)]),
    "P-0102": (345, [(6, 5), (12, 11), (24, 23), (12, 10)]),
    "P-0103": (380, [(24, 26), (24, 22), (12, 12), (12, 13)]),
    "P-0104": (200, [(6, 10), (6, 9), (12, 18), (12, 24)]),
    "P-0105": (370, [(6, 3), (6, 4), (24, 15), (24, 17)]),
}
HOURS = (900, 1100, 800, 1050)
# Zero readings in mbar, a fortnight apart. The last one is out of control.
ZEROS = (
    *("0.4", "-0.2", "0.1", "0.6", "-0.3", "0.0", "0.3", "-0.5"),
    *("0.2", "-0.1", "0.5", "-0.4", "0.1", "0.3", "0.7", "2.1"),
)


def _certificate(cast: Cast, gauge: Instrument, day: date, found: int, months: int) -> None:
    """Each calibration adjusts the gauge to zero error."""
    points = [
        {"nominal": str(bar), "stage": stage, "value": f"{error * bar / 10:.1f}", "uncertainty": "2.0"}
        for stage, error in (("found", found), ("left", 0))
        for bar in (5, 10)
    ]
    sheet = [{"unit": "bar", "result_unit": "mbar", "k": "2", "interpolates": True, "points": points}]
    if gauge.interval_months != months:
        gauge.interval_months = months
        save_instrument(cast.manager, gauge, f"The interval from {day} on.")
    building.outside_certificate(cast, gauge, day, sheet, certificate_number=f"NMI-{day:%Y%m}-{gauge.asset}")


def _history(cast: Cast, gauge: Instrument, days_ago: int, cycles: Sequence[tuple[int, int]]) -> list[date]:
    months = [length for length, _error in cycles]
    days = [building.ago(cast, days=days_ago, months=sum(months) - past) for past in accumulate(months, initial=0)]
    for day, found, term in zip(days, [0, *(error for _length, error in cycles)], [*months, 12], strict=True):
        _certificate(cast, gauge, day, found, term)
    return days


def _zero_check(cast: Cast, gauge: Instrument) -> None:
    check = Check(instrument=gauge, name="Zero reading when vented", unit="mbar", low="-4", high="4", every_days=14)
    save_check(cast.engineer, check)
    for fortnights, value in reversed(list(enumerate(reversed(ZEROS)))):
        day = building.ago(cast, days=1 + 14 * fortnights)
        record_reading(cast.engineer, CheckReading(series=check, on=day, value=value))


def add_example_register(cast: Cast) -> None:
    engineer = cast.engineer
    kind = InstrumentType(name="Digital pressure gauge, 10 bar", manufacturer="Example Instruments", model="PG-10")
    save_type(engineer, kind)
    specification = {"resolution": "0.1 mbar", "permissible_error": "0.020 bar"}
    save_range(engineer, TypeRange(type=kind, name="Pressure", low="0", high="10", unit="bar", **specification))
    gauges, days = [], []
    for asset, (days_ago, cycles) in GAUGES.items():
        fields = {"type": kind, "level": "working", "location": "Pressure bench", "firmware": "2.4"}
        gauges.append(building.instrument(cast, asset, "Digital pressure gauge", **fields))
        days.append(_history(cast, gauges[-1], days_ago, cycles))
    steady, checked, _overdue, dropped, extended = gauges
    for day, hours in zip([*days[0][1:], cast.today], [*HOURS, 260], strict=True):
        log_usage(engineer, Usage(instrument=steady, on=day, hours=Decimal(hours), note="From the hour meter"))
    attach_file(engineer, steady, "handling.txt", b"Example note: vent the gauge before zeroing it.\n", "Handling")
    propose_interval(engineer, steady, Proposal.Method.STAIRCASE)
    _zero_check(cast, checked)
    note = "Dropped from the bench; the case is cracked."
    record_event(engineer, Event(instrument=dropped, kind=Event.Kind.DAMAGE, on=building.ago(cast, days=3), note=note))
    reason = "It stayed in tolerance over two cycles of 24 months, and the provider has no earlier date."
    extend_due_date(cast.manager, extended, building.ago(cast, days=-45), reason)
