"""The few records of a synthetic lab that are made through the services. The rest are copies of them."""

from datetime import timedelta
from typing import Any

from certificates.issuing.models import CertificateSettings
from certificates.issuing.setup.services import save_certificate_settings
from instruments.calibrations.sheets import Sheet
from instruments.importing import past
from instruments.models import Calibration, Customer, Event, Instrument, InstrumentType, Procedure
from instruments.register.services import record_event
from labsite.example import building, caliper, temperature
from labsite.example.cast import Cast
from labsite.example.certificates import authorise_manager, issue
from labsite.example.scope import add_scope

YEAR = timedelta(days=365)
# A copy's dates lie up to this many days before its original's, so some are overdue.
SPREAD = 390
# Before the oldest copy that rests on the standards.
STANDARDS_AGE = 800
CALIPER, THERMOMETER = "P-01", "P-43"
# Procedure, description, the indication found, and whether a customer owns it.
ORIGINALS = (
    (THERMOMETER, "Pt100 thermometer", "231.941", False),
    (CALIPER, "Digital caliper", "100.01", True),
    (THERMOMETER, "Bath thermometer", "231.951", True),
    (CALIPER, "Depth caliper", "100.00", True),
    (THERMOMETER, "Oven probe", "231.905", True),
    (CALIPER, "Штангенциркуль", "99.99", True),
    (THERMOMETER, "Temperature logger", "231.720", True),
    (CALIPER, "Workshop caliper", "100.02", True),
    (THERMOMETER, "Process thermometer", "231.960", True),
    (CALIPER, "Height gauge", "100.01", True),
)


def asset_of(number: int) -> str:
    return f"G-{number:07}"


def serial_of(number: int) -> str:
    return f"SN{number * 48_271_013 % 10**8:08}"


def _sheet(code: str, standard: Instrument, readings: dict[str, str]) -> Sheet:
    point = {"nominal": temperature.TIN, "readings": {name: [text] for name, text in readings.items()}}
    procedure = Procedure.objects.get(code=code)
    return [{"procedure": procedure, "standards": {temperature.SLOT: standard}, "points": [point]}]


def add_standards(cast: Cast) -> dict[str, Instrument]:
    """By the procedure that uses them. Each is calibrated once, so no result depends on the day through drift."""
    caliper.caliper_procedure(cast)
    temperature.add_temperature_methods(cast)
    day = building.ago(cast, days=STANDARDS_AGE)

    def standard(asset: str, description: str, level: str) -> Instrument:
        return building.instrument(cast, asset, description, level=level, interval_months=48)

    def certified(item: Instrument, nominal: str, U: str, unit: str, result_unit: str) -> Instrument:
        row = {"nominal": nominal, "value": "0.00", "uncertainty": U, "k": "2"}
        table = {"states": "correction", "unit": unit, "result_unit": result_unit, "points": [row]}
        building.outside_certificate(cast, item, day, [table])
        return item

    block = certified(standard("L-0001", "Gauge block, 100 mm", "reference"), "100", "0.04", "mm", "µm")
    above = certified(standard("T-0001", "Reference tin cell", "secondary"), temperature.TIN, "0.60", "°C", "mK")
    for code, item, readings in (
        ("P-40", standard("T-0002", "Working tin cell", "reference"), {"d": "-0.4"}),
        ("P-41", standard("T-0003", "Standard platinum thermometer", "reference"), {"t_x": "231.9297"}),
        ("P-42", standard("T-0004", "Comparison thermometer", "working"), {"t_x": "231.941", "t_s": "231.932"}),
    ):
        day += timedelta(days=1)
        building.calibrate(cast, item, day, _sheet(code, above, readings))
        above = item
    return {CALIPER: block, THERMOMETER: above}


def _item_sheet(code: str, standard: Instrument, found: str) -> Sheet:
    if code == THERMOMETER:
        return _sheet(code, standard, {"t_x": found, "t_s": "231.934"})
    return caliper.caliper_sheet(Procedure.objects.get(code=code), standard, {"100": [found] * 3})


def _import_history(cast: Cast, item: Instrument) -> None:
    days = [cast.today - years * YEAR for years in (4, 3, 2)]
    history = [
        Calibration(instrument=item, kind="outside", is_imported=True, performed_on=day, due_on=day + YEAR)
        for day in days
    ]
    for calibration in history:
        past.mark_completed(calibration)
    past.store(cast.engineer, history)


def add_originals(
    cast: Cast, standards: dict[str, Instrument], customer: Customer, kind: InstrumentType
) -> list[Instrument]:
    """Each has three imported calibrations and two of the lab's own. A customer's latest has a certificate."""
    authorise_manager(cast)
    save_certificate_settings(cast.manager, CertificateSettings(pk=1, country="GB"), {})
    items = []
    for number, (code, description, found, is_owned) in enumerate(ORIGINALS, 1):
        fields: dict[str, Any] = {"serial": serial_of(number), "type": kind, "location": f"Room {number}"}
        if code == CALIPER:
            fields |= {"model": "DC-150", "resolution": "0.01 mm", "permissible_error": "0.03 mm"}
        else:
            fields |= {"model": "RT-250", "permissible_error": "0.10 °C"}
        if is_owned:
            fields |= {"customer": customer, "interval_agreed": True}
        items.append(item := building.instrument(cast, asset_of(number), description, **fields))
        _import_history(cast, item)
        agreed = {"decision_rule": "simple", "rule_agreement": "Example order 1"}
        for day in (cast.today - YEAR, cast.today):
            sheet = _item_sheet(code, standards[code], found)
            latest = building.calibrate(cast, item, day, sheet, due_on=day + YEAR, **agreed)
        if is_owned:
            issue(cast, latest)
    return items


def add_open_work(cast: Cast, standards: dict[str, Instrument], item: Instrument) -> None:
    """What fills the dashboards, on the first original once it has been copied."""
    add_scope(cast)
    code, _description, found, _is_owned = ORIGINALS[0]
    building.draft_calibration(cast, item, cast.today, _item_sheet(code, standards[code], found))
    record_event(cast.engineer, Event(instrument=item, kind=Event.Kind.DAMAGE, on=cast.today, note="Example damage."))
