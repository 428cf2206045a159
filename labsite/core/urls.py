from django.contrib.auth.views import LogoutView
from django.urls import path
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from labsite.core.access import public
from labsite.core.administration.accounts import own_views, signing_in, two_factor_views
from labsite.core.administration.accounts import views as users
from labsite.core.administration.accounts.api import TokenViewSet, UserViewSet
from labsite.core.administration.audit import views as audit
from labsite.core.administration.audit.api import AuditViewSet
from labsite.core.administration.lab import views as lab
from labsite.core.administration.lab.api import LabViewSet
from labsite.core.imports import views as imports
from labsite.core.imports.cell_views import read_cells
from labsite.core.jobs import views as jobs
from labsite.core.jobs.api import JobViewSet
from labsite.core.limits.rates import rate_limited
from labsite.core.pages import language

takes_password = rate_limited(posting="sign-in")
by_secret_link = rate_limited(reading="secret links", posting="sign-in")

urlpatterns = [
    path("sign-in/", public(takes_password(signing_in.SignIn.as_view())), name="sign-in"),
    path("sign-in/code/", public(takes_password(signing_in.sign_in_code)), name="sign-in-code"),
    path(
        "forgotten-password/",
        public(rate_limited(posting="reset")(signing_in.ForgottenPassword.as_view())),
        name="password-reset",
    ),
    path(
        "forgotten-password/<int:pk>/<slug:key>/",
        public(by_secret_link(signing_in.NewPassword.as_view())),
        name="password-reset-link",
    ),
    path("sign-out/", public(LogoutView.as_view()), name="sign-out"),
    path("language/", public(language.choose), name="language"),
    path("setup/<slug:key>/", public(by_secret_link(own_views.Setup.as_view())), name="setup"),
    path("account/", own_views.account, name="account"),
    path("account/password/", own_views.OwnPassword.as_view(), name="account-password"),
    path("account/two-factor/", two_factor_views.SwitchOn.as_view(), name="two-factor-on"),
    path("account/two-factor-off/", two_factor_views.SwitchOff.as_view(), name="two-factor-off"),
    path("account/recovery-codes/", two_factor_views.RenewRecoveryCodes.as_view(), name="recovery-codes"),
    path("account/tokens/<int:pk>/revoke/", own_views.revoke_token, name="token-revoke"),
    path("users/", users.UserList.as_view(), name="users"),
    path("users/add/", users.UserEdit.as_view(), name="user-add"),
    path("users/<int:pk>/", users.UserDetail.as_view(), name="user"),
    path("users/<int:pk>/edit/", users.UserEdit.as_view(), name="user-edit"),
    path("users/<int:pk>/unlock/", users.unlock, name="user-unlock"),
    path("users/<int:pk>/reset-two-factor/", two_factor_views.Reset.as_view(), name="user-reset-two-factor"),
    path("imports/", imports.index, name="imports"),
    path("imports/cells/", read_cells, name="read-cells"),
    path("lab/", lab.LabDetail.as_view(), name="lab"),
    path("lab/edit/", lab.LabEdit.as_view(), name="lab-edit"),
    path("audit/", audit.AuditList.as_view(), name="audit"),
    path("audit/check/", audit.check, name="audit-check"),
    path("audit/<int:pk>/", audit.entry, name="audit-entry"),
    path("jobs/<int:pk>/", jobs.page, name="job"),
    path("jobs/<int:pk>/progress/", jobs.progress, name="job-progress"),
    path("jobs/<int:pk>/cancel/", jobs.cancel, name="job-cancel"),
    path("jobs/<int:pk>/file/", jobs.file, name="job-file"),
]

router = SimpleRouter()
router.register("audit", AuditViewSet)
router.register("jobs", JobViewSet)
router.register("tokens", TokenViewSet)
router.register("users", UserViewSet)

api_urlpatterns = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    *router.urls,
    path("lab/", LabViewSet.as_view({"get": "retrieve", "patch": "partial_update"}), name="lab"),
]
