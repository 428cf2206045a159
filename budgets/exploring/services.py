"""Questions to a budget that are answered at once and leave no record."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.documents import BadDocument, Document, check_storable
from budgets.engine.document.budget import read_budget
from budgets.engine.sweep import Allowance, Sweep, allowance, sweep
from budgets.evaluation import refusing, time_keeper
from labsite.metrology.decimal_marks import check_together, unambiguous
from labsite.metrology.errors import InputError

MAX_POINTS = 1001
# Both questions evaluate the budget many times over.
MAX_TRIALS = 2_000_000


@contextmanager
def _refusing_at(fields: Collection[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.place in fields:
            raise ValidationError({error.place: error.cause}) from None
        raise BadDocument(error) from None


def _is_slow(document: Document) -> bool:
    check_storable(document)
    with refusing():
        budget = read_budget(document)
    if budget.coverage.method != "monte_carlo" or budget.simulation is None:
        return False
    return budget.simulation.trials is None or budget.simulation.trials * len(budget.results) > MAX_TRIALS


def sweep_range(
    document: Document,
    inputs: Sequence[str],
    start: str,
    stop: str,
    points: int = 51,
    logarithmic: bool = False,
    first_order: bool = False,
) -> Sweep:
    too_long = ValidationError(
        {"first_order": _("This takes too long. Sweep to first order, or with fewer points or trials.")}
    )
    if _is_slow(document) and not first_order:
        raise too_long
    with _refusing_at(("inputs", "start", "stop", "points")):
        check_together({"start": str(start), "stop": str(stop)})
        return sweep(
            document,
            inputs,
            start,
            stop,
            points,
            logarithmic=logarithmic,
            first_order=first_order,
            progress=time_keeper(too_long),
        )


def largest_allowed(
    document: Document, name: str, index: int | None, target: str, result: str | None = None
) -> Allowance:
    if _is_slow(document):
        message = _(
            "For a budget that reports Monte Carlo, this needs a fixed number of trials, %(limit)d at most in all."
        )
        raise ValidationError(message, params={"limit": MAX_TRIALS})
    with _refusing_at(("result", "component", "target")):
        return allowance(document, name, index, unambiguous(str(target), "target"), result)
