"""A document, checked and resolved to plain numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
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
from budgets.engine.document.inputs import Input, check_lookalike_units, read_inputs
from budgets.engine.document.model import Result, read_model
from budgets.engine.document.options import Coverage, Simulation, read_coverage, read_simulation
from budgets.engine.document.sizes import SizeReader
from budgets.engine.equations.binding import Binder
from budgets.engine.equations.tape import Tape
from labsite.metrology import limits
from labsite.metrology.arrays import Array, Values
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import read_number
from labsite.metrology.translation import _

FORMAT = 1
_KEYS = ("format", "title", "description", "model", "results", "inputs")
_OPTIONAL_KEYS = ("correlations", "simultaneous", "coverage", "monte_carlo")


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

    def covariance(self) -> Array:
        """Of the inputs, in coherent SI units."""
        own = covariance_of(self.variables, len(self.inputs))
        if self.correlations is None:
            return own
        return own + stated_covariance(self.correlations.slots, self.correlations.matrix, own)


def read_budget(document: object, numbers: Mapping[str, Decimal] | None = None) -> Budget:
    """`numbers` replaces the values of some inputs, in their own units."""
    fields = read.read_fields(document, "", _KEYS + _OPTIONAL_KEYS)
    if read_number(fields.get("format", FORMAT), "format") != FORMAT:
        raise InputError("format", _("Only format %(format)s is read.") % {"format": FORMAT})
    read.optional_text(fields, "title", "")
    read.optional_text(fields, "description", "")

    warnings: list[str] = []
    inputs = read_inputs(fields.get("inputs", {}), numbers or {})
    check_lookalike_units(inputs, warnings.append)
    sizes = SizeReader(inputs, warnings.append)
    binder = Binder(sizes.tape, dict(sizes.operands), warnings.append)
    results = read_model(fields, inputs, binder)
    components: list[Component] = []
    for each in inputs:
        components += read_components(each, sizes)
        read.check_count(len(components), each.place, min(limits.COMPONENTS, limits.CONTRIBUTIONS // len(results)))
    variables = read_variables(components, sizes.inputs, fields.get("simultaneous", []))
    correlations = read_correlations(fields.get("correlations", []), sizes.inputs, variables, warnings.append)

    coverage = read_coverage(fields.get("coverage", {}))
    simulation = None
    if "monte_carlo" in fields or coverage.method == "monte_carlo":
        simulation = read_simulation(fields.get("monte_carlo", {}), coverage, len(results))
    return Budget(
        inputs=inputs,
        components=components,
        variables=variables,
        correlations=correlations,
        results=results,
        tape=sizes.tape,
        floats=sizes.tape.floats(),
        coverage=coverage,
        simulation=simulation,
        warnings=warnings,
        power_from_input=binder.power_from_input or sizes.binder.power_from_input,
    )
