"""Fits, series of readings and statements over a range."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from instruments.analysis.tables import read_range_points, read_readings
from instruments.engine.ranges import analyse_range
from instruments.engine.series import analyse_series
from labsite.evidence.validation.example import EXAMPLES, Check, Example
from labsite.metrology.fitting import fit


def analysis_examples() -> Iterator[Example]:
    printed = "y1 = -0.1712(29) °C, y2 = 0.00218(67), r = -0.930, b(30 °C) = -0.1494(41) °C"
    yield Example(_("Calibration line of a thermometer"), "JCGM 100:2008, H.3", _thermometer, printed)
    yield Example(_("Series of readings"), _("The method of Khan 2018, chapter 2; the readings are ours"), _series)
    note = _("The source omits its formula for the regression form, whose printed figure is not reproduced.")
    yield Example(_("Range of a porosity meter"), "Migal", _porosity, "0.16, 0.16, 0.17, 0.18 %", note)
    yield Example(_("Range of a permeability meter"), "Migal", _permeability, "6.5, 6.4, 7.1, 5.8 %", note)


def _thermometer() -> Iterator[Check]:
    readings = [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511]
    corrections = [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160]
    line = fit(readings, corrections, origin=20)
    at_30 = line.predict(30)
    for figure, expected, obtained in [
        ("y1", -0.1712037901, line.coefficients[0]),
        ("u(y1)", 0.0028775978, line.uncertainties[0]),
        ("y2", 0.0021826977, line.coefficients[1]),
        ("u(y2)", 0.0006679388, line.uncertainties[1]),
        ("r(y1, y2)", -0.9304296031, line.correlation[0, 1]),
        ("b(30 °C)", -0.1493768127, at_30.y),
        ("u(b(30 °C))", 0.0041385958, at_30.u),
    ]:
        yield Check(figure, expected, float(obtained), 1e-9)


def _series() -> Iterator[Check]:
    readings = read_readings((EXAMPLES / "readings.csv").read_bytes())[0]
    flagged = [each.value for each in analyse_series(readings).gross_errors]
    yield Check(_("Gross errors"), [10.46], flagged)
    found = analyse_series(readings[:-1], bounds=[Decimal("0.010"), Decimal("0.015")])
    limit = found.limit_of_error
    yield Check(_("Mean without it"), 10.01214, found.mean, 5e-6)
    yield Check("s", 0.022593, found.s, 5e-7)
    yield Check("ε", 0.013045, limit.epsilon, 5e-7)
    yield Check("θ", 0.019831, limit.theta, 5e-7)
    yield Check("Δ", 0.024053, limit.delta, 5e-7)
    yield Check(_("Statement"), "(10.012 ± 0.024), P = 0.95", limit.statement)


def _forms(name: str, ends: tuple[float, float], relative: bool, expected: list[float], room: float) -> Iterator[Check]:
    points = read_range_points((EXAMPLES / f"range-{name}.csv").read_bytes())[0]
    forms = list(analyse_range(points, ends, relative=relative).forms.values())
    for figure, form in zip(expected, forms[: len(expected)], strict=True):
        yield Check(form.key, figure, form.constant, room)


def _porosity() -> Iterator[Check]:
    return _forms("porosity", (0, 55), False, [0.1567, 0.1568, 0.1683, 0.1614, 0.1619], 5e-5)


def _permeability() -> Iterator[Check]:
    return _forms("permeability", (0.5, 2000), True, [6.49, 6.36, 7.10, 5.69, 5.80], 5e-3)
