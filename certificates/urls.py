from django.urls import URLPattern

from certificates.dcc.importer import CertificateImporter
from certificates.issuing import urls as issuing
from certificates.quality.casework import urls as casework
from certificates.quality.comparisons import urls as comparisons
from certificates.quality.doubts import urls as doubts
from certificates.quality.providers import urls as providers
from certificates.reports import urls as reports
from certificates.reports.independence import urls as independence
from certificates.scope import urls as scope
from labsite.core.imports.api import import_route
from labsite.core.imports.views import import_page
from labsite.core.pages.registry import PANELS

PANELS.add("lab actions", "certificates/setup/settings_button.html")
PANELS.add("ways to add a calibration", "certificates/import_button.html")
PANELS.add("calibration actions", "certificates/impact/assess_button.html")
PANELS.add("calibration results", "certificates/impact/prompt.html", "certificates/calibration_panel.html")
PANELS.add("chain on a day", "certificates/reports/instrument_buttons.html")

urlpatterns: list[URLPattern] = [
    *issuing.urlpatterns,
    *scope.urlpatterns,
    *casework.urlpatterns,
    *doubts.urlpatterns,
    *reports.urlpatterns,
    *independence.urlpatterns,
    *comparisons.urlpatterns,
    *providers.urlpatterns,
    import_page(CertificateImporter),
]

api_urlpatterns = [
    *issuing.api_urlpatterns,
    *scope.api_urlpatterns,
    *casework.api_urlpatterns,
    *doubts.api_urlpatterns,
    *reports.api_urlpatterns,
    *independence.api_urlpatterns,
    *comparisons.api_urlpatterns,
    *providers.api_urlpatterns,
    import_route(CertificateImporter),
]
