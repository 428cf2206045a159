"""The figures behind an error: the reference value, the indication, a transmitter's output, a weight's mass.

A procedure does not name them. They are recognised by where its inputs come from, and by how each acts on the result.
Whatever cannot be told for certain is left out.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from instruments.engine.bindings import Binding, Method
from instruments.engine.cells import digits, same_kind
from labsite.metrology.numerals import EXACT
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import round_result, round_uncertainty
from labsite.metrology.units import parse_unit

# What an item without a display puts out. A ratio such as mV/V counts too.
SIGNALS = ("A", "V", "Ω", "Hz")


@dataclass(frozen=True)
class EvaluatedPoint:
    """A point's result, with the budget engine's answer that gave it."""

    states: str
    unit: str
    result_unit: str
    at: float
    value: float
    reported_value: Decimal
    reported_U: Decimal
    budget: Mapping[str, Any]


@dataclass(frozen=True)
class Behind:
    """Rounded so that they differ by the reported result. In the unit of the points, but for the outputs."""

    reference: Decimal | None = None
    indication: Decimal | None = None
    # The reference value holds corrections of the method, such as for temperature, beside the standard's own.
    is_corrected: bool = False
    output: Decimal | None = None
    nominal_output: Decimal | None = None
    output_unit: str = ""


@dataclass(frozen=True)
class _Part:
    """An input, or an input together with the standards' corrections to it."""

    binding: Binding
    value: float
    unit: str
    # The result's change for a change of this, both in coherent SI units.
    weight: float
    has_standard: bool

    @property
    def is_read(self) -> bool:
        return self.binding.source == "readings"

    def counts(self, times: float, unit: str) -> bool:
        return same_kind(self.unit, unit) and math.isclose(self.weight, times, rel_tol=1e-9)


def _inputs(method: Method, outcome: EvaluatedPoint) -> dict[str, _Part]:
    result, parts = outcome.budget["results"][method.result], {}
    for name, given in outcome.budget["inputs"].items():
        if sensitivity := result["sensitivities"][name]:
            binding = method.bindings.get(name, Binding())
            weight = sensitivity * float(parse_unit(result["unit"]).factor / parse_unit(given["unit"]).factor)
            parts[name] = _Part(binding, given["value"], given["unit"], weight, binding.source == "standard")
    return parts


def _parts(method: Method, outcome: EvaluatedPoint) -> list[_Part] | None:
    """None where a standard's correction cannot be matched with what it corrects."""
    parts = _inputs(method, outcome)
    for name, correction in list(parts.items()):
        if correction.binding.source != "standard" or correction.binding.gives != "correction":
            continue
        corrected = [
            other
            for other, part in parts.items()
            if part.counts(correction.weight, correction.unit)
            and (other == correction.binding.at or not correction.binding.at)
            and (other == correction.binding.at or part.binding.source in ("readings", "point"))
        ]
        if len(corrected) != 1:
            return None
        part = parts[corrected[0]]
        value = part.value + convert(correction.value, correction.unit, part.unit)
        parts[corrected[0]] = replace(part, value=value, has_standard=True)
        del parts[name]
    return list(parts.values())


def _step(outcome: EvaluatedPoint, unit: str) -> Decimal:
    """The last place of the reported result, or the next finer one where the units are not decimal multiples."""
    last = Decimal(1).scaleb(round_uncertainty(outcome.reported_U).adjusted() - 1)
    return Decimal(1).scaleb(_in_unit(last, outcome.result_unit, unit).adjusted())


def _in_unit(difference: Decimal | float, unit: str, wanted: str) -> Decimal:
    return Decimal(digits(convert(difference, unit, wanted)))


def _rounded(number: Decimal, step: Decimal) -> Decimal:
    return round_result(number, step.scaleb(1))[0]


def _pair(reference: float, sign: int, outcome: EvaluatedPoint, unit: str) -> tuple[Decimal, Decimal]:
    """The reference value, and what lies the error above it. The one that rounding changes less leads."""
    step, exact = _step(outcome, unit), Decimal(digits(reference))
    printed = _rounded(sign * _in_unit(outcome.reported_value, outcome.result_unit, unit), step)
    above = EXACT.add(exact, sign * _in_unit(outcome.value, outcome.result_unit, unit))
    low, high = _rounded(exact, step), _rounded(above, step)
    if abs(high - above) <= abs(low - exact) + step.scaleb(-4):
        return _rounded(EXACT.subtract(high, printed), step), high
    return low, _rounded(EXACT.add(low, printed), step)


def _lies_at_the_point(value: float, outcome: EvaluatedPoint) -> bool:
    """Some methods read only the departure from the nominal value, which is no indication."""
    near = 100 * convert(outcome.reported_U, outcome.result_unit, outcome.unit) if _is_like_points(outcome) else 0
    return not outcome.at or abs(value - outcome.at) <= max(abs(outcome.at) / 2, near)


def _is_like_points(outcome: EvaluatedPoint) -> bool:
    return same_kind(outcome.unit, outcome.result_unit)


def _on_scale(part: _Part, outcome: EvaluatedPoint) -> float:
    return convert(part.value, part.unit, outcome.unit, point=True)


def _shown_directly(parts: list[_Part], outcome: EvaluatedPoint) -> Behind | None:
    """The item is read, or is set to the point while the standards are read."""
    sign, unit = (1 if outcome.states == "error" else -1), outcome.unit
    shown = [
        part
        for part in parts
        if part.counts(sign, unit) and part.binding.source in ("readings", "point") and not part.has_standard
    ]
    standards = [part for part in parts if part.has_standard]
    if not (shown and standards) or any(part.binding.cycle for part in shown) or sum(p.is_read for p in shown) > 1:
        return None
    others = [part for part in parts if part not in shown and not part.has_standard]
    # A further reading may be the item's, and so may a typed term such as a reading at zero.
    is_set = not any(part.is_read for part in shown)
    if any(part.is_read and (is_set or same_kind(part.unit, unit)) for part in others) or any(
        part.binding.source == "section" and part.value and (part.counts(1, unit) or part.counts(-1, unit))
        for part in others
    ):
        return None
    # Beside the point, a reading is the departure from it.
    first, *departures = sorted(shown, key=lambda part: part.is_read)
    indication = _on_scale(first, outcome) + sum(convert(part.value, part.unit, unit) for part in departures)
    reference = indication - sign * convert(outcome.value, outcome.result_unit, unit)
    if not (_lies_at_the_point(reference, outcome) or _lies_at_the_point(indication, outcome)):
        return None
    own = [_on_scale(part, outcome) for part in standards if same_kind(part.unit, unit)]
    is_corrected = len(own) == len(standards) == 1 and abs(own[0] - reference) > _step(outcome, unit) / 2
    return Behind(*_pair(reference, sign, outcome, unit), is_corrected)


def _is_signal(unit: str) -> bool:
    return any(same_kind(unit, signal) for signal in SIGNALS) or (parse_unit(unit).is_ratio and "/" in unit)


def _through_a_signal(parts: list[_Part], outcome: EvaluatedPoint) -> Behind | None:
    """One standard applies the quantity, and the item answers with a signal."""
    unit = outcome.unit
    applied = [part for part in parts if part.has_standard and same_kind(part.unit, unit)]
    rest = [part for part in parts if part not in applied and (part.has_standard or part.is_read)]
    if len(applied) != 1 or len(rest) != 1 or outcome.states != "error":
        return None
    signal, reference = rest[0], _on_scale(applied[0], outcome)
    if not (signal.is_read and _is_signal(signal.unit)) or signal.binding.cycle:
        return None
    # A reading like the points is the item's own display, unless a standard took it.
    if same_kind(signal.unit, unit) and not signal.has_standard:
        return None
    # Where the point itself enters the error, the signal is only a departure from it.
    if any(part.binding.source == "point" and part.counts(1, outcome.result_unit) for part in parts):
        return None
    if not _lies_at_the_point(reference, outcome):
        return None
    per_result = float(parse_unit(outcome.result_unit).factor) / signal.weight
    U = abs(float(outcome.reported_U) * per_result)
    if signal.counts(1, outcome.result_unit):
        ideal = signal.value - convert(outcome.value, outcome.result_unit, signal.unit)
        nominal_output, output = _pair(ideal, 1, outcome, signal.unit)
        found = Behind(output=output, nominal_output=nominal_output, output_unit=signal.unit)
    else:
        output = round_result(signal.value, U / float(parse_unit(signal.unit).factor))[0]
        found = Behind(output=output, output_unit=signal.unit)
    if _is_like_points(outcome) and applied[0].counts(-1, unit):
        low, high = _pair(reference, 1, outcome, unit)
        return replace(found, reference=low, indication=high)
    U_applied = abs(float(outcome.reported_U * parse_unit(outcome.result_unit).factor) / applied[0].weight)
    return replace(found, reference=round_result(reference, U_applied / float(parse_unit(unit).factor))[0])


def behind_the_result(method: Method, outcome: EvaluatedPoint) -> Behind | None:
    if outcome.states == "value" or (parts := _parts(method, outcome)) is None:
        return None
    return (_shown_directly(parts, outcome) if _is_like_points(outcome) else None) or _through_a_signal(parts, outcome)


def behind_an_indication(indication: float, outcome: EvaluatedPoint) -> Behind:
    """Where a method names the indication, in the unit of the points."""
    sign = 1 if outcome.states == "error" else -1
    reference = indication - sign * convert(outcome.value, outcome.result_unit, outcome.unit)
    return Behind(*_pair(reference, sign, outcome, outcome.unit))


def sign_of_a_weight(method: Method, outcome: EvaluatedPoint) -> int:
    """1 where the result grows with the mass of a weight, −1 where it falls, and 0 where the item is no weight.

    A heavier reference and a higher reading both make a weight heavier. On a balance they work against each other.
    """
    if not (same_kind(outcome.unit, "kg") and _is_like_points(outcome)):
        return 0
    masses = [part for part in _inputs(method, outcome).values() if same_kind(part.unit, "kg")]
    if not (weights := [part.weight for part in masses if part.has_standard]):
        return 0
    strongest = max(weights, key=abs)
    sign = round(strongest)
    read = [(sign * part.weight, convert(part.value, part.unit, outcome.unit)) for part in masses if part.is_read]
    is_weight = any(weight > 0 for weight, _value in read) and sum(w * value for w, value in read) > -outcome.at / 2
    return sign if is_weight and abs(sign) == 1 else 0


def mass_of_a_weight(outcome: EvaluatedPoint, sign: int) -> Decimal:
    """The nominal value and the reported departure from it, in the unit of the points."""
    departure = _in_unit(outcome.reported_value, outcome.result_unit, outcome.unit)
    return _rounded(EXACT.add(Decimal(digits(outcome.at)), sign * departure), _step(outcome, outcome.unit))
