"""The engine, called with the lab's settings and refusing as a service does."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from budgets.documents import BadDocument, Document, Result, check_storable, digest_of, needs_monte_carlo
from budgets.engine.calculation import ENGINE_VERSION, calculate, check_document
from budgets.engine.document.budget import read_budget
from budgets.engine.document.questions.answers import Question
from budgets.engine.simulation.monte_carlo import Progress
from budgets.records.calculations import Calculation
from labsite.core.jobs.models import JobStatus
from labsite.core.models import LabSettings
from labsite.metrology.errors import InputError

# How much Monte Carlo a request may run itself. More belongs to a worker.
TRIALS_IN_A_REQUEST = 10_000_000
SECONDS_IN_A_REQUEST = 15


@dataclass(frozen=True)
class Evaluation:
    result: Result
    engine_version: str
    rounding: str


@contextmanager
def refusing(document: Document | None = None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise BadDocument(error, document) from None


def time_keeper(too_long: Exception) -> Progress:
    """A report of progress that stops the engine once a request has waited long enough."""
    deadline = time.monotonic() + SECONDS_IN_A_REQUEST

    def report(fraction: float) -> None:
        if fraction < 1 and time.monotonic() > deadline:
            raise too_long

    return report


def check_evaluable(document: Document) -> None:
    check_storable(document)
    with refusing(document):
        check_document(document)


def open_questions(document: Document) -> list[Question]:
    """What the document may not mean as it is read. One that has a fault is not asked yet."""
    try:
        with np.errstate(all="ignore"):
            return read_budget(document).questions()
    except InputError:
        return []


def evaluate_at_once(document: Document) -> Result | None:
    """Without Monte Carlo. None for a sound budget that has no other result, as where the model has a corner."""
    with refusing(document):
        try:
            return calculate(document, monte_carlo=False, rounding=LabSettings.load().rounding)
        except InputError:
            if not needs_monte_carlo(document):
                raise
            check_document(document)
            return None


def calculations_of(document: Document) -> QuerySet[Calculation]:
    """Those that would be no different if they were made now, latest first."""
    rounding = LabSettings.load().rounding
    return Calculation.objects.filter(digest=digest_of(document), engine_version=ENGINE_VERSION, rounding=rounding)


def evaluate_fully(document: Document) -> Evaluation:
    """With Monte Carlo where the document asks for it. A finished calculation is taken as it is."""
    check_evaluable(document)
    if done := calculations_of(document).filter(status=JobStatus.DONE).first():
        return Evaluation(done.result, done.engine_version, done.rounding)
    too_long = ValidationError(_("This Monte Carlo run is long. Calculate the budget first, then try again."))
    budget = read_budget(document)
    if budget.simulation and (budget.simulation.trials or 0) * len(budget.results) > TRIALS_IN_A_REQUEST:
        raise too_long
    rounding = LabSettings.load().rounding
    with refusing():
        result = calculate(document, progress=time_keeper(too_long), rounding=rounding)
    return Evaluation(result, ENGINE_VERSION, rounding)
