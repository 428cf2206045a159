"""The engine, called with the lab's settings."""

from dataclasses import dataclass
from importlib import import_module

from budgets.documents import BadDocument, Document, Result
from budgets.engine.errors import BudgetError
from labsite.core.models import LabSettings


@dataclass(frozen=True)
class Evaluation:
    result: Result
    engine_version: str
    rounding: str


def evaluate_fully(document: Document) -> Evaluation:
    engine, rounding = import_module("budgets.engine.calculation"), LabSettings.load().rounding
    try:
        return Evaluation(engine.calculate(document, rounding=rounding), engine.ENGINE_VERSION, rounding)
    except BudgetError as error:
        raise BadDocument(error) from None
