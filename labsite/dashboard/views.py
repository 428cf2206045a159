from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from labsite.core.access import signed_in_user
from labsite.dashboard.panels import PANELS

ROWS = 6


def dashboard(request: HttpRequest) -> HttpResponse:
    user, shown = signed_in_user(request), []
    for panel in PANELS:
        if user.holds(panel.roles):
            records = panel.records(user)
            rows = [(record, panel.remark(record)) for record in records[:ROWS]]
            shown.append({"panel": panel, "rows": rows, "total": records.count() if len(rows) == ROWS else len(rows)})
    return render(request, "labsite/dashboard.html", {"panels": shown})
