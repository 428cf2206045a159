from django.urls import path
from rest_framework.routers import SimpleRouter

from certificates.reports import api, views

urlpatterns = [
    path("reports/", views.Reports.as_view(), name="reports"),
    path("reports/broken/", views.broken_panel, name="reports-broken"),
]

router = SimpleRouter()
router.register("reports", api.ReportViewSet, "report")

SUBJECTS = {"instrument": api.InstrumentTraceability, "certificate": api.CertificateTraceability}

api_urlpatterns = [
    *router.urls,
    *(
        path(f"{subject}s/<int:pk>/traceability/{end}", view.as_view({"get": form}), name=f"{subject}-trace-{form}")
        for subject, view in SUBJECTS.items()
        for form, end in (("chain", ""), ("pdf", "pdf/"), ("xlsx", "xlsx/"))
    ),
]
