from instruments.analysis.kept_series import save_series
from instruments.analysis.models import Series
from instruments.analysis.tools.series import EXAMPLE_READINGS
from instruments.calibrations.ranges.statements import AskedRange, choose_statement
from instruments.records.calibrations import Section
from labsite.example import building
from labsite.example.cast import Cast


def keep_a_series(cast: Cast) -> None:
    readings = EXAMPLE_READINGS.split()
    series = Series(title="Example: a 10 V source, read 15 times", readings=readings, unit="V", bounds="0.010; 0.015")
    save_series(cast.engineer, series, {15: "A lead came loose during this reading."})


def bench_thermometer(cast: Cast, asset: str = "T-0090", **table: str) -> Section:
    item = building.instrument(cast, asset, "Digital bench thermometer", level="working", location="Thermometry")
    errors = {"0": "0.012", "50": "0.031", "100": "-0.008", "150": "0.024", "200": "0.005", "250": "0.019"}
    points = [{"nominal": at, "value": error, "uncertainty": "0.020"} for at, error in errors.items()]
    sheet = [{"states": "error", "unit": "°C", "k": "2", "interpolates": True, "points": points} | table]
    return building.outside_certificate(cast, item, building.ago(cast, months=3), sheet).sections.get()


def state_a_range(cast: Cast) -> None:
    choose_statement(cast.manager, bench_thermometer(cast), "mean_added", AskedRange())
