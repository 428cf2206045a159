"""Rows of a sheet that are not data: its total, remarks beside the table, and those that the user names."""

import re
from dataclasses import replace

from django.utils.translation import gettext as _

from labsite.core.files.grid import GridRow
from labsite.core.files.refusals import shown
from labsite.core.files.tables import Table, TableError

MOST_SPANS = 500

_TOTAL = re.compile(r"(total|sum|разом|[ув]сього|итого|всего)\s*(:.*)?", re.IGNORECASE)


def row_spans(typed: str) -> list[range]:
    parts = re.sub(r"\s*[-–]\s*", "-", typed).replace(",", " ").split()
    found = [span for part in parts if (span := re.fullmatch(r"([0-9]{1,7})(?:-([0-9]{1,7}))?", part))]
    spans = [range(int(span[1]), int(span[2] or span[1]) + 1) for span in found]
    if len(spans) < len(parts) or not all(spans) or len(spans) > MOST_SPANS:
        message = _("Give the rows to leave out like 7, 12-15, in at most %(most)d parts.")
        raise TableError(message % {"most": MOST_SPANS})
    return spans


def without_spare_rows(table: Table, leave_out: str) -> tuple[Table, str]:
    """Also returns a note that names the rows, as none may vanish unseen."""
    spans = row_spans(leave_out)
    is_mapped = all(column.key in table for column in table.columns if column.required)

    def is_spare(row: GridRow) -> bool:
        if any(row.number in span for span in spans):
            return True
        if row is table.rows[-1] and _TOTAL.fullmatch(next(filter(None, row.cells))):
            return True
        return is_mapped and not any(row.cell(at) for at in table.positions.values())

    spare = {row.number: row for row in table.rows if is_spare(row)}
    if not spare:
        return table, ""
    note = _("Rows left out: %(rows)s.") % {"rows": shown(", ".join(map(str, spare)), 200)}
    return replace(table, rows=[row for row in table.rows if row.number not in spare]), note
