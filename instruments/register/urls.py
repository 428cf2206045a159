from django.urls import path
from rest_framework.routers import SimpleRouter

from instruments.register import api, lists, picker, views
from instruments.register import catalogue_views as catalogue
from instruments.register.checks import api as checks_api
from instruments.register.checks import views as checks
from instruments.register.specifications.api import SpecificationViewSet

urlpatterns = [
    path("customers/", lists.CustomerList.as_view(), name="customers"),
    path("customers/add/", catalogue.CustomerEdit.as_view(), name="customer-add"),
    path("customers/<int:pk>/", catalogue.CustomerDetail.as_view(), name="customer"),
    path("customers/<int:pk>/edit/", catalogue.CustomerEdit.as_view(), name="customer-edit"),
    path("types/", lists.TypeList.as_view(), name="instrument-types"),
    path("types/add/", catalogue.TypeEdit.as_view(), name="instrument-type-add"),
    path("types/<int:pk>/", catalogue.TypeDetail.as_view(), name="instrument-type"),
    path("types/<int:pk>/edit/", catalogue.TypeEdit.as_view(), name="instrument-type-edit"),
    path("types/<int:pk>/add-range/", catalogue.RangeAdd.as_view(), name="type-range-add"),
    path("types/ranges/<int:pk>/edit/", catalogue.RangeEdit.as_view(), name="type-range-edit"),
    path("types/ranges/<int:pk>/remove/", catalogue.RangeRemove.as_view(), name="type-range-remove"),
    path("standards/", lists.StandardList.as_view(), name="standards"),
    path("standards/add/", views.StandardAdd.as_view(), name="standard-add"),
    path("instruments/", lists.InstrumentList.as_view(), name="instruments"),
    path("instruments/add/", views.InstrumentEdit.as_view(), name="instrument-add"),
    path("instruments/suggestions/", picker.suggestions, name="instrument-suggestions"),
    path("instruments/<int:pk>/", views.InstrumentDetail.as_view(), name="instrument"),
    path("instruments/<int:pk>/edit/", views.InstrumentEdit.as_view(), name="instrument-edit"),
    path("instruments/<int:pk>/add-members/", views.MembersAdd.as_view(), name="members-add"),
    path("instruments/<int:pk>/add-event/", views.EventAdd.as_view(), name="event-add"),
    path("instruments/<int:pk>/attach/", views.AttachmentAdd.as_view(), name="attachment-add"),
    path("instruments/attachments/<int:pk>/", views.attachment_file, name="attachment"),
    path("instruments/attachments/<int:pk>/remove/", views.AttachmentRemove.as_view(), name="attachment-remove"),
    path("instruments/<int:pk>/add-check/", checks.CheckAdd.as_view(), name="check-add"),
    path("checks/", checks.CheckList.as_view(), name="checks"),
    path("checks/<int:pk>/", checks.CheckDetail.as_view(), name="check"),
    path("checks/<int:pk>/csv/", checks.readings_csv, name="check-csv"),
    path("checks/<int:pk>/edit/", checks.CheckEdit.as_view(), name="check-edit"),
    path("checks/<int:pk>/answer/", checks.SignalsAnswer.as_view(), name="check-answer"),
    path("checks/<int:pk>/add-reading/", checks.ReadingAdd.as_view(), name="check-reading-add"),
    path("checks/readings/<int:pk>/exclude/", checks.ReadingExclude.as_view(), name="check-reading-exclude"),
]

router = SimpleRouter()
router.register("customers", api.CustomerViewSet)
router.register("instrument-types", api.TypeViewSet)
router.register("type-ranges", api.TypeRangeViewSet)
router.register("specifications", SpecificationViewSet)
router.register("instruments", api.InstrumentViewSet)
router.register("instrument-events", api.EventViewSet)
router.register("attachments", api.AttachmentViewSet)
router.register("checks", checks_api.CheckViewSet)
router.register("check-readings", checks_api.CheckReadingViewSet)

api_urlpatterns = router.urls
