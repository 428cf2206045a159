import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views import defaults

from labsite.core.outages import may_have_saved, outage_behind


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it handles the error. The pages get no request, so they need no database."""
    if (cause := outage_behind(sys.exception())) is None:
        return defaults.server_error(request)
    saved = may_have_saved.get()
    effect = _("Your change may have been saved: look before you repeat it.") if saved else _("Nothing was saved.")
    headers = {"Retry-After": "30", "Cache-Control": "no-store"}
    if request.path.startswith("/api/") or request.content_type == "application/json":
        return JsonResponse({"detail": f"{cause} {effect}"}, status=503, headers=headers)
    return HttpResponse(render_to_string("503.html", {"cause": cause, "effect": effect}), status=503, headers=headers)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    cause = _("This form was opened before you last signed in. Go back, copy what you typed and reload the page.")
    return render(request, "403.html", {"exception": cause}, status=403)
