"""Opens a spreadsheet, after checks that refuse an oversized one before it is parsed."""

import io
import zipfile

from labsite.core.files.cells import Sheets
from labsite.core.files.excel import xls_sheets, xlsx_sheets
from labsite.core.files.grid import MOST_UNPACKED_BYTES, Grid, check_size, filled_rows
from labsite.core.files.opendocument import ods_sheets
from labsite.core.files.refusals import TableError
from labsite.metrology.translation import _

ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"
TAGS_PER_CELL = 5


def read_workbook(content: bytes) -> list[Grid]:
    """Every visible sheet that holds something."""
    grids: list[Grid] = []
    cells = 0
    try:
        for name, lines in xls_sheets(content) if content.startswith(XLS_MARK) else _zipped_sheets(content):
            if rows := filled_rows(lines):
                grids.append(Grid(rows, sheet=name))
                cells += sum(len(row.cells) for row in rows)
                check_size(0, 0, cells)
    except TableError:
        raise
    except Exception as error:  # The libraries fail on a damaged file in many ways.
        message = _("The spreadsheet is damaged or protected by a password. Save it again as XLSX or CSV.")
        raise TableError(message) from error
    return grids


def _zipped_sheets(content: bytes) -> Sheets:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MOST_UNPACKED_BYTES:
            message = _("The spreadsheet unpacks to more than %(limit)s MB. Save only the sheet that you need.")
            raise TableError(message % {"limit": MOST_UNPACKED_BYTES // 1_000_000})
        tags, opendocument = 0, b""
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile(member.filename)
            # Reading by size fails on a member that is larger than it declares, without unpacking the rest of it.
            with archive.open(member) as part:
                markup = part.read(member.file_size + 1)
            tags += markup.count(b"<")
            check_size(markup.count(b"</c></row>"), 0, tags // TAGS_PER_CELL)
            opendocument = markup if member.filename == "content.xml" else opendocument
    if opendocument:
        return ods_sheets(opendocument)
    if any(member.filename == "xl/workbook.xml" for member in members):
        return xlsx_sheets(content)
    raise TableError(_("This is not a table. Use a CSV, TSV, XLSX, XLS or ODS file."))
