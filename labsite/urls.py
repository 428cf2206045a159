from django.urls import include, path

import budgets.urls
import certificates.urls
import instruments.urls
import labsite.core.urls
import labsite.evidence.urls
from labsite.core.pages.registry import PANELS
from labsite.dashboard.views import dashboard
from labsite.search.api import SearchView
from labsite.search.views import site_search
from labsite.serving.health import healthz

PANELS.add("top bar", "labsite/search_box.html")
PANELS.add("trail check actions", "labsite/evidence/check_button.html")

APPS = [labsite.core.urls, budgets.urls, instruments.urls, certificates.urls, labsite.evidence.urls]

handler500 = "labsite.core.pages.errors.server_error"

api_urlpatterns = [
    path("search/", SearchView.as_view(), name="search"),
    *(pattern for app in APPS for pattern in app.api_urlpatterns),
]

urlpatterns = [
    path("", dashboard, name="dashboard"),
    path("search/", site_search, name="search"),
    path("healthz", healthz, name="healthz"),
    path("api/v1/", include((api_urlpatterns, "api"))),
    *(path("", include(app)) for app in APPS),
]
