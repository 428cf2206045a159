from django.urls import path
from rest_framework.routers import SimpleRouter

from certificates.issuing import views
from certificates.issuing.api import CertificateViewSet
from certificates.issuing.batch import batch
from certificates.issuing.lists import CertificateList
from certificates.issuing.setup import api as setup_api
from certificates.issuing.setup import numbers
from certificates.issuing.setup import views as setup
from certificates.issuing.verification import verification

urlpatterns = [
    path("certificates/", CertificateList.as_view(), name="certificates"),
    path("certificates/waiting/", batch, name="certificate-batch"),
    path("certificates/prepare/<int:pk>/", views.Prepare.as_view(), name="certificate-prepare"),
    path("certificates/<int:pk>/", views.CertificateDetail.as_view(), name="certificate"),
    path("certificates/<int:pk>/pdf/", views.pdf, name="certificate-pdf"),
    path("certificates/<int:pk>/dcc/", views.dcc, name="certificate-dcc"),
    path("certificates/<int:pk>/edit/", views.DraftEdit.as_view(), name="certificate-edit"),
    path("certificates/<int:pk>/discard/", views.Discard.as_view(), name="certificate-discard"),
    path("certificates/<int:pk>/issue/", views.Issue.as_view(), name="certificate-issue"),
    path("certificates/<int:pk>/amend/", views.Amend.as_view(), name="certificate-amend"),
    path("certificates/<int:pk>/withdraw/", views.Withdraw.as_view(), name="certificate-withdraw"),
    path("certificates/settings/", setup.SettingsDetail.as_view(), name="certificate-settings"),
    path("certificates/settings/edit/", setup.SettingsEdit.as_view(), name="certificate-settings-edit"),
    path("certificates/settings/last-number/", numbers.StateLastNumber.as_view(), name="certificate-last-number"),
    path("certificates/settings/key/", setup.KeyUpload.as_view(), name="signing-key"),
    path("certificates/settings/key/reset/", setup.KeyReset.as_view(), name="signing-key-reset"),
    path("certificates/settings/logo.png", setup.picture, {"name": "logo"}, name="certificate-logo"),
    path("certificates/settings/mark.png", setup.picture, {"name": "mark"}, name="certificate-mark"),
    path("certificates/authorisations/", setup.AuthorisationList.as_view(), name="authorisations"),
    path("certificates/authorisations/add/", setup.AuthorisationEdit.as_view(), name="authorisation-add"),
    path("certificates/authorisations/<int:pk>/", setup.AuthorisationDetail.as_view(), name="authorisation"),
    path("certificates/authorisations/<int:pk>/edit/", setup.AuthorisationEdit.as_view(), name="authorisation-edit"),
    path("verify/<slug:key>/", verification, name="verification"),
]

router = SimpleRouter()
router.register("certificates", CertificateViewSet)
router.register("authorisations", setup_api.AuthorisationViewSet)

api_urlpatterns = [
    *router.urls,
    path(
        "certificate-settings/",
        setup_api.CertificateSettingsViewSet.as_view({"get": "retrieve", "patch": "partial_update"}),
        name="certificate-settings",
    ),
    path(
        "certificate-numbers/",
        numbers.NumbersViewSet.as_view({"get": "retrieve", "post": "state"}),
        name="certificate-numbers",
    ),
    path(
        "signing-key/",
        setup_api.SigningKeyViewSet.as_view({"get": "retrieve", "post": "upload", "delete": "destroy"}),
        name="signing-key",
    ),
]
