"""A worksheet written row by row. Formulas carry their values, for viewers that do not calculate."""

from dataclasses import dataclass
from typing import Any

from xlsxwriter.utility import xl_col_to_name


@dataclass(frozen=True)
class Formula:
    text: str
    value: float | str
    style: str = "number"


class Sheet:
    def __init__(self, worksheet: Any, styles: dict[str, Any]) -> None:
        self.worksheet, self.styles = worksheet, styles
        # The number of the row that is written next, as formulas count.
        self.row = 1

    def add(self, cells: dict[str, Any], style: str = "text") -> int:
        """Writes the next row, by column letter. Text stays text, and a plain number is one that may be changed."""
        for column, content in cells.items():
            place = f"{column}{self.row}"
            if isinstance(content, Formula):
                self.worksheet.write_formula(place, f"={content.text}", self.styles[content.style], content.value)
            elif isinstance(content, str):
                self.worksheet.write_string(place, content, self.styles["typed" if content == "∞" else style])
            else:
                self.worksheet.write_number(place, content, self.styles["typed"])
        self.row += 1
        return self.row - 1

    def heading(self, cells: dict[str, str], columns: int) -> None:
        self.row += 1
        self.add({xl_col_to_name(column): "" for column in range(columns)} | cells, "head")
