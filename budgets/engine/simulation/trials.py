"""One batch of Monte Carlo trials: draw the inputs, then run the model (JCGM 101, 7.3 and 7.4)."""

from collections.abc import Callable
from dataclasses import dataclass
from math import hypot

import numpy as np

from budgets.engine.document.budget import Budget
from budgets.engine.document.dependence import Correlations, Variable
from budgets.engine.gum.branches import on_nearest_branches
from budgets.engine.simulation.copula import Marginal, deviation_of, marginal_of, mixture_of, normal_factor
from budgets.engine.simulation.sampling import NORMAL, Sampler, Shape, shape_of
from labsite.metrology.arrays import Array, Values
from labsite.metrology.errors import InputError
from labsite.metrology.matrices import root
from labsite.metrology.translation import _

Parts = list[tuple[Shape, float]]


@dataclass(frozen=True, slots=True)
class _Joint:
    """Inputs drawn together from correlated normal variables."""

    slots: list[int]
    factor: Array
    dof: float | None = None  # of a multivariate t
    marginals: tuple[tuple[Marginal, float], ...] = ()  # or their own distributions, and sizes


def _shape(variable: Variable) -> Shape:
    first = variable.members[0]
    return shape_of(first.distribution, first.shape, first.dof)


def _sizes(variable: Variable) -> dict[int, float]:
    sizes: dict[int, float] = {}
    for member in variable.members:
        sizes[member.owner.slot] = sizes.get(member.owner.slot, 0.0) + member.u
    return {slot: size for slot, size in sizes.items() if size}


class Trials:
    """What to draw and compute, worked out once. Running it changes nothing here, so threads can share it."""

    def __init__(self, budget: Budget, checkpoint: Callable[[], None]) -> None:
        self.budget = budget
        self.outputs = [result.slot for result in budget.results]
        self.own: dict[int, Parts] = {}
        self.shared: list[tuple[Shape, dict[int, float]]] = []
        self.joints: list[_Joint] = []
        self._sort_variables(checkpoint)

        steps = on_nearest_branches(budget.tape.steps_to(self.outputs), budget.floats, self.outputs)
        needed = {*self.outputs, *(slot for step in steps for slot in step[2])}
        self.own = {slot: _merged(parts) for slot, parts in self.own.items() if slot in needed}
        moved = {*self.own, *(slot for _shape, sizes in self.shared for slot in sizes)}
        moved.update(slot for joint in self.joints for slot in joint.slots)
        self.steps = []
        for step in steps:
            if not moved.isdisjoint(step[2]):
                moved.add(step[0])
                self.steps.append(step)
        # An array is dropped, or written over, at its last use: that keeps a batch within the processor's cache.
        last = {slot: index for index, step in enumerate(self.steps) for slot in step[2] if slot in moved}
        self.spent: list[list[int]] = [[] for _step in self.steps]
        for slot in last.keys() - self.outputs:
            self.spent[last[slot]].append(slot)
        self.cost = len(self.steps) + len(budget.components) + sum(joint.factor.size for joint in self.joints) // 8

    def _sort_variables(self, checkpoint: Callable[[], None]) -> None:
        budget, stated = self.budget, self.budget.correlations
        variables = [variable for variable in budget.variables if _sizes(variable)]
        if stated and all(_shape(each) == NORMAL for each in variables if each in stated.replaced):
            slots = [int(slot) for slot in np.flatnonzero(stated.factor.any(axis=1))]
            self.joints.append(_Joint(slots, stated.factor[slots]))
            variables, stated = [each for each in variables if each not in stated.replaced], None
        for variable in variables:
            sizes = _sizes(variable)
            if variable.matrix is not None:
                scales = np.array([[member.u] for member in variable.members])
                dof = variable.dof if np.isfinite(variable.dof) else None
                self.joints.append(_Joint(variable.slots, root(variable.matrix) * scales, dof))
            elif len(sizes) > 1:
                self.shared.append((_shape(variable), sizes))
            else:
                slot, size = sizes.popitem()
                self.own.setdefault(slot, []).append((_shape(variable), size))
        if stated:
            self.joints.append(self._copula(stated, variables, checkpoint))

    def _copula(self, stated: Correlations, variables: list[Variable], checkpoint: Callable[[], None]) -> _Joint:
        """What an input shares with others is drawn elsewhere, so its own components carry all the correlation."""
        shared: dict[int, float] = {}
        for variable in variables:
            if variable.matrix is not None or len(_sizes(variable)) > 1:
                for slot, size in _sizes(variable).items():
                    shared[slot] = hypot(shared.get(slot, 0), size * deviation_of(_shape(variable)))
        rows = [row for row, slot in enumerate(stated.slots) if slot in self.own or slot in shared]
        slots = [stated.slots[row] for row in rows]
        names = [self.budget.inputs[slot].name for slot in slots]
        marginals, boosts = [], []
        for slot, name in zip(slots, names, strict=True):
            checkpoint()
            if slot not in self.own:
                cause = _("Monte Carlo cannot realise a correlation of %(name)s, which has only shared components.")
                raise InputError("correlations", cause % {"name": name})
            mixture, size = mixture_of(self.own.pop(slot))
            marginal = marginal_of(mixture)
            marginals.append((marginal, size))
            boosts.append(hypot(1, shared.get(slot, 0) / (size * marginal.deviation)))
        wanted = np.where(
            stated.matrix[np.ix_(rows, rows)], stated.matrix[np.ix_(rows, rows)] * np.outer(boosts, boosts), 0
        )
        factor = normal_factor(names, [marginal for marginal, _size in marginals], wanted)
        return _Joint(slots, factor, marginals=tuple(marginals))

    def run(self, sampler: Sampler, into: Array) -> None:
        """Fills a row for each result with its deviations from the estimate, in the result's unit."""
        floats = self.budget.floats
        values: list[Values] = list(floats)
        waiting = set(self.own)
        for slot, deviations in self._tied_deviations(sampler).items():
            if slot in waiting:
                waiting.remove(slot)
                deviations += self._own_deviations(slot, sampler)
            deviations += floats[slot]
            values[slot] = deviations

        def fetch(slot: int) -> Values:
            if slot in waiting:  # drawn as late as possible, so that few arrays are alive at once
                waiting.remove(slot)
                values[slot] = self._own_deviations(slot, sampler)
                if floats[slot]:
                    values[slot] += floats[slot]
            return values[slot]

        for (slot, operation, operands), spent in zip(self.steps, self.spent, strict=True):
            arguments = [fetch(each) for each in operands]
            values[slot] = operation.array(*arguments, out=values[spent[0]] if spent else None)
            for each in spent:
                values[each] = None
        for row, result in zip(into, self.budget.results, strict=True):
            np.subtract(fetch(result.slot), floats[result.slot], out=row)
            row *= result.scale

    def weighted_sum(self, sampler: Sampler, weights: dict[int, float]) -> Array:
        """Of the inputs' deviations, by their slots: a model that is linear."""
        tied, total = self._tied_deviations(sampler), np.zeros(sampler.count)
        for slot, weight in weights.items():
            if slot in tied:
                total += weight * tied[slot]
            if slot in self.own:
                total += weight * self._own_deviations(slot, sampler)
        return total

    def _own_deviations(self, slot: int, sampler: Sampler) -> Array:
        (shape, largest), *others = self.own[slot]
        total = sampler.draw(shape)
        for shape, size in others:
            draws = sampler.draw(shape)
            draws *= size / largest
            total += draws
        deviations = total.astype(np.float64)
        deviations *= largest
        return deviations

    def _tied_deviations(self, sampler: Sampler) -> dict[int, Array]:
        deviations: dict[int, Values] = {}
        for shape, sizes in self.shared:
            draws = sampler.draw(shape).astype(np.float64)
            for slot, size in sizes.items():
                deviations[slot] = deviations.get(slot, 0) + size * draws
        for joint in self.joints:
            # einsum, not BLAS, whose sums may depend on its own number of threads
            rows = np.einsum("ij,jk->ik", joint.factor, sampler.normals(joint.factor.shape[1]))
            if joint.dof is not None:
                rows *= sampler.student_scale(joint.dof)
            for index, (marginal, size) in enumerate(joint.marginals):
                rows[index] = size * marginal.transform(rows[index])
            for slot, row in zip(joint.slots, rows, strict=True):
                deviations[slot] = deviations.get(slot, 0) + row
        return deviations


def _merged(parts: Parts) -> Parts:
    """Largest first, and the normal parts as one."""
    normal = hypot(*(size for shape, size in parts if shape == NORMAL))
    merged = [part for part in parts if part[0] != NORMAL] + ([(NORMAL, normal)] if normal else [])
    return sorted(merged, key=lambda part: -abs(part[1]))
