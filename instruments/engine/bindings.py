"""Where each input of a procedure's budget comes from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cached_property
from typing import Any

from budgets.engine.document.budget import StatedBudget, read_stated
from budgets.engine.document.inputs import Input, read_inputs
from budgets.engine.equations.formulas import names_in
from instruments.engine.cells import same_kind, shifts_zero
from labsite.metrology.errors import InputError, at, excerpt
from labsite.metrology.translation import _, gettext_noop

Document = Mapping[str, Any]

SOURCES = {
    "budget": gettext_noop("As in the budget"),
    "point": gettext_noop("The point's nominal value"),
    "readings": gettext_noop("Readings at each point"),
    "standard": gettext_noop("A standard's certificate"),
    "condition": gettext_noop("An ambient condition"),
    "section": gettext_noop("Typed once per table"),
}
# Only a method has tests, so a procedure's form does not offer this source.
FIGURE = "figure"
CONDITION_UNITS = {"temperature": "°C", "humidity": "%", "pressure": "hPa", "soak": "h"}
# The weight of each reading of a cycle in its drift-free difference, test minus reference (OIML R 111-1, C.4).
CYCLES = {"": (1.0,), "ABBA": (-0.5, 0.5, 0.5, -0.5), "ABA": (-0.5, 1.0, -0.5)}
# What a standard's coefficients give at a reading: the value, and its slope against the reading.
BY_COEFFICIENTS = ("converted", "slope")
CHOICES = {
    "source": (*SOURCES, FIGURE),
    "cycle": tuple(CYCLES),
    "condition": ("", *CONDITION_UNITS),
    "gives": ("value", "correction", *BY_COEFFICIENTS),
    "drift": ("", "cover", "correct"),
    "specification": ("", "alone", "added"),
}
MOST_REPEATS = 50
LONGEST_NEED = 200
# Marks the `source` of a component that the chain put into a budget.
CHAIN = "chain:"
# Marks a `source` that went into the standard's certificate; see instruments.engine.recurring_sources.
OF_STANDARD = "standard:"


@dataclass(frozen=True)
class Binding:
    source: str = "budget"
    # The input's resolution components take the item's resolution.
    resolution: bool = False
    # Someone was asked, and says that it is meant to stay as in the budget at every point.
    constant: bool = False

    count: int = 1
    cycle: str = ""
    unit: str = ""

    condition: str = ""

    slot: str = ""
    gives: str = "value"
    # The input whose value is looked up in the standard's table; empty for the point.
    at: str = ""
    # The positions of the budget's components that stand in for the certificate, and for the drift.
    certificate: tuple[int, ...] = ()
    drift: str = ""
    drift_replaces: tuple[int, ...] = ()
    # What the standard's table must be for, where that is not the work's own quantity and parameters.
    measurand: str = ""
    parameters: str = ""
    # The standard's reading is not meant to lie at the point, as with a cold junction's thermometer.
    elsewhere: bool = False
    # The maker's specification counts: "alone", with no correction applied, or "added" to the certificate's value.
    specification: str = ""

    # Over a method's tests: the input's value or readings, and the degrees of freedom of its Type A components.
    formula: str = ""
    dof: str = ""

    @property
    def cells(self) -> int:
        return self.count * len(CYCLES[self.cycle])


@dataclass(frozen=True)
class Method:
    document: Document
    result: str
    bindings: Mapping[str, Binding]

    @cached_property
    def inputs(self) -> dict[str, Input]:
        """With the budget's example figures."""
        return {each.name: each for each in read_inputs(self.document["inputs"], {})}

    @cached_property
    def budget(self) -> StatedBudget:
        return read_stated(self.document)

    def bound_to(self, source: str) -> dict[str, Binding]:
        return {name: binding for name, binding in self.bindings.items() if binding.source == source}

    @property
    def slots(self) -> list[str]:
        return list(dict.fromkeys(binding.slot for binding in self.bound_to("standard").values()))

    @property
    def needs_resolution(self) -> bool:
        return any(binding.resolution for binding in self.bindings.values())

    def takes_drift(self, slot: str) -> bool:
        return any(each.drift for each in self.bound_to("standard").values() if each.slot == slot)

    def takes_specification(self, slot: str) -> bool:
        return any(each.specification for each in self.bound_to("standard").values() if each.slot == slot)

    def unit_of(self, name: str) -> str:
        return self.inputs[name].unit_text

    def column_unit(self, name: str, section_unit: str) -> str:
        """Readings of the points' kind are typed in the points' unit, unless the procedure names another."""
        own = self.unit_of(name)
        follows = same_kind(section_unit, own) and not shifts_zero(section_unit, own)
        return self.bindings[name].unit or (section_unit if follows else own)


def components_of(entry: Mapping[str, Any]) -> list[dict[str, Any]]:
    return list(entry.get("uncertainty") or [])


def recurring_sources(given: Input) -> list[str]:
    sources = dict.fromkeys(each.source or "" for each in given.uncertainty)
    return [each for each in sources if each.startswith(OF_STANDARD)]


def keeps_readings(given: Input, binding: Binding) -> bool:
    """Whether a point's readings give the input a Type A component, and not only its value."""
    return binding.source == "readings" and (binding.count > 1 or "pooled_sd" in given.fields)


def cycle_differences(cycle: str, readings: Sequence[Decimal]) -> list[Decimal]:
    weights = CYCLES[cycle]
    return [
        sum((Decimal(weight) * readings[start + step] for step, weight in enumerate(weights)), Decimal(0))
        for start in range(0, len(readings), len(weights))
    ]


def _binding(stored: object) -> Binding:
    if not isinstance(stored, Mapping):
        raise InputError("", _("Expected keys such as “source”."))
    defaults = {field.name: field.default for field in fields(Binding)}
    given: dict[str, Any] = {key: tuple(value) if isinstance(value, list) else value for key, value in stored.items()}
    for key, value in given.items():
        if key not in defaults:
            raise InputError("", _("There is no key “%(key)s”.") % {"key": excerpt(key)})
        if type(value) is not type(defaults[key]) or value not in CHOICES.get(key, (value,)):
            raise InputError("", _("“%(value)s” is not a valid “%(key)s”.") % {"value": excerpt(value), "key": key})
    return Binding(**given)


def read_method(document: Document, result: str, stored: object) -> Method:
    """The bindings come out in the order of the budget's inputs."""
    if not isinstance(stored, Mapping):
        raise InputError("bindings", _("Expected the names of inputs."))
    bindings = {}
    for name, each in stored.items():
        with at(f"bindings.{name}"):
            if name not in document["inputs"]:
                raise InputError("", _("The budget has no input “%(name)s”.") % {"name": excerpt(name)})
            bindings[name] = _binding(each)
    return Method(document, result, {name: bindings[name] for name in document["inputs"] if name in bindings})


def _require_kind(unit: str, wanted: str) -> None:
    if not same_kind(unit, wanted):
        cause = _("The input is in “%(unit)s”, which cannot be converted from “%(wanted)s”.")
        raise InputError("", cause % {"unit": unit or "1", "wanted": wanted or "1"})


def _tied(document: Document) -> list[Sequence[str]]:
    """The groups of inputs whose correlation the budget states."""
    tied = [entry["between"] for entry in document.get("correlations") or ()]
    return tied + [entry["inputs"] for entry in document.get("joint") or ()]


def _check_conversion(method: Method, name: str, binding: Binding) -> None:
    if not binding.at:
        raise InputError("", _("Choose the reading that the standard's coefficients are to convert."))
    if binding.gives == "slope":
        if binding.certificate or binding.drift:
            raise InputError("", _("The slope of a standard's coefficients has no uncertainty and no drift."))
        return
    document, others = method.document, (each for other, each in method.bindings.items() if other != name)
    linked = [*_tied(document), *document.get("simultaneous", ())]
    if (
        any(binding.at in names_in(equation.formula) for equation in method.budget.equations.values())
        or any(binding.at in names for names in linked)
        or any((each.at, each.gives) == (binding.at, "converted") for each in others)
    ):
        cause = _(
            "The uncertainty of %(reading)s goes into this input by itself. "
            "Keep %(reading)s out of the model and its correlations, and convert it only once."
        )
        raise InputError("", cause % {"reading": binding.at})


def _check_standard(method: Method, name: str, binding: Binding) -> None:
    if not binding.slot.strip() or binding.slot != binding.slot.strip() or len(binding.slot) > 100:
        raise InputError("", _("Name the standard's slot, such as “Gauge blocks”."))
    if max(len(binding.measurand), len(binding.parameters)) > LONGEST_NEED:
        raise InputError("", _("Give a text of at most %(most)d characters.") % {"most": LONGEST_NEED})
    given, replaced = method.inputs[name], (*binding.certificate, *binding.drift_replaces)
    present, recurring = range(len(given.uncertainty)), recurring_sources(given)
    if any(type(each) is not int or each not in present for each in replaced) or len(set(replaced)) < len(replaced):
        raise InputError("", _("Each replaced component must be one of the input's own, named once."))
    if any(given.uncertainty[index].source in recurring for index in replaced):
        raise InputError("", _("A component that is split out of the standard's certificate must stay."))
    others = (method.inputs[other] for other in method.bound_to("standard") if other != name)
    if any(source in recurring for other in others for source in recurring_sources(other)):
        raise InputError("", _("A source that starts with “%(mark)s” belongs to one standard.") % {"mark": OF_STANDARD})
    if binding.drift_replaces and not binding.drift:
        raise InputError("", _("A component gives way to the drift estimate, but no estimate is asked for."))
    typed = ("readings", "condition", "section", FIGURE)
    if binding.at and method.bindings.get(binding.at, Binding()).source not in typed:
        raise InputError("", _("The standard can be looked up at the point, or at an input that is typed in."))
    if binding.elsewhere and not binding.at:
        raise InputError("", _("A standard that reads away from the point must be looked up at its own reading."))
    if binding.specification and binding.gives in BY_COEFFICIENTS:
        raise InputError("", _("A specification goes with a standard's value or correction, not with coefficients."))
    if binding.specification == "alone" and binding.drift:
        raise InputError("", _("The specification covers the drift of a standard that is not corrected."))
    if binding.gives in BY_COEFFICIENTS:
        _check_conversion(method, name, binding)
    elif binding.at and binding.gives != "correction":
        raise InputError("", _("At its own reading a standard gives a correction; add the reading in the model."))
    if any(name in names for names in _tied(method.document)):
        raise InputError("", _("The chain supplies a standard's correlations. Take this input out of the budget's."))


def _check_repeatability(given: Input, binding: Binding) -> None:
    if given.readings and binding.source not in ("budget", FIGURE) and not keeps_readings(given, binding):
        cause = _(
            "The budget takes this input's repeatability from its readings, which would be lost. "
            "Take two readings or more, or state it in the budget as a component."
        )
        raise InputError("", cause)


def _check_figure(given: Input, binding: Binding, has_tests: bool) -> None:
    if not has_tests:
        raise InputError("", _("Only a method has tests whose figures can feed a budget."))
    if binding.dof and {each.stated_as for each in given.uncertainty if each.type == "A"} != {"standard"}:
        raise InputError("", _("Degrees of freedom go to components of type A that state a standard uncertainty."))


def check_method(method: Method, unit: str, has_tests: bool = False) -> None:
    """`unit` is that of the points."""
    if method.budget.coverage.method == "monte_carlo":
        cause = _("The chain hands down components, which a Monte Carlo interval has not. Report another method.")
        raise InputError("revision", cause)
    sources = (c.source or "" for each in method.inputs.values() for c in each.uncertainty)
    if any(source.startswith(CHAIN) for source in sources):
        raise InputError(
            "revision", _("A source that starts with “%(mark)s” belongs to a past result.") % {"mark": CHAIN}
        )
    for name, binding in method.bindings.items():
        with at(f"bindings.{name}"):
            given, own = method.inputs[name], method.unit_of(name)
            if binding.resolution and not any(each.stated_as == "resolution" for each in given.uncertainty):
                raise InputError("", _("This input has no resolution component."))
            _check_repeatability(given, binding)
            if binding.source == "point":
                _require_kind(own, unit)
            elif binding.source == "condition":
                if not binding.condition:
                    raise InputError("", _("Choose the condition."))
                if given.mark == "difference":
                    raise InputError("", _("The ambient temperature is not a difference."))
                _require_kind(own, CONDITION_UNITS[binding.condition])
            elif binding.source == "readings":
                if not 1 <= binding.count <= MOST_REPEATS:
                    raise InputError("", _("Take 1 to %(most)d readings or cycles.") % {"most": MOST_REPEATS})
                _require_kind(own, binding.unit or own)
            elif binding.source == "standard":
                _check_standard(method, name, binding)
            elif binding.source == FIGURE:
                _check_figure(given, binding, has_tests)
    if not (method.bound_to("readings") or method.bound_to(FIGURE)):
        raise InputError("bindings", _("At least one input must come from readings."))
