from django.urls import path
from rest_framework.routers import SimpleRouter

from instruments.analysis import anova_views, calibration_api, series_api, series_views, tabs, views
from instruments.analysis.tool_api import tool_route
from instruments.analysis.tools import TOOLS
from instruments.analysis.tools.anova import AnovaTool
from instruments.records.calibrations import Calibration
from labsite.core.pages.details import TABS

TABS.add(Calibration, tabs.CONFORMITY_TAB, tabs.RANGE_TAB)

PAGES = {tool: anova_views.AnovaPage if tool is AnovaTool else views.ToolPage for tool in TOOLS}

urlpatterns = [
    path("analysis/", views.index, name="analysis"),
    *(path(f"analysis/{one.key}/", PAGES[one].as_view(tool=one), name=f"analysis-{one.key}") for one in TOOLS),
    path("analysis/kept/", series_views.SeriesList.as_view(), name="kept-series"),
    path("analysis/kept/<int:pk>/", series_views.SeriesDetail.as_view(), name="series"),
    path("analysis/kept/<int:pk>/edit/", series_views.SeriesEdit.as_view(), name="series-edit"),
    path("analysis/kept/<int:pk>/exclude/", series_views.Exclude.as_view(), name="series-exclude"),
    path("analysis/kept/<int:pk>/restore/", series_views.Restore.as_view(), name="series-restore"),
    path("calibrations/sections/<int:pk>/state-range/", tabs.ChooseStatement.as_view(), name="state-range"),
]

router = SimpleRouter()
router.register("series", series_api.SeriesViewSet)
router.register("range-statements", calibration_api.RangeStatementViewSet)

api_urlpatterns = [
    *router.urls,
    *(path(f"analysis/{one.key}/", tool_route(one), name=f"analysis-{one.key}") for one in TOOLS),
    path("analysis/anova/budget/", anova_views.IntoBudget.as_view(), name="analysis-anova-budget"),
    path("sections/<int:pk>/range/", calibration_api.section_range, name="section-range"),
    path("calibrations/<int:pk>/conformity/", calibration_api.calibration_conformity, name="calibration-conformity"),
]
