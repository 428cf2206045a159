"""Fills an import's preview from a provider's file, without the database."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from itertools import count
from typing import Any

from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from certificates.dcc import columns
from certificates.dcc.carrier import carried_dcc, is_pdf
from certificates.engine.column_roles import RESULTS, states_a_result
from certificates.engine.provided import Cell, ProviderCertificate, ProviderTable
from certificates.engine.provided_rows import Choices, ProvidedRow, interpret
from instruments.engine.stated import telling
from labsite.core.files.grid import GridRow
from labsite.core.files.headers import match_columns
from labsite.core.files.tables import Problem, TableError, read_table
from labsite.core.imports.importer import Preview, Source
from labsite.core.imports.spare_rows import row_spans, without_spare_rows
from labsite.metrology.errors import InputError
from labsite.metrology.stated_k import without_k

Options = Mapping[str, Any]
_SHOWN = (
    "title",
    "measurand",
    "parameters",
    "stage",
    "member",
    "direction",
    "nominal",
    "unit",
    "error",
    "correction",
    "value",
    "U",
)


def _add_row(
    preview: Preview[ProvidedRow],
    number: int,
    cells: Mapping[str, Cell],
    headings: Mapping[str, str],
    options: Options,
    **known: str,
) -> None:
    choices = Choices(options.get("k", ""), options.get("deviation_of", ""), bool(options.get("relative")))
    try:
        row = replace(interpret(cells, headings, choices, known.get("title", "")), stage=known.get("stage") or "found")
    except InputError as error:
        preview.values[number] = {role: f"{cell.value} {cell.unit or ''}".strip() for role, cell in cells.items()}
        preview.problems.append(Problem(number, headings.get(error.place, ""), error.cause))
        return
    measurand = (
        cells["measurand"].value if "measurand" in cells else options.get("measurand") or known.get("measurand", "")
    )
    row = replace(row, measurand=measurand[:100], parameters=row.parameters or options.get("parameters", ""))
    values = asdict(row) | {"stage": known.get("stage", ""), "error": "", "correction": "", "value": ""}
    values[row.states] = row.value
    preview.items[number] = row
    preview.values[number] = {key: values[key] for key in (*_SHOWN, "result_unit", "k", "p", "dof")}
    preview.notes += [note for note in dict.fromkeys(row.notes) if note not in preview.notes]


def _note_the_result(preview: Preview[ProvidedRow], headings: Mapping[str, str]) -> None:
    if len(given := [headings[role] for role in RESULTS if role in headings]) > 1:
        preview.notes.append(_("The results were taken from “%(header)s”.") % {"header": given[0]})


def read_sheet(preview: Preview[ProvidedRow], source: Source, options: Options) -> None:
    table = read_table(
        source.content, columns.COLUMNS, source.answers, mapping=source.mapping, header_row=source.header_row
    )
    headers, ks = zip(*map(without_k, table.header.cells), strict=True)
    if any(ks):
        # The headers are matched again, now that “(k = 2)” no longer hides a name or passes for a unit.
        found = {key: at for key, at in match_columns(headers, columns.COLUMNS).items() if key not in source.mapping}
        positions = {key: at for key, at in found.items() if at not in table.positions.values()} | dict(table.positions)
        table = replace(table, header=GridRow(table.header.number, list(headers)), positions=positions)
    table, note = without_spare_rows(columns.with_units_row(table), source.leave_out)
    preview.table = table
    preview.notes += [note] if note else []
    given = [role for role in RESULTS if role in table]
    if not given or not ("U" in table or "u" in table):
        cause = _(
            "A table needs a column of errors, corrections or values, and one of uncertainties. "
            "Its headers are: %(headers)s."
        )
        raise TableError(cause % {"headers": ", ".join(headers)[:300]})
    reading, headings = table.read(), {key: table.heading(key) for key in table.positions}
    _note_the_result(preview, headings)
    preview.problems += reading.problems
    preview.questions += reading.questions.values()
    k = "".join(ks[table.positions["U"] :][:1]) if "U" in table else ""
    # A printed table says what it is for in the line above it, or in a column's heading.
    above = [" ".join(filter(None, row.cells))[:100] for row in reversed(table.titles[-5:])]
    measurand = telling("", *above, *(headings[role][:100] for role in ("nominal", given[0]) if role in headings))
    for number, values in reading.values.items():
        try:
            if "nominal" in table and not values["nominal"]:
                raise InputError("nominal", _("The cell is empty."))
            cells = columns.sheet_cells(
                table, {key: text for key, text in values.items() if key not in given[1:]}, options, k
            )
        except InputError as error:
            preview.problems.append(Problem(number, headings[error.place], error.cause))
        else:
            _add_row(preview, number, cells, headings, options, measurand=measurand)


def provided_in(content: bytes) -> ProviderCertificate | None:
    """None for what is neither XML nor PDF."""
    from certificates.engine.dcc.elements import looks_like_xml
    from certificates.engine.dcc.reading import read_dcc

    if len(content) > settings.MAX_UPLOAD_BYTES:
        raise TableError(_("The file is larger than %(limit)d MB.") % {"limit": settings.MAX_UPLOAD_BYTES // 2**20})
    if not (looks_like_xml(content) or is_pdf(content)):
        return None
    try:
        return read_dcc(content if looks_like_xml(content) else carried_dcc(content), (get_language() or "en")[:2])
    except InputError as error:
        raise TableError(str(error)) from None


def _chosen_tables(
    preview: Preview[ProvidedRow], provided: ProviderCertificate, wanted: int | None
) -> dict[int, ProviderTable]:
    numbered = dict(enumerate(provided.tables, 1))
    if wanted and wanted not in numbered:
        raise TableError(
            _("There is no table %(wanted)d: the DCC has %(count)d.") % {"wanted": wanted, "count": len(numbered)}
        )
    chosen = {number: table for number, table in numbered.items() if states_a_result(table)} or numbered
    for number in sorted(numbered.keys() - chosen.keys()) if not wanted else ():
        preview.notes.append(_("Table %(number)d states no uncertainty and is left out.") % {"number": number})
    return {wanted: numbered[wanted]} if wanted else chosen


def read_provided(
    preview: Preview[ProvidedRow], provided: ProviderCertificate, source: Source, options: Options
) -> None:
    preview.notes += provided.notes
    chosen = _chosen_tables(preview, provided, options.get("table"))
    first = next(iter(chosen.values()))
    # One choice of columns can serve only tables that have the same ones.
    if len({tuple((each.name, each.is_alternative) for each in table.columns) for table in chosen.values()}) == 1:
        preview.table = columns.for_mapping(first, columns.roles_of(first, source.mapping))
    else:
        preview.notes.append(_("The tables differ in their columns. To pick columns yourself, choose one table."))
    spans, numbers = row_spans(source.leave_out), count(1)
    preview.notes += [_("Rows left out: %(rows)s.") % {"rows": source.leave_out}] if spans else []
    titles = [table.title for table in chosen.values()]
    for number, table in chosen.items():
        roles, headers = columns.roles_of(table, source.mapping if preview.table else {}), columns.headers_of(table)
        headings = {role: headers[at] for role, at in roles.items()}
        _note_the_result(preview, headings)
        title = table.title if titles.count(table.title) == 1 else f"{table.title} ({number})"
        stages = [("", table)]
        if table.before and options.get("before_adjustment"):
            stages = [("found", table.before), ("left", table)]
        elif table.before:
            preview.notes.append(
                _("The DCC also gives values from before adjustment. They are left out unless you ask.")
            )
        for stage, rows in stages:
            for own in columns.dcc_cells(rows, roles):
                cells = {"parameters": Cell(table.parameters, is_text=True)} | own
                row = next(numbers)
                if not any(row in span for span in spans):
                    _add_row(
                        preview, row, cells, headings, options, title=title, stage=stage, measurand=table.measurand
                    )
    if not preview.values:
        raise TableError(_("No row is left to import."))
