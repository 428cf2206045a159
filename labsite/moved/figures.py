"""The ways of printing a number that `labsite.metrology.figures` has replaced, each with its own output."""

from decimal import Decimal

from budgets.engine.gum.first_order import FirstOrder
from labsite.metrology.figures import PLAIN, figure, per_cent, to_uncertainty
from labsite.metrology.rounding import Number


def budget_figure(number: float | None, unit: str = "") -> str:
    return "–" if number is None else figure(number, unit, 3, "en")


def budget_per_cent(probability: float) -> str:
    return f"{100 * probability:.{4 if probability < 0.9999 else 10}g} %"


def budget_to_uncertainty(number: float, u: float) -> str:
    return to_uncertainty(number, u, language="en")


def finding_figure(number: float, found: FirstOrder) -> str:
    return figure(number, found.result.unit_text, 3, PLAIN)


def analysis_figure(number: Number | None, unit: str = "", digits: int = 4) -> str:
    return figure(number, unit, digits, PLAIN)


def analysis_per_cent(probability: float) -> str:
    if 1e-5 <= probability <= 0.9999:
        return figure(100 * probability, "%", 4 if probability > 0.1 else 3, PLAIN)
    return per_cent(float(probability > 0.5), language=PLAIN)


def certificate_per_cent(probability: str) -> str:
    return per_cent(Decimal(probability), "", PLAIN)
