from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from budgets.documents import Document, as_typed
from budgets.editor.preview import preview_of
from budgets.editor.shape import fits_editor
from budgets.records.revisions import Revision
from budgets.starters.catalogue import GROUPS, STARTERS
from budgets.wording import DISTRIBUTIONS, METHODS
from labsite.core.access import allow
from labsite.core.roles import ENGINEERS


def _editor(request: HttpRequest, document: Document, **context: Any) -> HttpResponse:
    choices = {"methods": METHODS, "distributions": DISTRIBUTIONS}
    return render(
        request, "budgets/editor/editor.html", {"document": as_typed(document), "saved": {}} | choices | context
    )


@allow(ENGINEERS)
@require_GET
def add(request: HttpRequest) -> HttpResponse:
    if key := request.GET.get("template"):
        if key not in STARTERS:
            raise Http404
        credit = _("From a template. Source: %(source)s.") % {"source": STARTERS[key].source}
        return _editor(request, STARTERS[key].document() | {"description": credit}, from_template=True)
    return _editor(request, {"format": 1, "title": ""})


@allow(ENGINEERS)
@require_GET
def edit(request: HttpRequest, pk: int, as_copy: bool = False) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    if not (as_copy or revision.is_editable):
        messages.error(request, _("Only a draft can be edited."))
        return redirect(revision)
    if not fits_editor(revision.document):
        messages.warning(request, _("This document is not laid out as a budget, so it can only be edited as text."))
        return redirect("revision-text", pk)
    if as_copy:
        return _editor(request, revision.document | {"title": _("Copy of %(title)s") % {"title": revision.title}})
    saved = {"id": revision.pk, "version": revision.version, "page": revision.get_absolute_url()}
    return _editor(request, revision.document, revision=revision, saved=saved)


@allow(ENGINEERS)
@require_POST
def preview(request: HttpRequest) -> HttpResponse:
    # A multipart body has been read as a form by now, and is no document anyway.
    return JsonResponse(preview_of(b"" if request.content_type == "multipart/form-data" else request.body))


def starters(request: HttpRequest) -> HttpResponse:
    groups = [(name, [(starter, starter.document()) for starter in group]) for name, group in GROUPS.items()]
    return render(request, "budgets/starters.html", {"groups": groups})
