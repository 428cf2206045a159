from budgets.records.calculations import Calculation
from budgets.records.revisions import Budget, RatioConfirmation, ReviewStep, Revision
from budgets.scope.models import Capability, Lifting, Scope, ScopeLine, Suspension

__all__ = [
    "Budget",
    "Calculation",
    "Capability",
    "Lifting",
    "RatioConfirmation",
    "ReviewStep",
    "Revision",
    "Scope",
    "ScopeLine",
    "Suspension",
]
