from instruments.analysis.kept_series import save_series
from instruments.analysis.models import Series
from instruments.analysis.tools.series import EXAMPLE_READINGS
from labsite.example.cast import Cast


def keep_a_series(cast: Cast) -> None:
    readings = EXAMPLE_READINGS.split()
    series = Series(title="Example: a 10 V source, read 15 times", readings=readings, unit="V", bounds="0.010; 0.015")
    save_series(cast.engineer, series, {15: "A lead came loose during this reading."})
