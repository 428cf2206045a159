from django.urls import URLPattern

from certificates.dcc.importer import CertificateImporter
from certificates.doubts import urls as doubts
from certificates.issuing import urls as issuing
from certificates.oversight import urls as oversight
from certificates.quality.comparisons import urls as comparisons
from certificates.quality.nonconformities import urls as nonconformities
from certificates.quality.providers import urls as providers
from certificates.reports import urls as reports
from certificates.scope import urls as scope
from labsite.core.imports.api import import_route
from labsite.core.imports.views import import_page

urlpatterns: list[URLPattern] = [
    *issuing.urlpatterns,
    *scope.urlpatterns,
    *nonconformities.urlpatterns,
    *doubts.urlpatterns,
    *reports.urlpatterns,
    *oversight.urlpatterns,
    *comparisons.urlpatterns,
    *providers.urlpatterns,
    import_page(CertificateImporter),
]

api_urlpatterns = [
    *issuing.api_urlpatterns,
    *scope.api_urlpatterns,
    *nonconformities.api_urlpatterns,
    *doubts.api_urlpatterns,
    *reports.api_urlpatterns,
    *oversight.api_urlpatterns,
    *comparisons.api_urlpatterns,
    *providers.api_urlpatterns,
    import_route(CertificateImporter),
]
