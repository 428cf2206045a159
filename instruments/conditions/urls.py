from django.urls import path

from instruments.conditions import views
from instruments.conditions.api import ConditionsViewSet

BASE = "calibrations/<int:pk>/conditions/"

urlpatterns = [
    path(BASE, views.NameInstruments.as_view(), name="calibration-conditions"),
    path(f"{BASE}log/", views.ReadLog.as_view(), name="calibration-log"),
    path(f"{BASE}<slug:condition>/file/", views.logger_file, name="calibration-log-file"),
]

api_urlpatterns = [
    path(
        BASE, ConditionsViewSet.as_view({"get": "sources", "patch": "name_instruments"}), name="calibration-conditions"
    ),
    path(f"{BASE}log/", ConditionsViewSet.as_view({"post": "log"}), name="calibration-log"),
    path(f"{BASE}<slug:condition>/file/", ConditionsViewSet.as_view({"get": "file"}), name="calibration-log-file"),
]
