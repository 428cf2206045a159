from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from labsite.core.access import signed_in_user
from labsite.core.counting import count_in_words, count_up_to
from labsite.core.roles import ADMINISTRATORS, LAB_STAFF
from labsite.dashboard.first_steps import first_steps
from labsite.dashboard.panels import PANELS

ROWS, COUNTED = 6, 100


def dashboard(request: HttpRequest) -> HttpResponse:
    user, shown = signed_in_user(request), []
    for panel in PANELS:
        if user.holds(panel.roles):
            records = panel.records(user)
            rows = [(record, panel.remark(record)) for record in records[:ROWS]]
            count = count_up_to(records, COUNTED) if len(rows) == ROWS else len(rows)
            shown.append({"panel": panel, "rows": rows, "total": count_in_words(count, COUNTED)})
    steps = first_steps() if user.holds(LAB_STAFF + ADMINISTRATORS) else []
    context = {
        "panels": [each for each in shown if each["rows"]],
        "clear": [each["panel"] for each in shown if not each["rows"]],
        "steps": [(step, user.holds(step.roles)) for step in steps],
    }
    return render(request, "labsite/dashboard.html", context)
