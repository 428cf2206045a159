from django.urls import path

from certificates.quality.doubts import views
from certificates.quality.doubts.api import DoubtViewSet

urlpatterns = [
    path("calibrations/<int:pk>/accept/", views.AcceptForCalibration.as_view(), name="calibration-accept"),
    path("instruments/<int:pk>/accept/", views.AcceptForStandard.as_view(), name="instrument-accept"),
]

api_urlpatterns = [path("doubts/accept/", DoubtViewSet.as_view({"post": "accept"}), name="doubt-accept")]
