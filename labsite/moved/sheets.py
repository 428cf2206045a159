"""The released way to write a cell of an openpyxl worksheet."""

from typing import Any

from labsite.core.documents.sheets import plain_cell


def write_cell(sheet: Any, row: int, column: int, value: object) -> Any:
    """openpyxl would take text that starts with = for a formula."""
    cell = sheet.cell(row, column, plain_cell(value))
    if isinstance(cell.value, str):
        cell.data_type = "s"
    return cell
