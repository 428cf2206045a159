"""The Interval tab of an instrument's page."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import Sum
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from instruments.intervals.history import family_of
from instruments.intervals.models import Extension, Proposal
from instruments.intervals.review import Review
from instruments.records.register import Instrument
from labsite.core.documents.charts import plot_uri
from labsite.core.pages.details import Tab


def _context(request: HttpRequest, instrument: Instrument) -> dict[str, Any]:
    review = Review(instrument)
    advice = {method: review.advice(method) for method in Proposal.Method}
    charted = {method: each.plot for method, each in advice.items() if each.plot}
    chosen = next((method for method in charted if method == request.GET.get("method")), next(iter(charted), None))
    recent = instrument.usage.filter(on__gt=instrument.calibrated_on) if instrument.calibrated_on else instrument.usage
    return {
        "methods": advice.items(),
        "chosen": chosen,
        "image": plot_uri(charted[chosen]) if chosen else "",
        "family_size": family_of(instrument).count(),
        "proposals": instrument.proposals.select_related("decided_by").defer("plot"),
        "extensions": Extension.objects.filter(calibration__instrument=instrument).select_related("approved_by"),
        "hours_since": recent.aggregate(hours=Sum("hours"))["hours"],
        "page": Paginator(instrument.usage.select_related("recorded_by"), 8).get_page(request.GET.get("page")),
    }


INTERVAL = Tab(
    "interval",
    _("Interval"),
    "instruments/intervals/tab.html",
    _context,
    lambda each: not each.parent_id,
    before="attachments",
)
