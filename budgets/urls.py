from django.urls import URLPattern
from rest_framework.routers import SimpleRouter

urlpatterns: list[URLPattern] = []

router = SimpleRouter()

api_urlpatterns = router.urls
