from rest_framework.routers import SimpleRouter

from instruments.register import urls as register

urlpatterns = [
    *register.urlpatterns,
]

router = SimpleRouter()

api_urlpatterns = [
    *router.urls,
    *register.api_urlpatterns,
]
