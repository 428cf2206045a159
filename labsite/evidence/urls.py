from django.urls import path
from rest_framework.routers import SimpleRouter

from labsite.evidence import views
from labsite.evidence.api import EvidenceViewSet
from labsite.evidence.services import VALIDATION, VERIFICATION

urlpatterns = [
    path("evidence/", views.CheckList.as_view(), name="evidence"),
    path("evidence/validate/", views.start, {"kind": VALIDATION}, name="validate"),
    path("evidence/verify/", views.start, {"kind": VERIFICATION}, name="verify"),
    path("evidence/<int:pk>/", views.check, name="evidence-check"),
    path("evidence/<int:pk>/nonconformity/", views.OpenNonconformity.as_view(), name="evidence-nonconformity"),
]

router = SimpleRouter()
router.register("evidence", EvidenceViewSet, basename="evidence")
api_urlpatterns = router.urls
