from django.urls import path
from rest_framework.routers import SimpleRouter

from budgets.calculations import views as calculations
from budgets.calculations.api import CalculationViewSet
from budgets.editor import views as editor
from budgets.exploring.api import AllowanceViewSet, SweepViewSet
from budgets.fits.api import FitViewSet
from budgets.fits.views import FitPage, FitToBudget
from budgets.importing.sheet import BudgetSheetImporter
from budgets.revisions import views as revisions
from budgets.revisions.api import BudgetViewSet, RevisionViewSet
from budgets.revisions.lists import BudgetList
from labsite.core.imports.api import import_route
from labsite.core.imports.views import import_page

REVISION = "budgets/revisions/<int:pk>"

urlpatterns = [
    path("budgets/", BudgetList.as_view(), name="budgets"),
    path("budgets/add/", editor.add, name="budget-add"),
    path("budgets/upload/", revisions.Upload.as_view(), name="budget-upload"),
    import_page(BudgetSheetImporter),
    path("budgets/templates/", editor.starters, name="budget-templates"),
    path("budgets/preview/", editor.preview, name="budget-preview"),
    path("budgets/<int:pk>/", revisions.BudgetDetail.as_view(), name="budget"),
    path(f"{REVISION}/", revisions.RevisionDetail.as_view(), name="revision"),
    path(f"{REVISION}/edit/", editor.edit, name="revision-edit"),
    path(f"{REVISION}/copy/", editor.edit, {"as_copy": True}, name="revision-copy"),
    path(f"{REVISION}/text/", revisions.Upload.as_view(), name="revision-text"),
    path(f"{REVISION}/submit/", revisions.Submit.as_view(), name="revision-submit"),
    path(f"{REVISION}/recall/", revisions.Recall.as_view(), name="revision-recall"),
    path(f"{REVISION}/approve/", revisions.Approve.as_view(), name="revision-approve"),
    path(f"{REVISION}/confirm/", revisions.ConfirmRatios.as_view(), name="revision-confirm"),
    path(f"{REVISION}/return/", revisions.Return.as_view(), name="revision-return"),
    path(f"{REVISION}/revise/", revisions.Revise.as_view(), name="revision-revise"),
    path(f"{REVISION}/discard/", revisions.Discard.as_view(), name="revision-discard"),
    path(f"{REVISION}/calculate/", calculations.Calculate.as_view(), name="revision-calculate"),
    path(f"{REVISION}/monte-carlo/", calculations.Calculate.as_view(monte_carlo=True), name="revision-monte-carlo"),
    *(
        path(f"{REVISION}/{kind}/", revisions.export, {"kind": kind}, f"revision-{kind}")
        for kind in ("pdf", "xlsx", "yaml")
    ),
    path("fit/", FitPage.as_view(), name="fit"),
    path("fit/budget/", FitToBudget.as_view(), name="fit-budget"),
    path("calculations/", calculations.CalculationList.as_view(), name="calculations"),
    path("calculations/<int:pk>/", calculations.CalculationDetail.as_view(), name="calculation"),
    path("calculations/<int:pk>/monte-carlo/", calculations.monte_carlo, name="calculation-monte-carlo"),
    path("calculations/<int:pk>/yaml/", calculations.document, name="calculation-yaml"),
    path("calculations/<int:pk>/repeat/", calculations.Repeat.as_view(), name="calculation-repeat"),
]

router = SimpleRouter()
router.register("budgets", BudgetViewSet)
router.register("revisions", RevisionViewSet)
router.register("calculations", CalculationViewSet)
router.register("sweeps", SweepViewSet, "sweep")
router.register("allowances", AllowanceViewSet, "allowance")
router.register("fits", FitViewSet, "fit")

api_urlpatterns = [*router.urls, import_route(BudgetSheetImporter)]
