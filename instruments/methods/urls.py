from django.urls import path
from rest_framework.routers import SimpleRouter

from instruments.methods import views
from instruments.methods.api import MethodViewSet

urlpatterns = [
    path("methods/", views.MethodList.as_view(), name="methods"),
    path("methods/library/", views.library_page, name="method-library"),
    path("methods/add/", views.MethodEdit.as_view(), name="method-add"),
    path("methods/<int:pk>/", views.MethodDetail.as_view(), name="method"),
    path("methods/<int:pk>/edit/", views.MethodEdit.as_view(), name="method-edit"),
    path("methods/<int:pk>/file/", views.method_file, name="method-file"),
    path("methods/<int:pk>/approve/", views.Approve.as_view(), name="method-approve"),
    path("methods/<int:pk>/new-edition/", views.NewEdition.as_view(), name="method-new-edition"),
    path("methods/<int:pk>/discard/", views.Discard.as_view(), name="method-discard"),
]

router = SimpleRouter()
router.register("methods", MethodViewSet, basename="method")
api_urlpatterns = router.urls
