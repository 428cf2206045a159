"""A function between an instrument's reading and the value, with the coefficients that a certificate states."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from instruments.engine.cells import Missing, digits, is_temperature, same_kind
from labsite.metrology.arrays import Values
from labsite.metrology.decimal_marks import check_together
from labsite.metrology.errors import InputError, at, excerpt
from labsite.metrology.numerals import parse_number
from labsite.metrology.quantities import check_unit, convert
from labsite.metrology.reference.curves import polynomial
from labsite.metrology.reference.platinum import callendar_van_dusen, own_ratio
from labsite.metrology.reference.thermometry import ITS90
from labsite.metrology.roots import refine
from labsite.metrology.translation import _, gettext_noop

# By sub-range of the ITS-90: its ends in °C, and the coefficients of its deviation function.
SUBRANGES = {
    "Ar-H2O": (-189.3442, 0.01, ("a", "b")),
    "Hg-Ga": (-38.8344, 29.7646, ("a", "b")),
    "H2O-Ga": (0.0, 29.7646, ("a",)),
    "H2O-In": (0.0, 156.5985, ("a",)),
    "H2O-Sn": (0.0, 231.928, ("a", "b")),
    "H2O-Zn": (0.0, 419.527, ("a", "b")),
    "H2O-Al": (0.0, 660.323, ("a", "b", "c")),
}
FUNCTIONS = {
    "cvd": gettext_noop("Callendar–Van Dusen"),
    **{f"its90:{name}": f"ITS-90, {name.replace('-', ' – ').replace('2', '₂')}" for name in SUBRANGES},
    "value_polynomial": gettext_noop("Polynomial: the value from the reading"),
    "reading_polynomial": gettext_noop("Polynomial: the reading from the value"),
}
POWERS = tuple(f"c{power}" for power in range(11))
_CVD_RANGE = (-200.0, 850.0)
# Of the range. A reading at its very end is rounded, and may land just beyond.
_SLACK = 1e-6
_BETWEEN = re.compile(r"[;\n]|,\s+(?=\w+\s*=)")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789", "_ ")


@dataclass(frozen=True)
class Curve:
    """Values, and the range from `low` to `high`, are in `unit`. Readings are in `reading_unit`."""

    function: str
    coefficients: tuple[tuple[str, float], ...]
    unit: str
    reading_unit: str
    low: float
    high: float
    # A reading within the range, which tells the branch of a polynomial that has several.
    near: float | None = None

    @cached_property
    def _by_name(self) -> Mapping[str, float]:
        return dict(self.coefficients)

    @cached_property
    def _powers(self) -> list[float]:
        return list(np.trim_zeros([self._by_name.get(name, 0.0) for name in POWERS], "b"))

    @cached_property
    def _celsius(self) -> tuple[float, float]:
        return convert(0.0, self.unit, "°C", point=True), convert(1.0, self.unit, "°C")

    def _readings(self, value: Values) -> Values:
        if self.function == "reading_polynomial":
            return polynomial(self._powers, value)[0]
        given, t = self._by_name, self._celsius[0] + self._celsius[1] * value
        if self.function == "cvd":
            return given["R0"] * callendar_van_dusen(given["A"], given["B"], given.get("C", 0.0), t)[0]
        a, b, c = (given.get(name, 0.0) for name in "abc")
        deviation = (a, 0.0, c, b) if self.function == "its90:Ar-H2O" else (a, b, c, 0.0)
        return given["Rtpw"] * own_ratio(ITS90.formula(t)[0], *deviation)

    def reading_at(self, value: float) -> float:
        if self.function != "value_polynomial":
            return float(self._readings(np.float64(value)))
        first, *others = self._powers
        real = [root.real for root in np.polynomial.polynomial.polyroots([first - value, *others]) if not root.imag]
        if not real:
            cause = _("No reading gives %(value)s %(unit)s with these coefficients.")
            raise InputError("", cause % {"value": digits(value), "unit": self.unit})
        near = self.near if self.near is not None else (value - first) / (others[0] or 1.0)
        return float(min(real, key=lambda root: abs(root - near)))

    def value_at(self, reading: float, slack: float = 0.0) -> float:
        """Refuses a reading outside the range, widened by `slack`."""
        slack += _SLACK * (self.high - self.low)
        low, high = self.low - slack, self.high + slack
        ends = self.reading_at(low), self.reading_at(high)
        if not min(ends) <= reading <= max(ends):
            cause = _(
                "%(reading)s %(reading_unit)s is outside the range of the standard's coefficients: "
                "%(first)s to %(last)s %(reading_unit)s, which is %(low)s to %(high)s %(unit)s."
            )
            first, last = (f"{self.reading_at(end):.8g}" for end in (self.low, self.high))
            shown = {"reading": f"{reading:.10g}", "first": first, "last": last, "reading_unit": self.reading_unit}
            raise InputError(
                "", cause % (shown | {"low": digits(self.low), "high": digits(self.high), "unit": self.unit})
            )
        if self.function == "value_polynomial":
            return float(polynomial(self._powers, reading)[0])
        bracket = map(np.float64, (low, high, ends[0] - reading, ends[1] - reading))
        with np.errstate(all="ignore"):
            return float(refine(lambda value: self._readings(value) - reading, *bracket))

    def slope_at(self, value: float) -> float:
        """Of the value against the reading."""
        if self.function == "value_polynomial":
            return float(polynomial(self._powers, self.reading_at(value))[1])
        # Wide enough to step over the few µK by which the two halves of the ITS-90 miss each other.
        step = 1e-3 * (self.high - self.low)
        return 2 * step / (self.reading_at(value + step) - self.reading_at(value - step))


def _names_of(function: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The coefficients that must be given, and those that may be."""
    if function == "cvd":
        return ("R0", "A", "B"), ("C",)
    if function.startswith("its90:"):
        return ("Rtpw", *SUBRANGES[function.partition(":")[2]][2]), ()
    return (), POWERS


def _read_coefficients(function: str, text: str) -> dict[str, float]:
    needed, optional = _names_of(function)
    names, typed = {name.casefold(): name for name in (*needed, *optional)}, {}
    advice = _("Write the coefficients as %(example)s") % {
        "example": "; ".join(f"{name} = …" for name in (*needed, *optional)[:4])
    }
    for part in filter(str.strip, _BETWEEN.split(text)):
        written, _equals, number = part.partition("=")
        name = names.get(written.translate(_SUBSCRIPTS).casefold())
        if name is None or name in typed:
            cause = _("“%(name)s” is not a coefficient of this function, or is given twice.")
            raise InputError("", f"{cause % {'name': excerpt(written.strip())}} {advice}")
        typed[name] = number.strip()
    if not typed or any(name not in typed for name in needed):
        raise Missing("", advice)
    check_together(typed)
    return {name: float(parse_number(typed[name])) for name in names.values() if name in typed}


def _check_thermometer(curve: Curve) -> None:
    if not is_temperature(curve.unit):
        raise InputError("unit", _("The points of a resistance thermometer are temperatures."))
    if not same_kind(curve.reading_unit, "Ω"):
        raise InputError("function", _("The readings of a resistance thermometer are resistances."))
    low, high = (round(convert(end, curve.unit, "°C", point=True), 9) for end in (curve.low, curve.high))
    first, last = _CVD_RANGE if curve.function == "cvd" else SUBRANGES[curve.function.partition(":")[2]][:2]
    if low < first or high > last:
        cause = _("This function is defined from %(low)s to %(high)s °C, and the points go beyond that.")
        raise InputError("function", cause % {"low": digits(first), "high": digits(last)})
    if curve.function == "cvd" and low < 0 and "C" not in dict(curve.coefficients):
        raise InputError(
            "coefficients", _("Below 0 °C the function needs C. For a certificate that has none, write C = 0.")
        )


def _check_course(curve: Curve) -> None:
    """Each reading must stand for one value."""
    refusal = InputError("", _("With these coefficients the reading does not rise or fall steadily over the range."))
    if not any(size for name, size in curve.coefficients if name != "c0"):
        raise refusal
    try:
        with np.errstate(all="ignore"):
            readings = np.array([curve.reading_at(each) for each in np.linspace(curve.low, curve.high, 101)])
    except np.linalg.LinAlgError:
        raise refusal from None
    steps = np.diff(readings)
    if not (np.isfinite(steps).all() and ((steps > 0).all() or (steps < 0).all())):
        raise refusal
    # A polynomial can jump from one branch to another and still seem to rise.
    if curve.function == "value_polynomial":
        powers = [dict(curve.coefficients).get(name, 0.0) for name in POWERS]
        if not (np.diff(polynomial(powers, np.linspace(readings[0], readings[-1], 1001))[0]) > 0).all():
            raise refusal


def read_curve(
    function: str, text: str, unit: str, reading_unit: str, span: tuple[float, float], near: float | None = None
) -> Curve:
    """Refusals are placed at the fields of a section."""
    if not reading_unit:
        raise Missing("reading_unit", _("Give the unit; 1 for a pure number."))
    with at("reading_unit"):
        check_unit(reading_unit)
    try:
        coefficients = _read_coefficients(function, text)
    except InputError as error:
        raise type(error)("coefficients", f"{error.place}: {error.cause}" if error.place else error.cause) from None
    return Curve(function, tuple(coefficients.items()), unit, reading_unit, *span, near)


def check_tested(curve: Curve, places: Collection[float]) -> None:
    """`places` have a check reading. One wrong coefficient shows most at an end, and several cannot cancel at all."""
    idle = {"C"} if curve.function == "cvd" and convert(curve.low, curve.unit, "°C", point=True) >= 0 else set()
    needed = max(2, sum(1 for name, size in curve.coefficients if size and name not in idle))
    if len(set(places)) < needed or min(places) > curve.low or max(places) < curve.high:
        cause = _(
            "To test the coefficients, type the readings from the certificate's own table at %(count)d or more "
            "different points. They must reach both ends of the range, %(low)s and %(high)s %(unit)s."
        )
        ends = {"low": digits(curve.low), "high": digits(curve.high), "unit": curve.unit}
        raise Missing("points", cause % (ends | {"count": needed}))


def check_curve(curve: Curve) -> None:
    if not curve.function.endswith("polynomial"):
        _check_thermometer(curve)
    with at("coefficients"):
        _check_course(curve)
