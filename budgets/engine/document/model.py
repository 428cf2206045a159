"""A budget's equations, and the results that are reported from them."""

from dataclasses import dataclass

from budgets.engine.document import fields as read
from budgets.engine.document.hand_conversions import check_conversions
from budgets.engine.document.inputs import Input, read_mark
from budgets.engine.equations import levels, temperature_results
from budgets.engine.equations.binding import Binder
from budgets.engine.equations.formulas import Equation, Name, calls_in, names_in, parse_equation
from budgets.engine.equations.operands import Operand, real, spoken
from budgets.engine.equations.temperatures import NOT_THERMAL, Thermal
from labsite.metrology import limits
from labsite.metrology.errors import InputError, at
from labsite.metrology.translation import _
from labsite.metrology.units import TEMPERATURE, THERMAL_AXIS, Unit, coherent_unit, describe, parse_unit


@dataclass(frozen=True, slots=True)
class Result:
    name: str
    place: str  # of its equation
    slot: int  # a temperature there counts from the zero of `unit`
    unit_text: str
    unit: Unit

    @property
    def scale(self) -> float:
        """From coherent SI units to its own."""
        return float(1 / self.unit.factor)


def bind_model(equations: dict[str, Equation], reported: object, inputs: list[Input], binder: Binder) -> list[Result]:
    """The equations are keyed by their places. `reported` is the document's `results`."""
    defined = [equation.name for equation in equations.values()]
    wanted = read.read_named(reported, "results", limits.RESULTS) or {defined[-1]: None}
    for name in wanted:
        if name not in defined:
            raise InputError(f"results.{name}", _("No equation of the model gives “%(name)s”.") % {"name": name})
    results = {}
    for index, (place, equation) in enumerate(equations.items()):
        with at(place):
            operand = _bind(equation, binder, defined[index:])
        if equation.name in wanted:
            results[equation.name], operand = _report(equation, place, operand, wanted[equation.name], binder)
        binder.names[equation.name] = operand
    ordered = [results[name] for name in wanted]
    check_conversions(list(equations.values()), inputs, ordered, binder.warn)
    return ordered


def read_equations(value: object, inputs: list[Input]) -> dict[str, Equation]:
    if not value:
        raise InputError("model", _("The model is missing. Give an equation such as y = a + b."))
    if isinstance(value, str):
        texts = {"model": value}
    else:
        texts = {f"model[{index}]": text for index, text in enumerate(read.read_list(value, "model", limits.EQUATIONS))}
    taken = {each.name for each in inputs}
    equations, length = {}, 0
    for place, typed in texts.items():
        text = read.read_text(typed, place, limits.FORMULA_LENGTH)
        if (length := length + len(text)) > limits.FORMULA_LENGTH:
            raise InputError(
                place, _("The model is longer than %(limit)s characters.") % {"limit": limits.FORMULA_LENGTH}
            )
        with at(place):
            equation = equations[place] = parse_equation(text)
        if equation.name in taken:
            cause = _("“%(name)s” is already the name of an input or of an earlier result.")
            raise InputError(place, cause % {"name": equation.name})
        taken.add(equation.name)
    return equations


def _bind(equation: Equation, binder: Binder, still_to_come: list[str]) -> Operand:
    try:
        operand = binder.bind_equation(equation)
    except InputError:
        for name in names_in(equation.formula):
            if name in still_to_come and not (name == equation.name and "solve" in calls_in(equation.formula)):
                cause = _("“%(name)s” is used before its equation. An equation may use only earlier results.")
                raise InputError("", cause % {"name": name}) from None
        raise
    if operand.dimension == TEMPERATURE:
        return operand.meaning(binder.settled(operand))
    is_settled = operand.dimension[THERMAL_AXIS] or operand.thermal is NOT_THERMAL
    return operand if is_settled else operand.meaning(Thermal(vanishing=operand.thermal.vanishing))


def _report(equation: Equation, place: str, operand: Operand, entry: object, binder: Binder) -> tuple[Result, Operand]:
    """The result, and how later equations see it."""
    name, own_place = equation.name, f"results.{equation.name}"
    fields = read.read_fields({} if entry is None else entry, own_place, ("unit", "temperature", "description"))
    read.optional_text(fields, "description", own_place)
    with at(place):
        binder.finished(real(operand, Name(name)))
        if operand.thermal.vanishing:
            raise InputError("", operand.thermal.vanishing)
    own_unit = operand.level.symbol if operand.level else coherent_unit(operand.dimension)
    unit_text = read.optional_text(fields, "unit", own_place) or own_unit
    with at(f"{own_place}.unit"):
        unit = parse_unit(unit_text)
        reported = levels.in_unit(binder.tape, operand, unit, name) if operand.level or unit.level else operand
    if unit.dimension != reported.dimension:
        cause = _("%(name)s comes out as %(found)s (from %(inputs)s), which cannot be converted to %(unit)s.")
        details = {"found": describe(operand.dimension), "inputs": spoken(equation.formula)}
        raise InputError(f"{own_place}.unit", cause % {"name": name, "unit": unit_text, **details})
    mark, slot = read_mark(fields, own_place, unit), reported.slot
    if unit.dimension == TEMPERATURE:
        with at(own_place):
            slot = binder.shifted(slot, temperature_results.offset_to(name, operand.thermal, unit, mark, binder.warn))
        operand = operand.meaning(temperature_results.as_marked(name, operand.thermal, unit, mark))
    return Result(name, place, slot, unit_text, unit), operand
