"""Questions that a budget raises only at other values: 0.01 % is plain on 1 V/V, but not on 200 V/V."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from budgets.engine.document.budget import StatedBudget
from budgets.engine.document.fields import place_of
from budgets.engine.document.questions.answers import Question
from budgets.engine.document.questions.asking import sizes_of, units_in
from budgets.engine.document.questions.ratio_sizes import WrittenSize, about_size
from budgets.engine.document.questions.ratio_units import coefficient_in
from labsite.metrology.rounding import with_unit
from labsite.metrology.translation import _

# A size that is asked about at any value is asked about at one of these.
EXTREMES = (Decimal(0), Decimal("1e30"))


@dataclass(frozen=True, slots=True)
class DoubtfulSize:
    written: WrittenSize
    units: Mapping[str, str]

    @property
    def name(self) -> str:
        return self.written.owner.name

    @property
    def place(self) -> str:
        return place_of(self.written.path)

    def question_at(self, numbers: Iterable[Decimal]) -> Question | None:
        """For the first of these values that raises one. They are in the input's own unit."""
        owner = self.written.owner
        for number in numbers:
            for question in about_size(replace(self.written, owner=replace(owner, number=number)), self.units):
                value = with_unit(f"{float(number):.10g}", owner.unit_text)
                where = _("Here %(name)s is %(value)s.") % {"name": owner.name, "value": value}
                return replace(question, text=f"{where} {question.text}")
        return None


def doubtful_sizes(budget: StatedBudget) -> list[DoubtfulSize]:
    """Those that raise a question at some value of their input. Most budgets have none."""
    owners = [each for each in budget.inputs.values() if each.unit.is_ratio or coefficient_in(each.unit_text)]
    units = units_in(budget.inputs, budget.tables, budget.fields) if owners else {}
    sizes = (DoubtfulSize(size, units) for owner in owners for size in sizes_of(owner))
    return [size for size in sizes if size.question_at(EXTREMES)]


def questions_over(budget: StatedBudget, columns: Mapping[str, Iterable[float]]) -> Iterator[Question]:
    """`columns` holds the values that some inputs run through."""
    for size in doubtful_sizes(budget):
        if question := size.question_at(Decimal(repr(float(x))) for x in columns.get(size.name, ())):
            yield question
