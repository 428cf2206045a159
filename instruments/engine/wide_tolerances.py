"""Tolerances that are more likely a slip of the unit than a limit, and would let a bad item pass."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from budgets.engine.cmc.item_words import terms_of, weight_classes_in
from instruments.engine.cells import digits, is_temperature, same_kind
from instruments.engine.outcomes import is_gauge_block
from instruments.engine.permissible.spelling import Tolerance, read_sides
from instruments.engine.permissible.weights import WEIGHT_CLASSES, weight_limit
from instruments.engine.plausibility import WRONG_UNIT, Measured, Oddity
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import convert
from labsite.metrology.sizes.words import ABSOLUTE
from labsite.metrology.translation import _


def wide_tolerance(row: Measured) -> Oddity | None:
    """Such as 30 mm for 30 µm, under which everything passes."""
    whole = max(row.size, replace(row, at=row.scale.size).size)
    if not row.tolerance or row.tolerance < 0.1 * whole or row.tolerance < 1000 * row.U:
        return None
    text = _("A tolerance of ±%(tolerance)s lets almost any result pass. Check its unit.")
    return Oddity("wide", text % {"tolerance": row.shown(row.tolerance)}, True)


def tolerance_without_unit(row: Measured, permissible: str) -> Oddity | None:
    """Such as the counts of 0.05 % + 3, or the µm of 20 µm + 0.1·L. Read as they stand, they let much pass."""
    terms = [term for side in read_sides(permissible) if side for term in side.terms]
    has_share = any(term.unit and term.is_of_reading for term in terms)
    for term in (term for term in terms if term.size and not (term.unit or term.mark)):
        if has_share and not term.symbol and term.size == int(term.size):
            text = _("The tolerance takes %(number)s as %(size)s. If digits are meant, write “%(number)s digits”.")
            return Oddity("wide", text % {"number": term.size, "size": row.shown(float(term.size))}, True)
        if Tolerance(row.scale.unit, row.result_unit).lacks_unit_of_length(term):
            text = _(
                "The tolerance takes %(term)s as a share of the length. If µm are meant, write it like (20 + 0.1L) µm."
            )
            return Oddity("wide", text % {"term": f"{term.size}·{term.letter or term.symbol}"}, True)
    return None


def _part_with_a_unit(row: Measured, permissible: str) -> float:
    """Of the tolerance. A class or a percentage has no unit to slip in."""
    terms = [term for side in read_sides(permissible) if side for term in side.terms]
    own = [term for term in terms if term.mark in ("", ABSOLUTE) and not term.is_of_reading]
    whole = row.tolerance or row.limit
    if own and len(own) == len(terms):
        return whole
    sizes = [
        convert(float(term.size), term.unit or row.result_unit, row.result_unit)
        for term in own
        if not term.symbol and same_kind(term.unit or row.result_unit, row.result_unit)
    ]
    return min(whole, max(sizes, default=0))


def _widest_for_a_weight(row: Measured, description: str) -> float:
    """In mg: far beyond its class, or else beyond every class."""
    kilograms, limits = Decimal(digits(convert(row.at, row.scale.unit, "kg"))), {}
    for name in WEIGHT_CLASSES:
        with suppress(InputError):
            limits[name] = float(weight_limit(name, kilograms))
    if classes := weight_classes_in(description) & limits.keys():
        return WRONG_UNIT * limits[max(classes)]
    # From 100 g on, class M3 allows 500 mg a kilogram.
    coarsest = max(limits.values(), default=max(500 * abs(float(kilograms)), 50))
    return max(2 * coarsest, WRONG_UNIT * convert(row.U, row.result_unit, "mg"))


def tolerance_unlike_its_kind(
    row: Measured, permissible: str, description: str, *, is_piece: bool, resolution: float
) -> Oddity | None:
    """Such as 1.6 g for 1.6 mg, which is still small against a kilogram. `resolution` is in the results' unit, or 0.

    Its ratio to U alone shows nothing, since a coarse item may be measured finely.
    """
    if not row.limit or not (tolerance := _part_with_a_unit(row, permissible)):
        return None
    terms = terms_of(description)
    is_weight = "weight" in terms or (is_piece and weight_classes_in(description))
    if row.is_of == "kg" and is_weight and not terms & {"balance", "comparator", "scale", "indicator"}:
        is_wide = convert(tolerance, row.result_unit, "mg") >= _widest_for_a_weight(row, description)
    elif row.is_of == "mm" and is_gauge_block(description) and "comparator" not in terms:
        is_wide = convert(tolerance, row.result_unit, "µm") > 20 + 0.05 * abs(convert(row.at, row.scale.unit, "mm"))
    elif row.is_of == "mm":
        is_wide = convert(tolerance, row.result_unit, "mm") >= 1 and tolerance >= WRONG_UNIT * row.U
    else:
        whole = max(row.size, replace(row, at=row.scale.size).size)
        is_wide = bool(resolution) and tolerance > max(999 * resolution, 500 * row.U, 0.001 * whole)
        # A fine thermometer is often held only to what its process needs.
        is_wide = is_wide and not is_temperature(row.scale.unit)
    if not is_wide:
        return None
    text = _("A tolerance of ±%(tolerance)s is far too wide for such an item. Check its unit.")
    return Oddity("wide", text % {"tolerance": row.shown(row.tolerance or row.limit)}, True)
