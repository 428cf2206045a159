from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from labsite.core.access import public
from labsite.core.jobs.broker import broker_answers
from labsite.core.models import Job


def _database_answers() -> bool:
    try:
        Job.objects.exists()
    except Error:
        return False
    return True


@public
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    parts = {"database": _database_answers(), "broker": broker_answers()}
    well = all(parts.values())
    words = {name: "ok" if answers else "down" for name, answers in {"status": well, **parts}.items()}
    return JsonResponse(words, status=200 if well else 503)
