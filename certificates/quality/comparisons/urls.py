from django.urls import path
from rest_framework.routers import SimpleRouter

from certificates.quality.comparisons import api, views

POINT = "comparisons/points/<int:pk>"

urlpatterns = [
    path("comparisons/", views.ComparisonList.as_view(), name="comparisons"),
    path("comparisons/add/", views.ComparisonEdit.as_view(), name="comparison-add"),
    path("comparisons/<int:pk>/", views.ComparisonDetail.as_view(), name="comparison"),
    path("comparisons/<int:pk>/edit/", views.ComparisonEdit.as_view(), name="comparison-edit"),
    path("comparisons/<int:pk>/evaluate/", views.Evaluate.as_view(), name="comparison-evaluate"),
    path("comparisons/<int:pk>/discard/", views.Discard.as_view(), name="comparison-discard"),
    path("comparisons/<int:round>/add-point/", views.PointEdit.as_view(), name="comparison-point-add"),
    path(f"{POINT}/edit/", views.PointEdit.as_view(), name="comparison-point-edit"),
    path(f"{POINT}/remove/", views.PointRemove.as_view(), name="comparison-point-remove"),
    path(f"{POINT}/participants/", views.Participants.as_view(), name="comparison-participants"),
    path(f"{POINT}/chart/", views.chart, name="comparison-chart"),
]

router = SimpleRouter()
router.register("comparisons", api.ComparisonViewSet)
router.register("comparison-points", api.ComparisonPointViewSet)

api_urlpatterns = router.urls
