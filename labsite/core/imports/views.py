from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path, reverse

from labsite.core.access import signed_in_user
from labsite.core.documents.sheets import to_xlsx
from labsite.core.files.storage import XLSX, download
from labsite.core.imports.display import labels, page_context
from labsite.core.imports.forms import SourceForm
from labsite.core.imports.importer import Importer, Source
from labsite.core.imports.services import ChangedPreview, fingerprint, outcome, preview_import, run_import
from labsite.core.pages.editing import ServiceView
from labsite.core.pages.registry import Registry

IMPORTS = Registry[type[Importer[Any]]]()


class ImportPage(ServiceView):
    importer_class: type[Importer[Any]] = Importer

    def get(self, request: HttpRequest) -> HttpResponse:
        kind = self.importer_class
        if "blank" in request.GET:
            named = labels(kind(Source("")))
            header = [named[column.key] for column in kind.columns]
            return download(to_xlsx({str(kind.title): [header]}), f"{kind.key}.xlsx", XLSX)
        return self.show(SourceForm(self.user), kind.options_form(initial=request.GET.dict()), {})

    def post(self, request: HttpRequest) -> HttpResponse:
        form = SourceForm(self.user, request.POST, request.FILES)
        options = self.importer_class.options_form(request.POST, request.FILES)
        source = form.source() if form.is_valid() else None
        if not options.is_valid() or source is None:
            return self.show(form, options, {})
        importer, preview = self.importer_class(source, options.cleaned_data), None
        if "import" in request.POST:
            try:
                preview = run_import(self.user, importer, request.POST["import"])
            except ChangedPreview:
                importer = self.importer_class(source, options.cleaned_data)
        if preview and preview.is_ready:
            messages.success(request, outcome(preview))
            return redirect(preview.url or "imports")
        has_changed = "import" in request.POST and preview is None
        preview = preview or preview_import(importer)
        context = page_context(importer, preview) | {"seen": fingerprint(preview), "has_changed": has_changed}
        return self.show(form, options, context)

    def show(self, form: SourceForm, options: Any, context: dict[str, Any]) -> HttpResponse:
        if self.importer_class.file_kinds:
            form["file"].help_text = self.importer_class.file_kinds
        context |= {"importer": _about(self.importer_class), "form": form, "options": options}
        return render(self.request, "core/imports/import.html", context)


def _about(kind: type[Importer[Any]]) -> dict[str, Any]:
    named = labels(kind(Source("")))
    return {
        "title": kind.title,
        "introduction": kind.introduction,
        "url": reverse(f"import-{kind.key}"),
        "roles": ", ".join(str(role.label) for role in kind.roles),
        "columns": [(named[column.key], column.required, column.names.split("|")) for column in kind.columns],
    }


def import_page(kind: type[Importer[Any]]) -> URLPattern:
    """Also lists the import on the index page."""
    IMPORTS.add("index", kind)
    view = ImportPage.as_view(importer_class=kind)
    view.roles = kind.roles  # type: ignore[attr-defined]
    return path(f"imports/{kind.key}/", view, name=f"import-{kind.key}")


def index(request: HttpRequest) -> HttpResponse:
    user = signed_in_user(request)
    kinds = sorted(IMPORTS.at("index"), key=lambda kind: kind.turn)
    importers = [_about(kind) | {"is_open": user.holds(kind.roles)} for kind in kinds]
    return render(request, "core/imports/index.html", {"importers": importers})
