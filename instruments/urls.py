from rest_framework.routers import SimpleRouter

from instruments.analysis import urls as analysis
from instruments.importing import urls as importing
from instruments.register import urls as register

urlpatterns = [
    *analysis.urlpatterns,
    *register.urlpatterns,
    *importing.urlpatterns,
]

router = SimpleRouter()

api_urlpatterns = [
    *analysis.api_urlpatterns,
    *router.urls,
    *register.api_urlpatterns,
    *importing.api_urlpatterns,
]
