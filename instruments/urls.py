from rest_framework.routers import SimpleRouter

from instruments.importing import urls as importing
from instruments.register import urls as register

urlpatterns = [
    *register.urlpatterns,
    *importing.urlpatterns,
]

router = SimpleRouter()

api_urlpatterns = [
    *router.urls,
    *register.api_urlpatterns,
    *importing.api_urlpatterns,
]
