from budgets.revisions.models import Budget, ReviewStep, Revision

__all__ = ["Budget", "ReviewStep", "Revision"]
