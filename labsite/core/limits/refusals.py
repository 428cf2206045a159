from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string


def refusal(request: HttpRequest, status: int, cause: str) -> HttpResponse:
    """Needs no session, no database and nothing of the request's body."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": cause}, status=status)
    return HttpResponse(render_to_string("core/refused.html", {"cause": cause}), status=status)
