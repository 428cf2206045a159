"""How a higher app, or a higher folder, adds to the pages of a lower one, which may not name it.

Each registers in its `urls.py`, so that nothing is loaded for a page until the routes are.
"""

from typing import Any, Generic, TypeVar

from django.template import Library
from django.urls import get_resolver, reverse
from django.utils.html import format_html_join

Entry = TypeVar("Entry")

register = Library()


class Registry(Generic[Entry]):
    """Entries by their place, in the order in which they were added."""

    def __init__(self) -> None:
        self._entries: dict[object, list[Entry]] = {}

    def add(self, place: object, *entries: Entry) -> None:
        self._entries.setdefault(place, []).extend(entries)

    def at(self, place: object) -> list[Entry]:
        # A job or a command may ask before anything else has loaded the routes.
        _ = get_resolver().url_patterns
        return list(self._entries.get(place, ()))


# Templates, by the name in `{% panels "name" %}`. They are rendered with the context of that page.
PANELS = Registry[str]()
# Names of routes, for a record whose page, or whose action, belongs to a higher app.
ROUTES = Registry[str]()


def registered_url(place: object, pk: int | None) -> str:
    (route,) = ROUTES.at(place)
    return reverse(route, args=[pk])


@register.simple_tag(takes_context=True)
def panels(context: Any, place: str) -> str:
    """Includes the templates that higher apps have registered for this place."""
    templates = map(context.template.engine.get_template, PANELS.at(place))
    with context.push():
        return format_html_join("", "{}", ([each.render(context)] for each in templates))
