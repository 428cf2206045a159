from django.urls import path
from rest_framework.routers import SimpleRouter

from certificates.quality.providers import api, views

urlpatterns = [
    path("providers/", views.ProviderList.as_view(), name="providers"),
    path("providers/add/", views.ProviderEdit.as_view(), name="provider-add"),
    path("providers/<int:pk>/", views.ProviderDetail.as_view(), name="provider"),
    path("providers/<int:pk>/edit/", views.ProviderEdit.as_view(), name="provider-edit"),
    path("providers/<int:pk>/evaluate/<int:scheme>/", views.Evaluate.as_view(), name="provider-evaluate"),
    path("providers/criteria/", views.SchemeList.as_view(), name="rating-schemes"),
    path("providers/criteria/add/", views.SchemeEdit.as_view(), name="rating-scheme-add"),
    path("providers/criteria/<int:pk>/", views.SchemeDetail.as_view(), name="rating-scheme"),
    path("providers/criteria/<int:pk>/edit/", views.SchemeEdit.as_view(), name="rating-scheme-edit"),
]

router = SimpleRouter()
router.register("providers", api.ProviderViewSet)
router.register("provider-criteria", api.RatingSchemeViewSet)

api_urlpatterns = router.urls
