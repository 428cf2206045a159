"""Tags that every template has without loading them."""

import re
from typing import Any

from django import template
from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.formats import localize
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from labsite.core.accounts.models import User
from labsite.core.languages.choices import languages

register = template.Library()
register.simple_tag(languages, name="language_choices")

# Each tone has a sign as well as a colour.
SIGNS = {"good": "✓", "bad": "✕", "warning": "!", "busy": "◔", "neutral": "○"}
TONES = {
    "good": "active approved closed completed done issued pass valid",
    "bad": "broken expired fail failed overdue quarantined withdrawn",
    "warning": "conditional_fail conditional_pass due_soon open replaced returned unknown",
    "busy": "in_review proposed queued running",
}
TONE_OF_STATUS = {name: tone for tone, names in TONES.items() for name in names.split()}


@register.simple_tag
def badge(state: str, label: object) -> str:
    """`state` is a tone, or a status that TONES knows."""
    tone = state if state in SIGNS else TONE_OF_STATUS.get(state, "neutral")
    return format_html('<span class="status {}"><span aria-hidden="true">{}</span> {}</span>', tone, SIGNS[tone], label)


@register.simple_tag
def status(record: Any) -> str:
    return badge(record.status, record.get_status_display())


@register.filter
def link(record: Any) -> str:
    if record is None or record == "":
        return "—"
    # Not every role may open a person's page.
    if isinstance(record, User) or not hasattr(record, "get_absolute_url"):
        return format_html("{}", record)
    return format_html('<a href="{}">{}</a>', record.get_absolute_url(), record)


@register.filter
def unbroken_date(cell: Any) -> Any:
    """A narrow column would otherwise break a date at its hyphens."""
    if re.fullmatch(r"\s*\d{4}-\d\d-\d\d\s*", str(cell)):
        return format_html('<span class="text-nowrap">{}</span>', localize(cell))
    return cell


@register.filter
def kind(record: models.Model) -> str:
    return str(capfirst(record._meta.verbose_name))


def _fact(record: Any, name: str) -> tuple[str, Any]:
    field, value = record._meta.get_field(name), getattr(record, name)
    if field.choices:
        value = getattr(record, f"get_{name}_display")()
    elif isinstance(value, bool):
        value = _("Yes") if value else _("No")
    elif field.is_relation and value is not None:
        value = link(value)
    return str(capfirst(field.verbose_name)), value


@register.inclusion_tag("core/facts.html")
def facts(record: models.Model, *names: str | list[str]) -> dict[str, Any]:
    """The named fields as labels and values, to be put inside <dl class="facts">. Empty ones are left out."""
    pairs = [_fact(record, name) for entry in names for name in ([entry] if isinstance(entry, str) else entry)]
    return {"pairs": [(label, value) for label, value in pairs if value not in (None, "")]}


@register.inclusion_tag("core/post_button.html", takes_context=True)
def post_button(
    context: Any, label: str, url_name: str, record: Any, style: str = "primary", confirm: str = ""
) -> dict[str, Any]:
    """A button for a ServiceButton. It sends the version on show, so nobody approves what they have not seen."""
    shown = {"label": label, "url_name": url_name, "record": record, "style": style, "confirm": confirm}
    return shown | {"csrf_token": context.get("csrf_token")}


@register.simple_tag
def start_page() -> str:
    return reverse(settings.LOGIN_REDIRECT_URL)
