"""ODS (OpenDocument 1.3, part 3, 9.1). Repeated rows and cells are counted, not expanded, while they are empty."""

import io
import re
from collections.abc import Iterator
from datetime import datetime
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from labsite.core.files.cells import Lines, Sheets, cell_text
from labsite.core.files.grid import LONGEST_CELL, check_size

OFFICE, STYLE, TABLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
Events = Iterator[tuple[str, Element]]


def ods_sheets(markup: bytes) -> Sheets:
    events: Events = iterparse(io.BytesIO(markup), ("start", "end"))
    hidden = set()
    for event, element in events:
        if event == "end" and element.tag == f"{STYLE}style":
            if any(inner.get(f"{TABLE}display") == "false" for inner in element):
                hidden.add(element.get(f"{STYLE}name"))
        elif event == "start" and element.tag == f"{TABLE}table" and element.get(f"{TABLE}style-name") not in hidden:
            yield element.get(f"{TABLE}name", ""), _lines(events, element)


def _lines(events: Events, table: Element) -> Lines:
    number = 1
    for event, element in events:
        if element is table:
            return
        if event == "end" and element.tag == f"{TABLE}table-row":
            repeats = int(element.get(f"{TABLE}number-rows-repeated", 1))
            if cells := _cells(element):
                check_size(repeats, 0, 0)
                yield from ((number + index, cells) for index in range(repeats))
            number += repeats
            element.clear()


def _cells(row: Element) -> list[str]:
    cells: list[str] = []
    width = 0
    for cell in row:
        repeats = int(cell.get(f"{TABLE}number-columns-repeated", 1))
        if text := _value(cell):
            check_size(0, max(width, 0) + repeats, 0)
            cells += [""] * (width - len(cells)) + [text] * repeats
        width += repeats
    return cells


def _value(cell: Element) -> str:
    seen = "\n".join(map(_text, cell.findall(f"{TEXT}p")))
    kind = cell.get(f"{OFFICE}value-type")
    if kind == "date":
        return cell_text(datetime.fromisoformat(cell.get(f"{OFFICE}date-value", "")[:19]))
    if kind in ("float", "currency", "percentage") and not re.match(r"#[A-ZА-Я]|Err:", seen):
        value = float(cell.get(f"{OFFICE}value", ""))
        # The text that was on the screen stands in for the format.
        pattern = "%" if kind == "percentage" else re.sub(r"\d", "0", seen.lstrip("-−")).replace(",", ".")
        is_grouped = abs(value) >= 1000 and not re.fullmatch(r"-?\d{4,}([.,]\d+)?", seen)
        return cell_text(value, "" if is_grouped and kind != "percentage" else pattern)
    return seen or cell.get(f"{OFFICE}string-value", "")


def _text(element: Element) -> str:
    if element.tag == f"{TEXT}s":
        return " " * min(int(element.get(f"{TEXT}c", 1)), LONGEST_CELL // 100)
    own = {f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_text(inner) + (inner.tail or "") for inner in element)
