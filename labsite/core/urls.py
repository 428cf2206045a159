from django.contrib.auth.views import LogoutView
from django.urls import path
from rest_framework.routers import SimpleRouter

from labsite.core.access import public
from labsite.core.accounts import own_views
from labsite.core.accounts import views as users
from labsite.core.accounts.api import UserViewSet
from labsite.core.audit import views as audit
from labsite.core.audit.api import AuditViewSet
from labsite.core.imports import views as imports
from labsite.core.jobs import views as jobs
from labsite.core.jobs.api import JobViewSet
from labsite.core.lab import views as lab
from labsite.core.lab.api import LabViewSet
from labsite.core.languages import choosing

urlpatterns = [
    path("sign-in/", public(own_views.SignIn.as_view()), name="sign-in"),
    path("sign-out/", public(LogoutView.as_view()), name="sign-out"),
    path("language/", public(choosing.choose), name="language"),
    path("setup/<slug:key>/", public(own_views.Setup.as_view()), name="setup"),
    path("account/", own_views.account, name="account"),
    path("account/password/", own_views.OwnPassword.as_view(), name="account-password"),
    path("account/tokens/<int:pk>/revoke/", own_views.revoke_token, name="token-revoke"),
    path("users/", users.UserList.as_view(), name="users"),
    path("users/add/", users.UserEdit.as_view(), name="user-add"),
    path("users/<int:pk>/", users.UserDetail.as_view(), name="user"),
    path("users/<int:pk>/edit/", users.UserEdit.as_view(), name="user-edit"),
    path("users/<int:pk>/unlock/", users.unlock, name="user-unlock"),
    path("imports/", imports.index, name="imports"),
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
router.register("users", UserViewSet)

api_urlpatterns = [
    *router.urls,
    path("lab/", LabViewSet.as_view({"get": "retrieve", "patch": "partial_update"}), name="lab"),
]
