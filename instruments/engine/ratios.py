"""A budget's questions about ratios, at the values that a procedure puts into it."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from budgets.engine.document.fields import place_of
from budgets.engine.document.inputs import read_input
from budgets.engine.document.other_values import DoubtfulSize, doubtful_sizes
from budgets.engine.document.questions.answers import Question
from budgets.engine.document.questions.asking import questions_about
from instruments.engine.bindings import Method
from instruments.engine.cells import read_cell, same_kind
from labsite.metrology.errors import InputError


@dataclass(frozen=True)
class RatioQuestions:
    """Leaves out the sizes that the procedure replaces, since no result rests on them."""

    method: Method
    # Those that the budget raises as it is written.
    of_budget: list[Question]
    # The sizes that raise none there, but may at a point.
    sizes: list[DoubtfulSize]

    def in_result(self, document: Mapping[str, Any]) -> Iterator[Question]:
        """`document` is a point's budget, written out."""
        for size in self.sizes:
            if question := size.question_at([read_input(size.name, 0, document["inputs"][size.name]).number]):
                yield question

    def at_points(self, points: Iterable[str], unit: str) -> Iterator[Question]:
        """Before there are readings, for the inputs that will lie at the point."""
        typed = list(points)
        for size in self.sizes:
            if self._follows_the_point(size.name, unit) and (
                question := size.question_at(_numbers(typed, unit, self.method.unit_of(size.name)))
            ):
                yield question

    def _follows_the_point(self, name: str, unit: str) -> bool:
        binding, given = self.method.bindings[name], self.method.inputs[name]
        is_read = binding.source == "readings" and not binding.cycle
        is_certified = binding.source == "standard" and binding.gives in ("value", "converted")
        is_near = bool(given.number) and (is_read or is_certified) and not binding.elsewhere
        return same_kind(given.unit_text, unit) and (binding.source == "point" or is_near)


def _numbers(points: list[str], unit: str, wanted: str) -> Iterator[Decimal]:
    for point in points:
        with suppress(InputError):  # refused where the point is evaluated
            yield read_cell("", point, unit, wanted, "point")


def _replaced_places(method: Method) -> set[str]:
    return {
        place_of(("inputs", name, "uncertainty", index, key))
        for name, binding in method.bindings.items()
        for index, each in enumerate(method.inputs[name].uncertainty)
        if index in binding.certificate or (binding.resolution and each.stated_as == "resolution")
        for key in (each.stated_as, "d")
    }


def ratio_questions(method: Method) -> RatioQuestions:
    try:
        budget = method.budget
        own = questions_about(budget.inputs, budget.equations, budget.tables, budget.fields)
        sizes = doubtful_sizes(budget)
    except InputError:  # an earlier engine may have approved what today's does not read
        return RatioQuestions(method, [], [])
    replaced = _replaced_places(method)
    settled = replaced | {each.place for each in own}
    moving = {name for name, binding in method.bindings.items() if binding.source != "budget"}
    return RatioQuestions(
        method,
        [each for each in own if each.place not in replaced],
        [each for each in sizes if each.name in moving and each.place not in settled],
    )
