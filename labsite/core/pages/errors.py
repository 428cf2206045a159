from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    cause = _("This form was opened before you last signed in. Go back, copy what you typed and reload the page.")
    return render(request, "403.html", {"exception": cause}, status=403)
