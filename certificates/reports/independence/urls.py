from django.urls import path

from certificates.reports.independence import api, views

urlpatterns = [path("independence/", views.independence, name="independence")]

api_urlpatterns = [
    path(f"independence/{end}", api.IndependenceViewSet.as_view({"get": form}), name=f"independence-{form}")
    for form, end in (("report", ""), ("pdf", "pdf/"), ("xlsx", "xlsx/"), ("csv", "csv/"))
]
