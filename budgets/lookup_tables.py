"""A document's tables as they were typed, for its page and its PDF."""

from dataclasses import dataclass
from itertools import zip_longest

from django.utils.translation import gettext as _

from budgets.documents import Document, part


@dataclass(frozen=True)
class LookupTable:
    name: str
    title: str
    rows: list[tuple[str, str]]


def lookup_tables(document: Document) -> list[LookupTable]:
    """A draft's table may be unfinished."""
    tables, found = part(document, "tables"), []
    for name in tables:
        entry = part(tables, name)
        x, y = [map(str, entry[key]) if isinstance(entry.get(key), list) else () for key in ("x", "y")]
        is_stepped = entry.get("between") == "step"
        title = _("Table %(name)s, in steps") if is_stepped else _("Table %(name)s, linear between its rows")
        found.append(LookupTable(name, title % {"name": name}, list(zip_longest(x, y, fillvalue=""))))
    return found
