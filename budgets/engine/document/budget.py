"""A document, checked and resolved to plain numbers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

from budgets.engine.document import fields as read
from budgets.engine.document.components import Component, read_components
from budgets.engine.document.dependence import (
    Correlations,
    Variable,
    covariance_of,
    read_correlations,
    read_variables,
    stated_covariance,
)
from budgets.engine.document.fields import Fields
from budgets.engine.document.inputs import Input, check_lookalike_units, check_replaced, read_inputs
from budgets.engine.document.lookup_tables import read_tables
from budgets.engine.document.model import Result, bind_model, read_equations
from budgets.engine.document.options import Coverage, Simulation, read_coverage, read_simulation
from budgets.engine.document.questions.answers import Question
from budgets.engine.document.questions.asking import questions_about
from budgets.engine.document.sizes import SizeReader
from budgets.engine.equations.binding import Binder
from budgets.engine.equations.conditions import settle_ties
from budgets.engine.equations.formulas import Equation
from budgets.engine.equations.lookups import Table
from budgets.engine.equations.tape import Tape
from labsite.metrology import limits
from labsite.metrology.arrays import Array, Values
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import read_number
from labsite.metrology.translation import _

FORMAT = 1
_KEYS = ("format", "title", "description", "model", "results", "inputs")
_OPTIONAL_KEYS = ("tables", "correlations", "simultaneous", "joint", "coverage", "monte_carlo")


@dataclass(frozen=True, slots=True)
class Budget:
    inputs: list[Input]
    components: list[Component]
    variables: list[Variable]
    correlations: Correlations | None
    results: list[Result]
    tape: Tape
    floats: list[Values]  # every slot of the tape at the inputs' estimates
    coverage: Coverage
    simulation: Simulation | None
    warnings: list[str]
    power_from_input: bool
    meaning_from_input: bool = False  # what a temperature means depends on more than the temperatures' own values
    stated: "StatedBudget | None" = None

    def questions(self) -> list[Question]:
        """Looked for only on demand, since a calibration resolves its budget at every point."""
        stated = self.stated
        return questions_about(stated.inputs, stated.equations, stated.tables, stated.fields) if stated else []

    def warnings_with_questions(self) -> list[str]:
        return [*(each.text for each in self.questions()), *self.warnings]

    def covariance(self) -> Array:
        """Of the inputs, in coherent SI units."""
        own = covariance_of(self.variables, len(self.inputs))
        if self.correlations is None:
            return own
        return own + stated_covariance(self.correlations.slots, self.correlations.matrix, own)


@dataclass(frozen=True, slots=True)
class StatedBudget:
    """A document that is read once, and resolved for each set of values that is put into it."""

    inputs: Mapping[str, Input]
    equations: dict[str, Equation]
    coverage: Coverage
    simulation: Simulation | None
    fields: Fields  # as written
    tables: Mapping[str, Table] = field(default_factory=dict)

    def with_inputs(self, changed: Iterable[Input]) -> "StatedBudget":
        """Each was made from one of this document's inputs, and so has its slot."""
        return replace(self, inputs={**self.inputs, **{each.name: each for each in changed}})

    def reporting(self, result: str, unit: str = "") -> "StatedBudget":
        """Only this result, with no simulation, and in this unit if one is given."""
        wanted = dict(self.fields.get("results", {}).get(result) or {}) | ({"unit": unit} if unit else {})
        fields = {key: each for key, each in self.fields.items() if key != "monte_carlo"}
        if self.coverage.ellipses:
            fields["coverage"] = {key: each for key, each in fields["coverage"].items() if key != "ellipses"}
        coverage = replace(self.coverage, ellipses=())
        return replace(self, coverage=coverage, simulation=None, fields=fields | {"results": {result: wanted}})

    def resolve(self) -> Budget:
        """Sizes, the meaning of temperatures, the model's domain and correlations all depend on the values."""
        fields, warnings = self.fields, list[str]()
        inputs = list(self.inputs.values())
        for each in inputs:
            if not each.is_as_written:
                check_replaced(each)
        check_lookalike_units(inputs, warnings.append)
        sizes = SizeReader(inputs, warnings.append, self.tables)
        binder = Binder(sizes.tape, dict(sizes.operands), warnings.append, tables=self.tables)
        results = bind_model(self.equations, fields.get("results", {}), inputs, binder)
        components: list[Component] = []
        for each in inputs:
            components += read_components(each, sizes)
            read.check_count(len(components), each.place, min(limits.COMPONENTS, limits.CONTRIBUTIONS // len(results)))
        if sizes.tape.ties and not self.simulation:  # which is reported instead, where there is one
            settle_ties(sizes.tape, [(each.owner.slot, each.u) for each in components], warnings.append)
        variables = read_variables(components, sizes.inputs, fields.get("simultaneous", []), fields.get("joint", []))
        return Budget(
            inputs=inputs,
            components=components,
            variables=variables,
            correlations=read_correlations(fields.get("correlations", []), sizes.inputs, variables, warnings.append),
            results=results,
            tape=sizes.tape,
            floats=sizes.tape.floats(),
            coverage=self.coverage,
            simulation=self.simulation,
            warnings=warnings,
            power_from_input=binder.power_from_input or sizes.binder.power_from_input,
            meaning_from_input=binder.meaning_from_input,
            stated=self,
        )


def read_stated(document: object, numbers: Mapping[str, Decimal] | None = None) -> StatedBudget:
    """`numbers` replaces the values of some inputs, in their own units."""
    fields = read.read_fields(document, "", _KEYS + _OPTIONAL_KEYS)
    if read_number(fields.get("format", FORMAT), "format") != FORMAT:
        raise InputError("format", _("Only format %(format)s is read.") % {"format": FORMAT})
    read.optional_text(fields, "title", "")
    read.optional_text(fields, "description", "")
    inputs = read_inputs(fields.get("inputs", {}), numbers or {})
    equations, coverage = read_equations(fields.get("model"), inputs), read_coverage(fields.get("coverage", {}))
    simulation = None
    if "monte_carlo" in fields or coverage.method == "monte_carlo":
        results = read.read_named(fields.get("results", {}), "results", limits.RESULTS)
        simulation = read_simulation(fields.get("monte_carlo", {}), coverage, len(results) or 1)
    named = {each.name: each for each in inputs}
    tables = read_tables(fields.get("tables", {}), {*named, *(each.name for each in equations.values())})
    return StatedBudget(named, equations, coverage, simulation, fields, tables)


def read_budget(document: object, numbers: Mapping[str, Decimal] | None = None) -> Budget:
    return read_stated(document, numbers).resolve()
