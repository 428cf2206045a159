from django.urls import path
from rest_framework.routers import SimpleRouter

from certificates.quality.casework import action_views, views
from certificates.quality.casework.api import CorrectiveActionViewSet, NonconformityViewSet
from certificates.quality.impact import views as impact
from certificates.quality.impact.api import ImpactViewSet

ONE = "nonconformities/<int:pk>"

urlpatterns = [
    path("calibrations/<int:pk>/impact/", impact.Assess.as_view(), name="impact"),
    path("nonconformities/", views.NonconformityList.as_view(), name="nonconformities"),
    path("nonconformities/add/", views.Open.as_view(), name="nonconformity-add"),
    path(f"{ONE}/", views.NonconformityDetail.as_view(), name="nonconformity"),
    path(f"{ONE}/edit/", views.Edit.as_view(), name="nonconformity-edit"),
    path(f"{ONE}/amend/", views.DraftAmendments.as_view(), name="nonconformity-amend"),
    path(f"{ONE}/actions/add/", action_views.Plan.as_view(), name="action-add"),
    path("corrective-actions/", action_views.ActionList.as_view(), name="actions"),
    path("corrective-actions/<int:pk>/edit/", action_views.Replan.as_view(), name="action-edit"),
    path("corrective-actions/<int:pk>/done/", action_views.Finish.as_view(), name="action-done"),
    path("corrective-actions/<int:pk>/check/", action_views.CheckEffect.as_view(), name="action-check"),
    path(f"{ONE}/decide/", views.Decide.as_view(), name="nonconformity-decide"),
    path(f"{ONE}/close/", views.Close.as_view(), name="nonconformity-close"),
    path(f"{ONE}/xlsx/", impact.spreadsheet, name="nonconformity-xlsx"),
    path(f"{ONE}/letters/<int:customer>/", impact.letter, name="nonconformity-letter"),
    path(f"{ONE}/notices/<int:customer>/", impact.RecordNotice.as_view(), name="nonconformity-notice"),
]

router = SimpleRouter()
router.register("nonconformities", NonconformityViewSet)
router.register("corrective-actions", CorrectiveActionViewSet)

api_urlpatterns = [
    path("calibrations/<int:pk>/impact/", ImpactViewSet.as_view({"get": "preview", "post": "start"}), name="impact"),
    *router.urls,
]
