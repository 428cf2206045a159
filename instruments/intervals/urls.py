from django.urls import path
from rest_framework.routers import SimpleRouter

from instruments.intervals import api, lists, views
from instruments.intervals.tab import INTERVAL
from instruments.records.register import Instrument
from labsite.core.pages.details import TABS

TABS.add(Instrument, INTERVAL)

urlpatterns = [
    path("due/", lists.DueList.as_view(), name="due"),
    path("due/calendar/", views.calendar, name="calendar"),
    path("due/calendar/<slug:key>.ics", views.feed, name="calendar-feed"),
    path("due/reminders/", lists.ReminderList.as_view(), name="reminders"),
    path("due/proposals/", lists.ProposalList.as_view(), name="proposals"),
    path("due/proposals/<int:pk>/", views.ProposalDetail.as_view(), name="proposal"),
    path("due/proposals/<int:pk>/approve/", views.ProposalApprove.as_view(), name="proposal-approve"),
    path("due/proposals/<int:pk>/reject/", views.ProposalReject.as_view(), name="proposal-reject"),
    path("instruments/<int:pk>/propose/", views.ProposalAdd.as_view(), name="proposal-add"),
    path("instruments/<int:pk>/extend/", views.ExtensionAdd.as_view(), name="extension-add"),
    path("instruments/<int:pk>/log-use/", views.UsageAdd.as_view(), name="usage-add"),
    path("instruments/use/<int:pk>/remove/", views.UsageRemove.as_view(), name="usage-remove"),
]

router = SimpleRouter()
router.register("due", api.DueViewSet, basename="due")
router.register("extensions", api.ExtensionViewSet)
router.register("usage", api.UsageViewSet)
router.register("interval-proposals", api.ProposalViewSet)
router.register("reminders", api.ReminderViewSet)

api_urlpatterns = [
    *router.urls,
    path("instruments/<int:pk>/interval-review/", api.ReviewView.as_view(), name="instrument-interval-review"),
    path("calendar-feed/", api.CalendarView.as_view(), name="calendar-feed"),
]
