from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from labsite.core.access import signed_in_user
from labsite.search.finding import MAX_LENGTH, find


def site_search(request: HttpRequest) -> HttpResponse:
    text, kind = request.GET.get("q", "").strip()[:MAX_LENGTH], request.GET.get("kind", "")
    groups = find(signed_in_user(request), text, kind)
    exact = [hit.record for group in groups for hit in group.hits if hit.exact]
    if len(exact) == 1 and not kind:
        return redirect(exact[0])
    return render(request, "labsite/search.html", {"sought": text, "groups": groups, "kind": kind})
