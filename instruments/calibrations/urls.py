from django.urls import path
from rest_framework.routers import SimpleRouter

from instruments.calibrations import actions, views
from instruments.calibrations.api import CalibrationViewSet
from instruments.calibrations.lists import CalibrationList
from instruments.calibrations.queries.views import ConfirmFigures

urlpatterns = [
    path("calibrations/", CalibrationList.as_view(), name="calibrations"),
    path("calibrations/add/", actions.OwnAdd.as_view(), name="calibration-add"),
    path("calibrations/outside/", actions.OutsideAdd.as_view(), name="outside-certificate-add"),
    path("calibrations/<int:pk>/", views.CalibrationDetail.as_view(), name="calibration"),
    path("calibrations/<int:pk>/edit/", actions.DetailsEdit.as_view(), name="calibration-edit"),
    path("calibrations/<int:pk>/complete/", actions.Complete.as_view(), name="calibration-complete"),
    path("calibrations/<int:pk>/discard/", actions.Discard.as_view(), name="calibration-discard"),
    path("calibrations/<int:pk>/correct/", actions.Correct.as_view(), name="calibration-correct"),
    path("calibrations/<int:pk>/withdraw/", actions.Withdraw.as_view(), name="calibration-withdraw"),
    path("calibrations/<int:pk>/allow-validity/", actions.AllowValidity.as_view(), name="calibration-allow-validity"),
    path("calibrations/<int:pk>/confirm/", ConfirmFigures.as_view(), name="calibration-confirm"),
    path("calibrations/<int:pk>/file/", views.certificate_file, name="calibration-file"),
    path("calibrations/<int:pk>/chart/<int:position>/", views.chart, name="calibration-chart"),
    path("calibrations/<int:pk>/points/<int:point_pk>/", views.point_budget, name="calibration-point"),
]

router = SimpleRouter()
router.register("calibrations", CalibrationViewSet)
api_urlpatterns = router.urls
