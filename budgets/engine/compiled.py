"""A budget that is checked once and then evaluated over arrays of points."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from budgets.engine.calculation import evaluate
from budgets.engine.document.budget import Budget, read_budget
from budgets.engine.document.components import Component
from budgets.engine.document.inputs import Input
from budgets.engine.document.model import Result
from budgets.engine.gum.dominance import has_fixed_shapes, shaped_factors
from budgets.engine.gum.propagation import combine
from budgets.engine.simulation.monte_carlo import Progress
from labsite.metrology import limits
from labsite.metrology.arrays import Array, Values
from labsite.metrology.distributions import coverage_factors
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.translation import _
from labsite.metrology.units import TEMPERATURE

_CELLS = 4_000_000  # slots and components times points, held at once
_CONVOLUTIONS = 500  # between two reports of progress


@dataclass(frozen=True, slots=True)
class Curve:
    """One result at every point, in its unit. Infinite degrees of freedom are `inf`."""

    unit: str
    value: Array
    u: Array
    dof: Array
    k: Array
    U: Array


@dataclass(frozen=True, slots=True)
class CompiledBudget:
    document: object
    budget: Budget

    def input(self, name: str) -> Input:
        for each in self.budget.inputs:
            if each.name == name:
                return each
        raise InputError("", _("“%(name)s” is not an input.") % {"name": excerpt(name)})

    def evaluate(
        self, points: Mapping[str, ArrayLike], *, first_order: bool = False, progress: Progress | None = None
    ) -> dict[str, Curve]:
        """`points` holds values of some inputs, each in its own unit; sizes that depend on them follow.

        The figures are those that `calculate` reports at each point. First order and the dominant terms run over
        whole arrays; the other methods go point by point, unless `first_order` sets them aside.
        """
        columns = self._columns(points)
        count = len(next(iter(columns.values())))
        method = "first_order" if first_order else self.budget.coverage.method
        shaped = method == "dominant" and has_fixed_shapes(self.budget)
        over_arrays = (shaped or method == "first_order") and self._keeps_its_structure()
        if over_arrays:
            self._check_meanings(columns)
        width = max(1, _CELLS // (len(self.budget.floats) + len(self.budget.components))) if over_arrays else 1
        width = min(width, _CONVOLUTIONS) if shaped else width
        figures = np.empty((len(self.budget.results), 5, count))
        with np.errstate(all="ignore"):
            for start in range(0, count, width):
                if progress:
                    progress(start / count)
                block = {name: column[start : start + width] for name, column in columns.items()}
                if over_arrays:
                    self._over_arrays(block, figures[:, :, start : start + width], shaped=shaped)
                else:
                    figures[:, :, start] = self._at_point(block, 0, first_order=first_order)
        results = zip(self.budget.results, figures, strict=True)
        return {result.name: Curve(result.unit_text, *rows) for result, rows in results}

    def _columns(self, points: Mapping[str, ArrayLike]) -> dict[str, Array]:
        try:
            arrays = [np.atleast_1d(np.asarray(each, np.float64)) for each in points.values()]
            arrays = list(np.broadcast_arrays(*arrays)) if len(arrays) > 1 else arrays
        except (TypeError, ValueError, OverflowError):
            arrays = []
        if not arrays or arrays[0].ndim != 1 or not 0 < len(arrays[0]) <= limits.POINTS:
            cause = _("Points are lists of 1 to %(limit)s numbers, all of one length.")
            raise InputError("", cause % {"limit": limits.POINTS})
        for name, array in zip(points, arrays, strict=True):
            if not abs(array).max() < 10.0**limits.DECIMAL_EXPONENT:
                raise InputError(self.input(name).place, _("Every point must be a finite number."))
        return {self.input(name).name: array for name, array in zip(points, arrays, strict=True)}

    def _keeps_its_structure(self) -> bool:
        """Whether the checks of units and correlations hold at any values."""
        shares = any(len(variable.members) > 1 for variable in self.budget.variables)
        return not self.budget.power_from_input and not (self.budget.correlations and shares)

    def _check_meanings(self, columns: dict[str, Array]) -> None:
        """What an unmarked temperature means, or % on a bare number, depends on the value."""
        bare = {each.owner.name for each in self.budget.components if each.size.needs_zero_or_one}
        for name, column in columns.items():
            if name in bare or self.budget.meaning_from_input or self.input(name).unit.dimension == TEMPERATURE:
                for index in {int(column.argmin()), int(column.argmax())}:
                    self._budget_at(columns, index)

    def _budget_at(self, columns: dict[str, Array], index: int) -> Budget:
        numbers = {name: Decimal(repr(float(column[index]))) for name, column in columns.items()}
        try:
            return read_budget(self.document, numbers)
        except InputError as error:
            raise self._located(error, columns, index) from None

    def _located(self, error: InputError, columns: dict[str, Array], index: int) -> InputError:
        values = (f"{name} = {each[index]:.10g} {self.input(name).unit_text}".strip() for name, each in columns.items())
        cause = _("At %(point)s: %(cause)s") % {"point": excerpt(", ".join(values), 200), "cause": error.cause}
        return InputError(error.place, cause)

    def _at_point(self, columns: dict[str, Array], index: int, *, first_order: bool) -> list[list[float]]:
        budget = self._budget_at(columns, index)
        if first_order:
            budget = replace(budget, coverage=replace(budget.coverage, method="first_order"))
        try:
            entries = evaluate(budget, monte_carlo=budget.coverage.method == "monte_carlo")["results"].values()
        except InputError as error:
            raise self._located(error, columns, index) from None
        return [[entry["value"], entry["u"], entry["dof"] or inf, entry["k"], entry["U"]] for entry in entries]

    def _over_arrays(self, columns: dict[str, Array], into: Array, *, shaped: bool) -> None:
        budget = self.budget
        moved = {self.input(name).slot: x * float(self.input(name).unit.factor) for name, x in columns.items()}
        values = budget.tape.run(budget.floats, moved)
        sizes = {each: each.u_at(values) if each.follows_inputs else each.u for each in budget.components}
        for result, rows in zip(budget.results, into, strict=True):
            self._propagate(result, values, sizes, rows, shaped=shaped)
        doubtful = ~np.isfinite(into[:, 0] + into[:, 4]).all(axis=0)
        for each in budget.components:
            if each.follows_inputs:
                doubtful |= each.is_impossible_at(values)
        # The careful path either names what is wrong there or, as at a corner in an exact input, gets past it.
        for index in np.flatnonzero(doubtful):
            into[:, :, index] = self._at_point(columns, int(index), first_order=not shaped)

    def _propagate(
        self, result: Result, values: list[Values], sizes: dict[Component, Values], rows: Array, *, shaped: bool
    ) -> None:
        budget, scale = self.budget, result.scale
        gradient = budget.tape.gradient(values, result.slot)
        signed = {each: gradient.get(each.owner.slot, 0.0) * u for each, u in sizes.items()}
        u, dof = combine(budget, gradient, signed)
        rows[0], rows[1], rows[2] = values[result.slot] * scale, u * scale, dof
        rows[3] = budget.coverage.k or coverage_factors(budget.coverage.probability, np.atleast_1d(dof))
        if shaped:
            rows[3] = shaped_factors(budget, signed, np.broadcast_to(u, len(rows[3])), rows[3])
        rows[4] = rows[3] * rows[1]


def compile_budget(document: object) -> CompiledBudget:
    """The document must not be changed afterwards."""
    with np.errstate(all="ignore"):
        return CompiledBudget(document, read_budget(document))
