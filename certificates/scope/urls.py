from django.urls import path
from rest_framework.routers import SimpleRouter

from budgets.scope.models import Capability, Scope, ScopeLine
from certificates.scope import api, line_views, tool_views, views
from certificates.scope.importing import ScopeImporter
from labsite.core.imports.api import import_route
from labsite.core.imports.views import import_page
from labsite.core.pages.registry import ROUTES

ROUTES.add(Scope, "scope")
ROUTES.add(ScopeLine, "scope-line")
ROUTES.add(Capability, "capability")

urlpatterns = [
    path("scope/", views.current, name="current-scope"),
    path("scope/flagged/", views.flagged_lines, name="scope-flagged"),
    path("scope/versions/", views.VersionList.as_view(), name="scopes"),
    path("scope/versions/start/", views.VersionStart.as_view(), name="scope-start"),
    path("scope/versions/<int:pk>/", views.VersionDetail.as_view(), name="scope"),
    path("scope/versions/<int:pk>/copy/", views.VersionStart.as_view(), name="scope-copy"),
    path("scope/versions/<int:pk>/edit/", views.VersionEdit.as_view(), name="scope-edit"),
    path("scope/versions/<int:pk>/approve/", views.VersionApprove.as_view(), name="scope-approve"),
    path("scope/versions/<int:pk>/discard/", views.VersionDiscard.as_view(), name="scope-discard"),
    path("scope/versions/<int:pk>/add-line/", line_views.LineAdd.as_view(), name="scope-line-add"),
    *(
        path(f"scope/versions/<int:pk>/{kind}/", views.download, {"kind": kind}, name=f"scope-{kind}")
        for kind in ("pdf", "xlsx", "csv")
    ),
    path("scope/lines/<int:pk>/", line_views.LineDetail.as_view(), name="scope-line"),
    path("scope/lines/<int:pk>/edit/", line_views.LineEdit.as_view(), name="scope-line-edit"),
    path("scope/lines/<int:pk>/device/", line_views.LineDevice.as_view(), name="scope-line-device"),
    path("scope/lines/<int:pk>/remove/", line_views.LineRemove.as_view(), name="scope-line-remove"),
    path("scope/lines/<int:pk>/suspend/", line_views.LineSuspend.as_view(), name="scope-line-suspend"),
    path("scope/capabilities/<int:pk>/", line_views.capability, name="capability"),
    path("scope/suspensions/<int:pk>/lift/", line_views.SuspensionLift.as_view(), name="suspension-lift"),
    path("scope/derive/", tool_views.choose_procedure, name="scope-derive"),
    path("scope/derive/<int:pk>/", tool_views.Derive.as_view(), name="scope-derive"),
    path("scope/derive/<int:pk>/adopt/", tool_views.Adopt.as_view(), name="scope-adopt"),
    path("job-check/", tool_views.job_check, name="job-check"),
    import_page(ScopeImporter),
]

router = SimpleRouter()
router.register("scopes", api.ScopeViewSet)
router.register("scope-lines", api.ScopeLineViewSet)
router.register("scope-suspensions", api.SuspensionViewSet)

api_urlpatterns = [*router.urls, import_route(ScopeImporter)]
