from django.urls import path
from rest_framework.routers import SimpleRouter

from instruments.procedures import views
from instruments.procedures.api import ProcedureViewSet

urlpatterns = [
    path("procedures/", views.ProcedureList.as_view(), name="procedures"),
    path("procedures/add/", views.ProcedureEdit.as_view(), name="procedure-add"),
    path("procedures/<int:pk>/", views.ProcedureDetail.as_view(), name="procedure"),
    path("procedures/<int:pk>/edit/", views.ProcedureEdit.as_view(), name="procedure-edit"),
    path("procedures/<int:pk>/approve/", views.Approve.as_view(), name="procedure-approve"),
    path("procedures/<int:pk>/new-edition/", views.NewEdition.as_view(), name="procedure-new-edition"),
    path("procedures/<int:pk>/discard/", views.Discard.as_view(), name="procedure-discard"),
]

router = SimpleRouter()
router.register("procedures", ProcedureViewSet)
api_urlpatterns = router.urls
