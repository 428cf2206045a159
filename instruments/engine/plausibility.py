"""Figures that are more likely a slip of the hand or of the unit than a measurement.

An oddity refuses nothing, since instruments do break. A gross one must be confirmed before a certificate rests on it.
The bounds are wide on purpose: an ordinary Fail and ordinary scatter raise none.
"""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from statistics import median

from budgets.engine.cmc.item_words import terms_of, weight_classes_in
from instruments.engine.cells import digits, is_temperature, same_kind
from instruments.engine.following import Scale
from instruments.engine.outcomes import is_gauge_block
from instruments.engine.permissible.weights import weight_limit
from instruments.engine.verdicts import Tolerance
from instruments.engine.weighing import DENSITIES
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import significant, with_unit
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

# A figure in the wrong unit is 1000 times off. Two labs, or two years, do not differ by this much.
WRONG_UNIT = 300
STRAY, TOLERANCE = "stray", "tolerance"
# The others' range times this is exceeded by chance about once in a hundred rows, by the number of repeats.
_APART = {2: 0, 3: 50, 4: 12}
_APART_AMONG_MORE = 6
DENSITY = "kg/m^3"
_AN_UNCERTAINTY = re.compile(r"^u(?:_|\b|rho|ρ)|\bu(?: of\b|\()|uncertain|unsicher|невизначен|неопредел", re.IGNORECASE)
_OF_AIR = re.compile(r"\bair\b|luft|повітр|воздух|^(?:rho|ρ)_?a(?:l|ir)?\b", re.IGNORECASE)


@dataclass(frozen=True)
class Oddity:
    kind: str
    message: str
    gross: bool = False


@dataclass(frozen=True)
class Measured:
    """One result. `error`, `U` and the limits are in `result_unit`."""

    scale: Scale
    result_unit: str
    at: float
    error: float | None
    U: float
    lower: float | None = None
    upper: float | None = None

    @property
    def tolerance(self) -> float | None:
        """Half the width between two limits."""
        return None if self.lower is None or self.upper is None else (self.upper - self.lower) / 2

    @property
    def limit(self) -> float:
        """The larger limit's size; 0 without any."""
        return max(abs(self.lower or 0), abs(self.upper or 0))

    @property
    def size(self) -> float:
        """What a result is large or small against, in its unit: the point, but near zero a part of the range."""
        unit = self.scale.unit
        if not same_kind(unit, self.result_unit):
            relative = parse_unit(self.result_unit)
            return float(1 / relative.factor) if relative.is_ratio else math.inf
        if is_temperature(unit):
            return convert(max(abs(convert(self.at, unit, "°C", point=True)), 20), "K", self.result_unit)
        size = max(abs(self.at), 0.02 * self.scale.size) if self.at else 0.1 * self.scale.size
        return convert(size, unit, self.result_unit) or math.inf

    @property
    def is_of(self) -> str:
        """Where both the points and the results are masses or lengths: kg or mm."""
        units = self.scale.unit, self.result_unit
        return next((kind for kind in ("kg", "mm") if all(same_kind(unit, kind) for unit in units)), "")

    def shown(self, figure: float) -> str:
        return with_unit(f"{float(significant(figure)):.12g}", self.result_unit)


def times(larger: float, smaller: float) -> str:
    return f"{float(significant(abs(larger / smaller), 2)):.12g}"


def stray_repeat(
    values: Sequence[Decimal], step: float, usual_range: float, near: float | None
) -> tuple[int, bool] | None:
    """The position of a repeat that lies far from the others, and whether grossly so.

    `step` is the last digit, `usual_range` the range of repeats in the table's other rows, and `near` the point,
    where the readings follow it.
    """
    numbers = [float(each) for each in values]
    if len(numbers) < 2:
        return None
    centre = near if len(numbers) == 2 and near is not None else median(numbers)
    index = max(range(len(numbers)), key=lambda each: abs(numbers[each] - centre))
    others = numbers[:index] + numbers[index + 1 :]
    gap = min(abs(numbers[index] - other) for other in others)
    spread = _APART.get(len(numbers), _APART_AMONG_MORE) * (max(others) - min(others))
    bound = max(10 * step, spread, 10 * usual_range)
    if len(numbers) == 2:
        # Two readings show no scatter of their own to judge by.
        bound = max(bound, 0.01 * abs(near) if near else 100 * step)
    if not gap or gap < bound * (1 - 1e-9):
        return None
    # Where most repeats share the slip, the odd one is the right one.
    if near is not None and gap > 0.1 * abs(near) > 0:
        index = max(range(len(numbers)), key=lambda each: (abs(numbers[each] - near), each == index))
    return index, gap >= 10 * bound


def stray_reading(typed: str, gross: bool) -> Oddity:
    return Oddity(STRAY, _("%(reading)s lies far from the other readings. Is it a slip?") % {"reading": typed}, gross)


def coarse_resolution(scale: Scale, resolution: float, last_digit: float) -> Oddity | None:
    """Such as 10 mm for 10 µm."""
    if resolution < WRONG_UNIT * last_digit or resolution < 0.01 * scale.size:
        return None
    text = _("A resolution of %(resolution)s does not go with these readings. Check its unit.")
    return Oddity("resolution", text % {"resolution": scale.shown(resolution)}, True)


def _is_a_shifted_point(row: Measured) -> bool:
    """Whether the reading is a tenth of the point, or ten times it. Near zero, no share of the range shows that."""
    if not (row.at and row.error and same_kind(row.scale.unit, row.result_unit)) or is_temperature(row.scale.unit):
        return False
    share = abs(convert(row.error, row.result_unit, row.scale.unit) / row.at)
    return any(math.isclose(share, shifted, rel_tol=0.01) for shifted in (0.9, 9))


def large_error(row: Measured, *, is_piece: bool = False, is_certified: bool = False) -> Oddity | None:
    """`is_piece` is for a measure, such as a block or a weight, which does not wear by a thousandth of itself.

    Another lab's bad news about a standard is a matter for an impact assessment, unless it is beyond all reason.
    """
    error = abs(row.error or 0)
    if row.error is None or error <= 3 * row.U:
        return None
    share, named = error / row.size, {"error": row.shown(row.error), "point": row.scale.shown(row.at)}
    if _is_a_shifted_point(row):
        share = max(share, 0.9)
    if row.limit:
        if (row.lower is None or row.error >= row.lower) and (row.upper is None or row.error <= row.upper):
            return None
        gross = (error > 100 * row.limit and (share >= 0.1 or not is_certified)) or (
            error > 3 * row.limit and share >= 0.5
        )
        if not (gross or error > 10 * row.limit):
            return None
        text = _("An error of %(error)s at %(point)s is %(times)s times the tolerance. Check the figure and its unit.")
        return Oddity("error", text % (named | {"times": times(error, row.limit)}), gross)
    is_far = error > 1000 * row.U and share >= 0.0005
    gross = share >= 0.5 or (is_far and (share >= 0.1 or (is_piece and not is_certified)))
    if not (gross or (error > 100 * row.U and share >= 0.03) or (is_piece and is_far)):
        return None
    return Oddity(
        "error",
        _("An error of %(error)s at %(point)s is hard to believe. Check the figure and its unit.") % named,
        gross,
    )


def large_uncertainty(row: Measured) -> Oddity | None:
    if row.tolerance is not None and Tolerance("", str(row.lower), str(row.upper)).is_exceeded_by(Decimal(str(row.U))):
        text = _(
            "U = %(U)s is larger than the tolerance of ±%(tolerance)s, so this result cannot show conformity. "
            "Check both figures and their units."
        )
        named = {"U": row.shown(row.U), "tolerance": row.shown(row.tolerance)}
        return Oddity(TOLERANCE, text % named, row.U > 30 * row.tolerance > 0)
    if 0.5 * row.size <= row.U and not row.limit:
        text = _("U = %(U)s is too large for a result at %(point)s. Check the figures and their units.")
        return Oddity("uncertainty", text % {"U": row.shown(row.U), "point": row.scale.shown(row.at)}, True)
    return None


def value_for_deviation(row: Measured, typed: Decimal, last_digit: float) -> Oddity | None:
    """Such as 1000.00012 mg off at 1 kg. A real deviation equals the point only to a few digits."""
    if not (row.at and typed and row.error and 5 <= len(typed.as_tuple().digits) <= 12):
        return None
    ratio = float(typed) / row.at
    if not any(math.isclose(ratio, 1000.0**power, rel_tol=0.002) for power in range(-2, 3)):
        return None
    if last_digit >= row.U / 100 and abs(row.error) < 5000 * row.U:
        return None
    text = _("%(figure)s looks like the value at %(point)s, not its deviation. Check what the table gives.")
    return Oddity("whole", text % {"figure": f"{typed:f}", "point": row.scale.shown(row.at)}, True)


@dataclass(frozen=True)
class Change:
    """A row's actual minus nominal value, now and at the calibration before, with the U of their difference."""

    now: float
    before: float
    U: float

    @property
    def shows_a_sign(self) -> bool:
        return min(abs(self.now), abs(self.before)) > self.U

    def is_mirrored(self, within: float) -> bool:
        """`within` is the share of its size by which it may have drifted besides."""
        return self.shows_a_sign and abs(self.now + self.before) <= within * abs(self.now - self.before) / 2

    @property
    def is_plainly_mirrored(self) -> bool:
        return self.is_mirrored(0.2) and abs(self.now) > 5 * self.U


def reversed_table(changes: Sequence[Change], is_stated_otherwise: bool, certificate: str) -> Oddity | None:
    """An item drifts, but hardly to the mirror image of its errors. Less will do if the sense changed too."""
    telling = [each for each in changes if each.shows_a_sign]
    mirrored = [each for each in telling if each.is_mirrored(0.7 if is_stated_otherwise else 0.4)]
    if 2 * len(mirrored) <= len(telling):
        return None
    if not (is_stated_otherwise or len(mirrored) > 2 or all(each.is_plainly_mirrored for each in mirrored)):
        return None
    text = _(
        "These results are those of %(certificate)s with the opposite sign. "
        "Check whether the table gives errors or corrections."
    )
    return Oddity("sign", text % {"certificate": certificate}, True)


def reversed_row(change: Change, certificate: str) -> Oddity | None:
    if not change.is_plainly_mirrored:
        return None
    text = _("This result is that of %(certificate)s with the opposite sign. Check the sign.")
    return Oddity("sign", text % {"certificate": certificate}, True)


def odd_density(density: float, usual: float = 0, words: str = "") -> Oddity | None:
    """In kg/m³. `usual` is the budget's own figure for an input, and `words` are its name and description."""
    least, most = 0.0, float(DENSITIES["density"][1])
    if not _AN_UNCERTAINTY.search(words):
        thinnest_air, densest_air = DENSITIES["reference_air"]
        if thinnest_air <= usual <= densest_air and _OF_AIR.search(words):
            least, most = thinnest_air, densest_air
        elif usual >= 2000:
            least = DENSITIES["density"][0]
        elif usual >= 500:
            least, most = usual / 5, usual * 5
    if least <= abs(density) <= most:
        return None
    text = _("A density of %(density)s is hard to believe. Check the figure and its unit.")
    return Oddity("density", text % {"density": with_unit(f"{density:.9g}", "kg/m³")}, True)


def unlike_before(row: Measured, earlier_U: float, certificate: str) -> Oddity | None:
    """`earlier_U` is that of the item's certificate before this one, at the same point."""
    if (factor := max(row.U / earlier_U, earlier_U / row.U)) < 30:
        return None
    text = _("U = %(U)s, but %(certificate)s gave %(earlier)s at this point. Check the unit of the results.")
    named = {"U": row.shown(row.U), "certificate": certificate, "earlier": row.shown(earlier_U)}
    return Oddity("history", text % named, factor >= WRONG_UNIT)


def unlike_neighbours(row: Measured, others: Sequence[Measured]) -> Oddity | None:
    """One row's U against that of every other row, both as it stands and as a share of the point."""
    if len(others) < 2:
        return None
    factors = [sorted((row.U / other.U, row.U / other.U * _growth(other, row))) for other in others]
    factor = max(min(low for low, _high in factors), 1 / max(high for _low, high in factors))
    if factor < 30:
        return None
    text = _("U = %(U)s is out of line with the table's other rows. Check the figure and its unit.")
    return Oddity("neighbours", text % {"U": row.shown(row.U)}, factor >= WRONG_UNIT)


def _growth(one: Measured, other: Measured) -> float:
    """At zero, U may rightly be any amount smaller."""
    return max(abs(one.at), 1e-30) / max(abs(other.at), 1e-30)


def coarser_than_its_U(row: Measured, last_digit: float) -> Oddity | None:
    """A certificate ends a value at the same place as its U. Where it does not, one of them is in another unit."""
    if row.error is None or abs(row.error) < WRONG_UNIT * row.U or last_digit < 10 * row.U:
        return None
    text = _("A deviation of %(error)s does not go with U = %(U)s. Check the unit of the results.")
    return Oddity("coarse", text % {"error": row.shown(abs(row.error)), "U": row.shown(row.U)}, True)


def unlike_its_kind(row: Measured, description: str) -> Oddity | None:
    """The U of a gauge block or of a weight in a class cannot be just anything."""
    unit, terms, named = row.scale.unit, terms_of(description), {"U": row.shown(row.U)}
    if is_gauge_block(description) and row.is_of == "mm":
        # The coarsest grade allows a few micrometres, and no interferometer comes near a nanometre.
        if not 0.001 < convert(row.U, row.result_unit, "µm") < 8 + 0.01 * abs(convert(row.at, unit, "mm")) and row.at:
            text = _("U = %(U)s is unlike that of a gauge block. Check the unit of the results.")
            return Oddity("kind", text % named, convert(1.0, row.result_unit, "mm") >= 1)
    elif "weight" in terms and row.is_of == "kg":
        coarsest = max(weight_classes_in(description), default="M3")
        with suppress(InputError):
            limit = float(weight_limit(coarsest, Decimal(digits(convert(row.at, unit, "kg")))))
            if convert(row.U, row.result_unit, "mg") > 10 * limit:
                text = _("U = %(U)s is far too large for such a weight. Check the unit of the results.")
                return Oddity("kind", text % named, True)
    return None


def unlike_the_budget(ratios: Sequence[float]) -> Oddity | None:
    """By row: what the standards' certificates add to u, against what stands in for them in the approved budget."""
    if (ratio := max(ratios)) < WRONG_UNIT:
        return None
    text = _(
        "The standard's certificate adds %(times)s times the uncertainty that the budget expects of it. "
        "Check the units of its table."
    )
    return Oddity("standard", text % {"times": times(ratio, 1)}, median(filter(None, ratios)) >= WRONG_UNIT)
