"""From calibration points to one uncertainty over a range (JCGM 100, F.2.4.5), in six forms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from labsite.metrology.errors import InputError
from labsite.metrology.numerals import EXACT
from labsite.metrology.rounding import plain, round_uncertainty, significant, with_unit
from labsite.metrology.straight_line import Line, fit_line, mean_of
from labsite.metrology.translation import _, gettext_noop

MOST_POINTS = 2000
FORMS = {
    "largest_error": gettext_noop("Largest error"),
    "mean_in_quadrature": gettext_noop("Mean error in quadrature"),
    "mean_added": gettext_noop("Mean error added"),
    "regression": gettext_noop("Regression"),
    "constant_plus_proportional": gettext_noop("Constant plus proportional"),
    "line": gettext_noop("U as a line"),
}
# The one form that leaves the errors out, and so holds for corrected readings only.
FOR_CORRECTED = "line"


@dataclass(frozen=True)
class RangePoint:
    indication: Decimal
    reference: Decimal
    u: float
    # What messages call it, such as a row of the file.
    place: str = ""


@dataclass(frozen=True)
class AtPoint:
    """In per cent of the reference where the analysis is relative."""

    indication: float
    reference: float
    error: float
    u: float
    U: float
    # k·√(u² + Δ²), √(U² + Δ²) and U + |Δ|
    error_in_u: float
    error_in_U: float
    error_added: float


@dataclass(frozen=True)
class Form:
    """U(X) = constant + slope·X + proportional·|X|."""

    key: str
    constant: float
    slope: float = 0.0
    proportional: float = 0.0
    at_low: float = 0.0
    at_high: float = 0.0
    text: str = ""
    # The points, numbered from 1, whose |Δ| is above U.
    uncovered: tuple[int, ...] = ()

    def at(self, x: float) -> float:
        return max(self.constant + self.slope * x + self.proportional * abs(x), 0.0)


@dataclass(frozen=True)
class StatedRange:
    """The form that a lab chose for an instrument."""

    form: Form
    low: float
    high: float
    k: float
    relative: bool

    @property
    def corrects(self) -> bool:
        return self.form.key == FOR_CORRECTED

    def scale_at(self, x: float) -> float:
        """What one unit of the form is in the unit of the points."""
        return abs(x) / 100 if self.relative else 1

    def U_at(self, x: float) -> float:
        return self.form.at(x) * self.scale_at(x)

    def as_printed(self, rounding: str) -> "StatedRange":
        """With the figures that `form_text` gives a reader."""

        def rounded(U: float) -> float:
            return float(round_uncertainty(U, rounding))

        form = self.form
        if form.proportional:
            return replace(self, form=Form(form.key, rounded(form.constant), proportional=rounded(form.proportional)))
        start, end = rounded(form.at(self.low)), rounded(form.at(self.high))
        slope = (end - start) / (self.high - self.low)
        return replace(self, form=Form(form.key, start - slope * self.low, slope))


@dataclass(frozen=True)
class RangeAnalysis:
    unit: str
    relative: bool
    k: float
    low: float
    high: float
    points: tuple[AtPoint, ...]
    mean_error: float
    error_sd: float | None
    rms_u: float
    error_line: Line | None
    slope_is_significant: bool | None
    forms: dict[str, Form]
    # Why a form is missing, by its key.
    unavailable: dict[str, str]
    advised: str
    reason: str
    warnings: tuple[str, ...]


def analyse_range(
    points: Sequence[RangePoint],
    ends: tuple[float, float] | None = None,
    *,
    relative: bool = False,
    k: float = 2.0,
    unit: str = "",
    rounding: str = "nearest",
) -> RangeAnalysis:
    """With no `ends`, the range runs from the least to the greatest indication."""
    if not 1 <= len(points) <= MOST_POINTS:
        raise InputError("points", _("Give between 1 and %(limit)d points.") % {"limit": MOST_POINTS})
    if not 1 <= k <= 100:
        raise InputError("k", _("The coverage factor lies between 1 and 100."))
    if ends and not ends[0] < ends[1]:
        raise InputError("high", _("The upper end of the range must lie above the lower."))
    rows = tuple(_at_point(point, number, k, relative) for number, point in enumerate(points, 1))
    xs, errors = [row.indication for row in rows], [row.error for row in rows]
    low, high = ends or (min(xs), max(xs))
    mean, u = mean_of(errors), math.hypot(*(row.u for row in rows)) / math.sqrt(len(rows))
    sd = math.hypot(*(error - mean for error in errors)) / math.sqrt(len(rows) - 1) if len(rows) > 1 else None
    line, line_of_U = fit_line(xs, errors), fit_line(xs, [row.U for row in rows])
    bare = [Form("largest_error", k * math.hypot(u, max(map(abs, errors)) / math.sqrt(3)))]
    if sd is not None:
        bare.append(Form("mean_in_quadrature", k * math.hypot(u, sd, mean)))
        bare.append(Form("mean_added", k * math.hypot(u, sd) + abs(mean)))
    if line and line_of_U:
        bare += [*_regression_forms(line, u, k, low, high), _line_form(line_of_U, low, high)]
    forms = {
        form.key: replace(
            form,
            at_low=form.at(low),
            at_high=form.at(high),
            text=form_text(form, low, high, "%" if relative else unit, rounding),
            uncovered=not_covered(form, rows),
        )
        for form in bare
    }
    needs = {key: _("Needs three points, not all at one indication.") for key in FORMS if key not in forms}
    needs |= {key: _("Needs two points.") for key in needs if key.startswith("mean")}
    advised, reason = _advice(len(rows), mean, u, line)
    significant_slope = line.slope_is_significant if line else None
    warnings = _warnings(rows, low, high, forms[advised])
    return RangeAnalysis(
        unit,
        relative,
        k,
        low,
        high,
        rows,
        mean,
        sd,
        u,
        line,
        significant_slope,
        forms,
        needs,
        advised,
        reason,
        warnings,
    )


def not_covered(form: Form, rows: Sequence[AtPoint]) -> tuple[int, ...]:
    return tuple(j for j, row in enumerate(rows, 1) if abs(row.error) > form.at(row.indication) * (1 + 1e-9))


def _at_point(point: RangePoint, number: int, k: float, relative: bool) -> AtPoint:
    place = point.place or _("Point %(number)d") % {"number": number}
    if point.u < 0:
        raise InputError("points", _("%(place)s: an uncertainty cannot be negative.") % {"place": place})
    error, u = EXACT.subtract(point.indication, point.reference), point.u
    if relative:
        if not point.reference:
            cause = _("%(place)s: the reference is zero, so there is no relative error. Use the absolute form.")
            raise InputError("points", cause % {"place": place})
        error, u = 100 * EXACT.divide(error, point.reference), 100 * u / abs(float(point.reference))
    delta, U = float(error), k * u
    x, reference = float(point.indication), float(point.reference)
    return AtPoint(x, reference, delta, u, U, k * math.hypot(u, delta), math.hypot(U, delta), U + abs(delta))


def _regression_forms(line: Line, u: float, k: float, low: float, high: float) -> tuple[Form, Form]:
    widest = max(
        math.hypot((abs(line.slope * x) + abs(line.intercept)) / (2 * math.sqrt(3)), line.standard_error(x))
        for x in (low, high)
    )
    constant = k * math.hypot(u, max(map(line.standard_error, (low, high))), line.intercept / math.sqrt(3))
    return (
        Form("regression", k * math.hypot(u, widest)),
        Form("constant_plus_proportional", constant, proportional=abs(line.slope)),
    )


def _line_form(line: Line, low: float, high: float) -> Form:
    start, end = (max(abs(line.slope * x) + line.intercept + line.t * line.standard_error(x), 0) for x in (low, high))
    slope = (end - start) / (high - low)
    return Form(FOR_CORRECTED, start - slope * low, slope)


def form_text(form: Form, low: float, high: float, unit: str, rounding: str = "nearest") -> str:
    """A line is given by its ends: its rounded coefficients could be far off on a range that is far from zero."""

    def rounded(U: float) -> str:
        return plain(round_uncertainty(U, rounding))

    if form.proportional:
        text = f"{rounded(form.constant)} + {rounded(form.proportional)}·{'|X|' if low < 0 else 'X'}"
        return with_unit(f"({text})", unit) if unit else text
    if rounded(form.at(low)) == rounded(form.at(high)):
        return with_unit(rounded(form.at(high)), unit)
    ends = {"start": with_unit(rounded(form.at(low)), unit), "end": with_unit(rounded(form.at(high)), unit)}
    return _("%(start)s to %(end)s, linear over the range") % ends


def _advice(count: int, mean: float, u: float, line: Line | None) -> tuple[str, str]:
    if count == 1:
        return "largest_error", _("One point allows no other form.")
    if line and line.slope_is_significant:
        return "constant_plus_proportional", _("The error changes along the range: its slope is significant at 95 %.")
    details = {"ratio": significant(abs(mean) / u) if u else "∞" if mean else "0"}
    if not mean or 3 * abs(mean) < 4 * u:
        key, reason = "mean_in_quadrature", _("The mean error is %(ratio)s times the typical u, which is below 4/3.")
    else:
        key, reason = "mean_added", _("The mean error is %(ratio)s times the typical u, which is not below 4/3.")
    return key, " ".join([reason % details, _("The slope of the error is not significant.") if line else ""]).strip()


def _warnings(rows: Sequence[AtPoint], low: float, high: float, advised: Form) -> tuple[str, ...]:
    found = []
    xs = [x for row in rows for x in (row.indication, row.reference)]
    margin = (high - low) / 10
    if low < min(xs) - margin or high > max(xs) + margin:
        found.append(_("The range reaches well beyond the points, where nothing was measured."))
    if min(xs) < low - margin or max(xs) > high + margin:
        found.append(_("Some points lie well outside the range, and count all the same."))
    if advised.uncovered:
        found.append(_("The advised form does not cover the error at every point. Correct the readings if you can."))
    return tuple(found)
