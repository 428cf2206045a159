from django.urls import path

from certificates.quality.doubts import views
from certificates.quality.doubts.api import DoubtViewSet
from labsite.core.pages.registry import ROUTES

ROUTES.add("accept for a calibration", "calibration-accept")
ROUTES.add("accept for a standard", "instrument-accept")

urlpatterns = [
    path("calibrations/<int:pk>/accept/", views.AcceptForCalibration.as_view(), name="calibration-accept"),
    path("instruments/<int:pk>/accept/", views.AcceptForStandard.as_view(), name="instrument-accept"),
]

api_urlpatterns = [path("doubts/accept/", DoubtViewSet.as_view({"post": "accept"}), name="doubt-accept")]
