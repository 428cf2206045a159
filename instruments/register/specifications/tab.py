"""The tab of a type that shows its specification as a data sheet does, with a column for each interval."""

from typing import Any

from django.http import HttpRequest

from instruments.records.register import InstrumentType
from instruments.records.specifications import Specification


def _sheet(edition: Specification) -> dict[str, Any]:
    headings = {line.period: line.interval for line in sorted(edition.read.lines, key=lambda line: line.period.length)}
    rows: dict[object, tuple[dict[str, str], dict[object, str]]] = {}
    for typed, line in zip(edition.lines, edition.read.lines, strict=True):
        rows.setdefault(line.cell, (typed, {}))[1][line.period] = line.limit
    cells = [(typed, [limits.get(period, "—") for period in headings]) for typed, limits in rows.values()]
    return {"intervals": list(headings.values()), "rows": cells}


def specification_tab(request: HttpRequest, record: InstrumentType) -> dict[str, Any]:
    editions = list(record.specifications.select_related("by").order_by("-id"))
    if not editions:
        return {}
    shown = next((each for each in editions if str(each.edition) == request.GET.get("edition")), editions[0])
    return {"editions": editions, "shown": shown, **_sheet(shown)}
