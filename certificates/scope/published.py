"""Undoes the layout of a published scope: headings, merged cells, stacked ranges, matrices and footnotes."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext_lazy as _

from budgets.engine.cmc.matching import given_parameters
from labsite.core.files.grid import GridRow
from labsite.core.files.tables import Column, Table
from labsite.metrology.sizes.quantities import is_unit

COLUMNS = (
    Column("field", _("field"), "area|discipline|Bereich|Fachgebiet|область|вид измерений|галузь|вид вимірювань"),
    Column(
        "measurand",
        _("measurand"),
        "quantity|measured quantity|measured quantity instrument or gauge|parameter/equipment|parameter|Messgröße"
        "|Messgröße/Kalibriergegenstand|величина|измеряемая величина|измерения|вимірювана величина",
        required=True,
    ),
    Column(
        "item",
        _("kind of item"),
        "instrument|equipment|device|object|calibration item|instrument or artifact|Kalibriergegenstand|Gegenstand"
        "|объект|объект калибровки|средство измерений|средства измерений|тип СИ|об'єкт|об'єкт калібрування|ЗВТ|прилад",
    ),
    Column(
        "method",
        _("method"),
        "procedure|calibration method|method or procedure|reference standard, method, and/or equipment|Verfahren"
        "|Methode|метод|методика|методика калибровки|методика калібрування|процедура",
    ),
    Column(
        "range",
        _("range"),
        "measuring range|measurement range|Messbereich|Messbereich/Messspanne|диапазон|диапазон измерений|діапазон"
        "|діапазон вимірювань|діапазон вимірювання",
    ),
    Column("low", _("range from"), "from|min|minimum|minimum value|von|от|від"),
    Column("high", _("range to"), "to|max|maximum|maximum value|bis|до"),
    Column("unit", _("unit of the range"), "units|Einheit|единица|единица измерения|одиниця|одиниця вимірювання"),
    Column(
        "parameters",
        _("further parameters"),
        "additional parameters|conditions|measurement conditions|frequency|Messbedingungen|Frequenz|параметры"
        "|дополнительные параметры|условия|частота|Messbedingungen/Verfahren|parameter"
        "|параметри|додаткові параметри|умови",
    ),
    Column(
        "cmc",
        "CMC",
        "uncertainty|expanded uncertainty|expanded measurement uncertainty|expanded uncertainty of measurement"
        "|calibration and measurement capability|best measurement capability|BMC|U|Messunsicherheit"
        "|erweiterte Messunsicherheit|kleinste angebbare Messunsicherheit|СМС|неопределенность"
        "|расширенная неопределенность|расширенная неопределенность измерений|невизначеність|розширена невизначеність"
        "|розширена невизначеність вимірювань",
    ),
    Column("cmc_unit", _("unit of the CMC"), "uncertainty unit|U unit"),
    Column(
        "remarks",
        _("remarks"),
        "remark|comments|comment|notes|note|Bemerkungen|Bemerkung|примечание|примечания|примітка|примітки",
    ),
    Column("site", _("site"), "location|place|Ort|Standort|место|место калибровки|місце|місце калібрування"),
    Column("procedures", _("procedures"), "procedure codes"),
    Column("item_kinds", _("items covered"), "kinds of item|item kinds"),
)
# A cell that is merged over several rows is filled in the first alone.
MERGED = ("measurand", "item", "method", "site", "procedures", "unit", "cmc_unit")
HEADING_LENGTH = 100


@dataclass
class PublishedLine:
    """One line of the scope, and the row that it stands in."""

    row: int
    cells: dict[str, str]
    original: dict[str, str]
    # The remarks of the row that this one continues.
    remarks_above: str = ""


@dataclass
class Sheet:
    entries: list[PublishedLine] = field(default_factory=list)
    # Titles and footnotes, which may say what a symbol's unit is.
    notes: list[str] = field(default_factory=list)


def matrix_columns(table: Table) -> dict[int, str]:
    """The columns that are headed by a parameter's range, such as "40 Hz to 1 kHz"."""
    free = ((at, cell) for at, cell in enumerate(table.header.cells) if at not in table.positions.values())
    return {at: " ".join(cell.split()) for at, cell in free if given_parameters(cell).ranges}


def read_sheet(table: Table, left_out: Container[int] = ()) -> Sheet:
    """A line that is left out still lends its merged cells to the rows below."""
    rows = [row for row in table.rows if not (row.number in left_out and _stands_alone(table, row))]
    table = replace(table, rows=rows)
    sheet = Sheet(notes=[cell for row in table.titles for cell in row.cells if cell])
    bands, alone = matrix_columns(table), [_stands_alone(table, row) for row in table.rows]
    last = max((index for index, text in enumerate(alone) if not text), default=-1)
    above: dict[str, str] = {}
    heading = remarks_above = ""
    for index, (row, text) in enumerate(zip(table.rows, alone, strict=True)):
        if text and (index > last or len(text) > HEADING_LENGTH or re.search(r"[=:]|\b\w (?:in|is|в|у) ", text)):
            sheet.notes.append(text)
        elif text and not alone[index + 1] and not table.rows[index + 1].cell(table.positions["measurand"]):
            above, remarks_above = {"measurand": text}, ""
        elif text:
            heading, above = text, {}
        else:
            # A CSV file guards a leading sign from spreadsheets with an apostrophe.
            cells = {key: re.sub(r"^'(?=[-+=@])", "", row.cell(at)) for key, at in table.positions.items()}
            cells = dict.fromkeys((column.key for column in COLUMNS), "") | cells
            heading = cells["field"] = cells["field"] or heading
            if cells["measurand"]:
                remarks_above = ""
            else:
                carried: tuple[str, ...] = (*MERGED, "range") if cells["parameters"] else MERGED
                carried += () if cells["item"] else ("item_kinds",)
                cells |= {key: above.get(key, "") for key in carried if not cells[key]}
            above, remarks_above = cells, cells["remarks"] or remarks_above
            original = {table.header.cell(at) or str(at + 1): cell for at, cell in enumerate(row.cells) if cell}
            for each in () if row.number in left_out else _unstacked(cells):
                _complete(table, each, [f"{band}: {row.cell(at)}" for at, band in bands.items() if _is_filled(row, at)])
                sheet.entries.append(PublishedLine(row.number, each, original, remarks_above))
    return sheet


def _is_filled(row: GridRow, at: int) -> bool:
    return bool(row.cell(at).strip("-–— "))


def _stands_alone(table: Table, row: GridRow) -> str:
    """The text of a heading or a footnote: a row's only cell, in no column of figures."""
    filled = [at for at, cell in enumerate(row.cells) if cell]
    figures = [table.positions.get(key) for key in ("range", "low", "high", "cmc")]
    return row.cells[filled[0]] if len(filled) == 1 and filled[0] not in figures else ""


def _unstacked(cells: dict[str, str]) -> Iterator[dict[str, str]]:
    """Several ranges in one cell, with as many CMCs beside them, are as many lines."""
    stacks = {key: [text.strip() for text in cells[key].splitlines() if text.strip()] for key in cells}
    height = len(stacks["range"])
    if height < 2 or len(stacks["cmc"]) != height:
        yield dict(cells)
        return
    stacked = [key for key in ("range", "cmc", "parameters") if len(stacks[key]) == height]
    for level in range(height):
        yield cells | {key: stacks[key][level] for key in stacked}


def _complete(table: Table, cells: dict[str, str], matrix: list[str]) -> None:
    """Puts together what other columns and the headers say of the range and the CMC."""
    if not cells["range"] and cells["low"] and cells["high"]:
        cells["range"] = " to ".join(dict.fromkeys((cells["low"], cells["high"])))
    cells["range"] = _with_unit(cells["range"], cells["unit"] or table.note("range") or table.note("high"))
    cells["cmc"] = _with_unit(cells["cmc"], cells["cmc_unit"] or table.note("cmc")) or "\n".join(matrix)
    if re.fullmatch(r"[\d\s.,–-]+(?:to[\d\s.,]+)?", cells["parameters"]):
        cells["parameters"] = _with_unit(cells["parameters"], table.note("parameters"))
    for key in ("low", "high", "unit", "cmc_unit"):
        del cells[key]


def _with_unit(text: str, unit: str) -> str:
    """A cell that names no unit takes its column's."""
    if not (text and unit and is_unit(unit)):
        return text
    if re.search(
        r"[^\d\s.,;:+\-−–…÷±·×*/<>≤≥()\[\]⁰¹²³⁴⁵⁶⁷⁸⁹⁻]",
        re.sub(r"\b(?:to|bis|от|від|до)\b|(?<=\d)[eE](?=[-+\d])|Q\[|L\b", "", text),
    ):
        return text
    is_formula = "L" in text or re.search(r"\d ?\+ ?\d", text)
    return f"({text}) {unit}" if is_formula and text[-1] not in ")]" else f"{text} {unit}"
