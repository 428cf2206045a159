from django.urls import path
from rest_framework.routers import SimpleRouter

from instruments.analysis import urls as analysis
from instruments.calibrations import urls as calibrations
from instruments.chain.api import DriftView
from instruments.conditions import urls as conditions
from instruments.importing import urls as importing
from instruments.intervals import urls as intervals
from instruments.methods import urls as methods
from instruments.procedures import urls as procedures
from instruments.register import urls as register
from labsite.core.pages.registry import PANELS

PANELS.add("revision facts", "instruments/procedures/used_in.html")

urlpatterns = [
    *analysis.urlpatterns,
    *calibrations.urlpatterns,
    *conditions.urlpatterns,
    *methods.urlpatterns,
    *procedures.urlpatterns,
    *register.urlpatterns,
    *intervals.urlpatterns,
    *importing.urlpatterns,
]

router = SimpleRouter()

api_urlpatterns = [
    *analysis.api_urlpatterns,
    *router.urls,
    path("instruments/<int:pk>/drift/", DriftView.as_view(), name="instrument-drift"),
    *calibrations.api_urlpatterns,
    *conditions.api_urlpatterns,
    *methods.api_urlpatterns,
    *procedures.api_urlpatterns,
    *register.api_urlpatterns,
    *intervals.api_urlpatterns,
    *importing.api_urlpatterns,
]
