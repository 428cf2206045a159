"""A form field that picks one instrument by typing, since a <select> cannot hold a whole register."""

from collections.abc import Mapping
from typing import Any, Literal

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Case, Q, QuerySet, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from instruments.records.register import Instrument
from labsite.core.search import fold, search

SUGGESTIONS = 12
GROUPS = {"all": Q(), "items": Q(parent=None), "standards": Q(parent=None) & ~Q(level="")}


class Typed(str):
    """Text that was sent without choosing a suggestion."""


class InstrumentPicker(forms.TextInput):
    """Sends the chosen id under the field's name, and what was typed under `<name>_text`."""

    template_name = "instruments/register/picker.html"
    among = "all"

    class Media:
        css = {"all": ["instruments/picker.css"]}
        js = [forms.Script("instruments/picker.js", defer=True)]

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        return data.get(name) or Typed(data.get(f"{name}_text", "").strip()) or None

    def value_omitted_from_data(self, data: Mapping[str, Any], files: Any, name: str) -> bool:
        return name not in data and f"{name}_text" not in data

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        chosen = None
        if not isinstance(value, Typed) and str(value).isdecimal() and len(str(value)) < 19:
            chosen = Instrument.objects.filter(pk=value).first()
        text = value if isinstance(value, Typed) else chosen or ""
        return super().get_context(name, value, attrs) | {"chosen": chosen, "text": text, "among": self.among}


class InstrumentField(forms.ModelChoiceField[Instrument]):
    """Accepts what `queryset` holds; `among` narrows the suggestions. A whole asset number needs no suggestion."""

    widget = InstrumentPicker
    default_error_messages = {
        "invalid_choice": _("This instrument cannot be chosen here."),
        "not_found": _("No instrument has the asset number “%(text)s”. Type a part of it and choose from the list."),
    }

    def __init__(
        self, queryset: QuerySet[Instrument], *, among: Literal["all", "items", "standards"] = "all", **options: Any
    ) -> None:
        super().__init__(queryset, **options)
        self.widget.among = among

    def to_python(self, value: Any) -> Instrument | None:
        if isinstance(value, Typed):
            found = Instrument.objects.filter(asset_key=fold(value)).first()
            if found is None:
                raise ValidationError(self.error_messages["not_found"], "not_found", {"text": value[:60]})
            value = found.pk
        return super().to_python(value)


def suggestions(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("search", "")[:200].strip()
    group = Instrument.objects.filter(GROUPS.get(request.GET.get("among", ""), Q()))
    closeness = Case(When(asset_key=fold(text), then=0), When(asset_key__startswith=fold(text), then=1), default=2)
    found = list(search(group, text).order_by(closeness, "asset")[: SUGGESTIONS + 1])
    context = {"found": found[:SUGGESTIONS], "more": len(found) > SUGGESTIONS}
    return render(request, "instruments/register/suggestions.html", context)
