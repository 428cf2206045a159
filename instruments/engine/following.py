"""Which inputs of a procedure follow the point, and whether the standard really stood at it.

The budget's own figures are an example of one point, and show which inputs go together.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from statistics import fmean

from instruments.engine.bindings import BY_COEFFICIENTS, Binding, Method, components_of
from instruments.engine.cells import NOMINAL_NAMES, is_temperature, read_cell, same_kind
from instruments.engine.slots import RowUsed
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import with_unit
from labsite.metrology.sizes.quantities import convert_value, zero_of
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

_NOMINAL = re.compile(r"nominal|\bnom\b|_nom|nennwert|номінал|номинал|set ?point", re.IGNORECASE)
# Constants that equal the point by chance, as when the budget's example is at full scale.
_FIXED = re.compile(
    r"full[- ]?scale|(?<![a-z])fs\b|span(?!n)|(?<!ar)range|capacity|(?<![a-z])max|upper|ambient|room|junction"
    r"|reference temp|jaw|bereich|endwert|діапазон|диапазон|верхн|межа|предел",
    re.IGNORECASE,
)
# Where those words only say where the point lies, as in "length within the measuring range".
_WHEREABOUTS = re.compile(
    r"\b(?:with)?in\b(?! (?:the )?(?:room|lab|ambient))(?: [^\s,;()]+){0,4}? (?:range|span|capacity|jaws?)\b"
    r"|\b(?:inside|over|across|along|throughout|between|up to|below|under|anywhere|somewhere|depend\w+|limited"
    r"|innerhalb|zwischen|bis zu\w?|[ву] межах|в пределах|між|между)\b[^,;()]*"
    r"|(?<!end )\b(?:point|position|part|place|step|middle)s? (?:of|on|from)\b[^,;()]*|\bmid-?(?:range|span)"
    r"|\b(?:at|to) (?:the )?(?:room|ambient|reference) temp\w*|\bjaws? (?:opening|separation|gap|distance)"
    r"|\b(?:at|by|near) the (?:\w+ )?jaws?\b|\b(?:opening|separation) of the jaws"
    r"|(?<=[,;(]) ?(?:measuring )?range:? [-\d.,]+ ?\w* ?(?:to|[-–…]|\.{2,3}) ?\d|(?<=[,;(]) ?max\w*\.? \d"
    r"|\bim \w*bereich|\b(?:[ву]|по|точка) (?:\w+ )?д[іи]апазон\w*",
    re.IGNORECASE,
)
# How far beyond the ends of its table a standard may read, as a share of how far it may settle from the point.
_BEYOND_THE_ENDS = 1 / 3


def example_of(method: Method, name: str) -> float:
    """The input's value in the budget, in its own unit."""
    given = method.inputs[name]
    return fmean(given.readings or [given.number])


def examples_on_scale(method: Method, unit: str) -> dict[str, float]:
    """In `unit`, by input: the budget's values that could be a place on the points' scale, unlike a difference."""
    examples = {}
    for name, given in method.inputs.items():
        binding, own = method.bindings.get(name, Binding()), method.unit_of(name)
        is_correction = binding.source == "standard" and binding.gives == "correction"
        if not same_kind(own, unit) or binding.cycle or is_correction or given.mark == "difference":
            continue
        value = example_of(method, name)
        # No thermometer's example stands at absolute zero, so a few mK are a difference.
        if not (zero_of(unit) and not zero_of(own) and convert(value, own, "K") < 1):
            examples[name] = float(convert_value(value, own, unit))
    return examples


def leading_examples(method: Method, unit: str) -> dict[str, float]:
    """Those of the inputs that change from point to point."""
    return {
        name: value
        for name, value in examples_on_scale(method, unit).items()
        if method.bindings.get(name, Binding()).source in ("point", "readings", "standard")
    }


def growth_from_the_budget(method: Method, unit: str, points: Sequence[str]) -> Callable[[float], float]:
    """By how much an uncertainty may rightly be larger at a point than in the budget's own example."""
    examples = {name: abs(value) for name, value in leading_examples(method, unit).items() if value}
    sure = [value for name, value in examples.items() if method.bindings[name].source != "readings"]
    usual = [size for point in points if (size := abs(float(read_cell("", point, unit, unit, "point"))))]
    own = min(sure or usual or examples.values(), default=0)
    return lambda point: max(1, abs(point) / own) if own else math.inf


def _is_fixed(name: str, description: str) -> bool:
    return bool(_FIXED.search(f"{name} {_WHEREABOUTS.sub(' ', description)}"))


def left_behind(method: Method, unit: str, points: Sequence[str]) -> dict[str, float]:
    """Inputs that stay as in the budget, though there they hold the budget's own point. Values are in `unit`."""
    leading = [value for value in leading_examples(method, unit).values() if value]
    usual = [float(read_cell("", point, unit, unit, "point")) for point in points]
    formulas = " ".join(
        [str(method.document["model"]), *(str(components_of(each)) for each in method.document["inputs"].values())]
    )
    examples = examples_on_scale(method, unit)
    largest = max(map(abs, examples.values()), default=0)
    found = {}
    for name, value in examples.items():
        binding, entry = method.bindings.get(name, Binding()), method.document["inputs"][name]
        if binding.source != "budget" or binding.constant or not value:
            continue
        words = f"{name} {entry.get('description') or ''}"
        is_named_so = _NOMINAL.search(words) or (name in NOMINAL_NAMES and not method.bound_to("point"))
        # A comparator reads only small differences, so nothing else in its budget holds the point.
        is_the_only_size = abs(value) == largest and all(abs(value) >= 100 * abs(other) for other in leading)
        is_the_point = any(abs(value - other) <= 0.01 * abs(other) for other in leading) or (
            is_the_only_size and not method.bound_to("point") and (not usual or min(usual) <= value <= max(usual))
        )
        is_used = re.search(rf"(?<!\w){re.escape(name)}(?!\w)", formulas)
        if (is_the_point or is_named_so) and is_used and not _is_fixed(name, str(entry.get("description") or "")):
            found[name] = value
    return found


@dataclass(frozen=True)
class Scale:
    """A table's points: their unit, and the largest size among them and the ends of the range."""

    unit: str
    size: float

    @classmethod
    def of(cls, unit: str, typed: Iterable[str]) -> "Scale":
        """What cannot be read is refused elsewhere."""
        sizes = [0.0]
        for text in typed:
            with suppress(InputError):
                sizes.append(abs(float(read_cell("", text, unit, unit, "point"))))
        return cls(unit, max(sizes))

    def nearness(self, point: float) -> float:
        """How far a furnace, a pump or a source may settle from the point that was set."""
        if is_temperature(self.unit):
            kelvins = abs(convert(point, self.unit, "K", point=True))
            return convert(max(0.01 * kelvins, min(3, 0.1 * kelvins)), "K", self.unit)
        if not point:
            return 0.02 * self.size
        # Humidity is set no closer than a few per cent of the whole scale.
        floor = (0.03 if parse_unit(self.unit).is_ratio else 0.01) * self.size
        return max(0.05 * abs(point), min(floor, 0.25 * abs(point)))

    def is_near(self, reading: float, point: float) -> bool:
        return abs(reading - point) <= self.nearness(point) or not (point or self.size or is_temperature(self.unit))

    def shown(self, value: float) -> str:
        return with_unit(f"{value:.9g}", self.unit)


def typed_readings(method: Method, name: str, cells: Sequence[str], unit: str) -> list[Decimal]:
    """In the input's own unit. `unit` is that of the points."""
    units = method.column_unit(name, unit), method.unit_of(name)
    return [read_cell("", cell, *units, method.inputs[name].mark) for cell in cells[: method.bindings[name].cells]]


def readings_on_scale(method: Method, unit: str, readings: Mapping[str, Sequence[str]]) -> dict[str, list[float]]:
    return {
        name: [float(convert_value(each, method.unit_of(name), unit)) for each in typed]
        for name in examples_on_scale(method, unit)
        if name in method.bound_to("readings") and (typed := typed_readings(method, name, readings.get(name, ()), unit))
    }


def _standards_readings(method: Method, sensitivities: Mapping[str, float | None]) -> Iterator[tuple[str, Binding]]:
    """The input at which a standard is looked up, or else those that the model adds to its correction."""
    for name, binding in method.bound_to("standard").items():
        if binding.gives in BY_COEFFICIENTS:
            continue
        if binding.at:
            yield binding.at, binding
        elif binding.gives == "correction":
            sign = sensitivities.get(name) or 0
            yield from (
                (each, binding) for each in method.bound_to("readings") if (sensitivities.get(each) or 0) * sign > 0
            )


def _readings_meant_for_the_point(
    method: Method, sensitivities: Mapping[str, float | None], scale: Scale, point: float, means: Mapping[str, float]
) -> Iterator[tuple[str, Binding]]:
    """A cold junction's thermometer or a meter behind a divider reads something else, as the budget shows."""
    examples, size = leading_examples(method, scale.unit), max(abs(point), scale.size)
    for name, binding in _standards_readings(method, sensitivities):
        if name not in means or binding.elsewhere:
            continue
        # Beside a correction, a small reading is a comparator's difference.
        is_large = abs(examples[name]) >= 0.01 * size or (not examples[name] and abs(means[name]) >= 0.5 * size)
        others = [value for other, value in examples.items() if other != name and (value or not examples[name])]
        goes_with_them = not others or any(scale.is_near(examples[name], other) for other in others)
        item_was_there_too = any(scale.is_near(means[name], mean) for other, mean in means.items() if other != name)
        # An example far below the points, with the item's reading beside it, is no difference either.
        is_paired = bool(examples[name] and others and goes_with_them)
        if (binding.at or is_temperature(scale.unit) or is_large or is_paired) and (
            goes_with_them or item_was_there_too
        ):
            yield name, binding


def _check_converted(scale: Scale, point: float, row: RowUsed) -> None:
    if row.converted and same_kind(row.unit, scale.unit):
        name, value = row.converted[0], convert(row.converted[1], row.unit, scale.unit, point=True)
        if not scale.is_near(value, point):
            named = {"reading": scale.shown(value), "point": scale.shown(point)}
            raise InputError(f"readings.{name}.0", _away_from_the_point() % named)


def _away_from_the_point() -> str:
    return _(
        "The standard read %(reading)s, but this row is the point %(point)s. "
        "Correct the reading, or type the point at which you measured."
    )


def check_standard_at_point(
    method: Method,
    sensitivities: Mapping[str, float | None],
    scale: Scale,
    point: float,
    readings: Mapping[str, Sequence[str]],
    rows: Sequence[RowUsed] = (),
) -> None:
    """Refuses a result that would be labelled with a point at which the standard did not stand, or had no value."""
    for row in (row for row in rows if row.converted and row.converted[0] in method.bound_to("readings")):
        _check_converted(scale, point, row)
    if not any(_standards_readings(method, sensitivities)):
        return
    typed = readings_on_scale(method, scale.unit, readings)
    means = {name: fmean(values) for name, values in typed.items()}
    for name, binding in _readings_meant_for_the_point(method, sensitivities, scale, point, means):
        furthest = max(range(len(typed[name])), key=lambda index: abs(typed[name][index] - point))
        place = f"readings.{name}.{furthest}"
        named = {"reading": scale.shown(typed[name][furthest]), "point": scale.shown(point)}
        if not scale.is_near(means[name], point):
            raise InputError(place, _away_from_the_point() % named)
        slack = _BEYOND_THE_ENDS * scale.nearness(point)
        for row in rows:
            if row.slot == binding.slot and row.span and slack and same_kind(row.unit, scale.unit):
                low, high = (convert(end, row.unit, scale.unit, point=True) for end in row.span)
                if not low - slack <= means[name] <= high + slack:
                    cause = _("The standard read %(reading)s, but its calibration ends at %(end)s.")
                    raise InputError(place, cause % (named | {"end": scale.shown(low if means[name] < low else high)}))
