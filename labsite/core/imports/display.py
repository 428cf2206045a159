"""A preview laid out for people, on the page and in the terminal."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from labsite.core.files.refusals import shown
from labsite.core.imports.importer import Importer, Preview, Source
from labsite.core.imports.services import ignored_headers

SHOWN_ROWS = 50
SHOWN_PROBLEMS = 200


def labels(importer: Importer[Any]) -> dict[str, str]:
    named = {column.key: column.title for column in importer.columns} | dict(importer.derived)
    return {key: str(label) if len(str(label)) < 3 else str(capfirst(label)) for key, label in named.items()}


def as_text(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {as_text(inner)}" for key, inner in value.items() if as_text(inner))
    if isinstance(value, list | tuple):
        return "; ".join(map(as_text, value))
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def filled_keys(rows: Iterable[dict[str, Any]]) -> list[str]:
    filled: dict[str, bool] = {}
    for values in rows:
        for key, value in values.items():
            filled[key] = filled.get(key) or value not in ("", None)
    return [key for key, is_filled in filled.items() if is_filled]


def shown_keys(importer: Importer[Any], preview: Preview[Any]) -> list[str]:
    return [key for key in filled_keys(preview.values.values()) if key not in importer.unshown]


def page_context(importer: Importer[Any], preview: Preview[Any]) -> dict[str, Any]:
    named, keys = labels(importer), shown_keys(importer, preview)
    numeric = {column.key for column in importer.columns if column.kind in ("number", "quantity", "size")}
    refused = {problem.row for problem in preview.problems}
    rows = [
        {
            "number": row,
            "is_refused": row in refused,
            "skipped": preview.skipped.get(row),
            "cells": [(shown(as_text(values.get(key)), 200), key in numeric) for key in keys],
        }
        for row, values in islice(preview.values.items(), SHOWN_ROWS)
    ]
    return {
        "preview": preview,
        "source": importer.source,
        "headings": [(named.get(key, key), key in numeric) for key in keys],
        "rows": rows,
        "facts": [(named.get(key, key), as_text(value)) for key, value in preview.facts.items() if as_text(value)],
        "problems": preview.problems[:SHOWN_PROBLEMS],
        "new_count": len(preview.new_items()),
        "ignored": ignored_headers(preview),
        "answers": _answers(importer.source),
        **_column_choices(preview, named),
    }


def _answers(source: Source) -> list[str]:
    words = {
        ("dates", "dmy"): _("day first"),
        ("dates", "mdy"): _("month first"),
        ("dates", "ymd"): _("year first"),
        ("decimal", "comma"): _("decimal comma"),
        ("decimal", "point"): _("decimal point"),
        ("separator", "none"): _("one column"),
        ("separator", "comma"): _("commas between columns"),
    }
    return [words.get((key, answer), answer) for key, answer in source.answers.items()]


def _column_choices(preview: Preview[Any], named: dict[str, str]) -> dict[str, Any]:
    if not (table := preview.table):
        return {}
    width = max(len(row.cells) for row in (table.header, *table.rows))
    unnamed = _("Column %(number)d")
    return {
        "headers": [(at + 1, shown(table.header.cell(at)) or unnamed % {"number": at + 1}) for at in range(width)],
        "mapped": [(column, named[column.key], table.positions.get(column.key, -1) + 1) for column in table.columns],
    }
