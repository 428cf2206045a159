"""A report as a spreadsheet: one flat table to a sheet, with the numbers unrounded."""

from collections.abc import Callable, Iterable, Iterator

from django.utils.translation import gettext as _

from certificates.reports import wording
from certificates.reports.chains import Data
from certificates.reports.room import room_table
from instruments.engine.links import ELEMENTS
from labsite.core.documents.sheets import Rows, to_xlsx

# By heading: a key of the row, or a function of it.
Columns = dict[str, str | Callable[[Data], object]]


def _table(columns: Columns, rows: Iterable[Data]) -> Iterator[list[object]]:
    yield list(columns)
    for row in rows:
        yield [row[cell] if isinstance(cell, str) else cell(row) for cell in columns.values()]


def _finding(index: int) -> Callable[[Data], str]:
    return lambda link: f"{wording.mark(link['findings'][index]['holds'])} {link['findings'][index]['reason']}"


def _calibration_columns() -> Columns:
    return {
        _("Instrument"): lambda row: wording.named(row["instrument"]),
        _("Calibration"): lambda row: wording.reference(row["calibration"]),
        _("Certificate"): "certificate",
        _("Date"): "date",
        _("Due"): "due_on",
        _("Calibrated by"): "lab",
        _("Route"): wording.route,
    }


def _use_columns() -> Columns:
    return {_("Used on"): "used_on", _("Used for"): lambda link: wording.reference(link["used_by"])}


def _link_columns() -> Columns:
    figures: Columns = {"U": "U", _("Unit"): "unit", "k": "k", _("Share of u²"): "share"}
    findings: Columns = {_(label): _finding(index) for index, label in enumerate(ELEMENTS.values())}
    verdict: Columns = {_("Link"): lambda link: wording.verdict(link["holds"])}
    return {_("Step"): "depth"} | _calibration_columns() | _use_columns() | figures | verdict | findings


def _period_sheets(report: Data) -> dict[str, Rows]:
    standards = report["standards"]

    def of_each(part: str, columns: Columns) -> Rows:
        rows = ({"instrument": each["instrument"]} | row for each in standards for row in each[part])
        return _table({_("Instrument"): lambda row: wording.named(row["instrument"])} | columns, rows)

    def calibration(key: str) -> Callable[[Data], str]:
        return lambda row: wording.reference(row[key])

    links = (
        link | {"root": root["calibration"]}
        for each in standards
        for root in each["calibrations"]
        for link in root["links"]
    )
    overview: Columns = {
        _("Instrument"): lambda row: wording.named(row["instrument"]),
        _("Serial number"): lambda row: row["instrument"]["serial"],
        _("Use as a standard"): lambda row: wording.level(row["instrument"]),
        _("Days in gaps"): "gap_days",
        _("Uses"): lambda row: len(row["uses"]),
    }
    calibrations = _calibration_columns() | {
        _("As found"): wording.found,
        _("Chain"): lambda row: wording.retraction(row) or wording.chain_verdict(row),
    }
    validity: Columns = {_("From"): "from", _("Until"): "until", _("Days"): "days", _("Status"): wording.fitness}
    validity |= {_("Calibration"): calibration("calibration"), _("Uses"): "uses", _("Reason"): "reason"}
    events: Columns = {_("Date"): "date", _("Asset number"): "asset", _("Event"): wording.event_kind}
    extensions: Columns = {_("Calibration"): calibration("calibration"), _("Approved on"): "approved_on"}
    checks: Columns = {_("Check"): "check", _("Date"): "date", _("Reading"): "value", _("Unit"): "unit"}
    uses: Columns = {_("Date"): "date", _("Used for"): calibration("calibration"), _("Item"): "item"}
    uses |= {_("Customer"): "customer", _("Calibration"): calibration("source"), _("Chain"): wording.use_verdict}
    broken = _calibration_columns() | _use_columns() | {_("What fails"): wording.faults}
    return {
        _("Standards"): _table(overview, standards),
        _("Broken links"): _table(broken, report["broken_links"]),
        _("Calibrations"): of_each("calibrations", calibrations),
        _("Links"): _table({_("Chain of"): calibration("root")} | _link_columns(), links),
        _("Validity"): of_each("validity", validity),
        _("Events"): of_each("events", events | {_("What happened"): "note", _("Recorded by"): "by"}),
        _("Extensions"): of_each(
            "extensions", extensions | {_("Until"): "until", _("Reason"): "reason", _("Approved by"): "by"}
        ),
        _("Checks"): of_each("checks", checks | {_("Remarks"): wording.check_remark}),
        _("Uses"): of_each("uses", uses),
    }


def _doubts_sheet(report: Data) -> dict[str, Rows]:
    columns: Columns = {_("Date"): "on", _("Status"): wording.doubt_state, _("What happened"): "text"}
    columns[_("Decision")] = wording.settlement
    if report["subject"] == "period":
        columns[_("Calibration")] = lambda row: wording.reference(row["calibration"])
    rows = (each | {"calibration": pk} for each in report.get("doubts", ()) for pk in each.get("calibrations", [None]))
    return {_("Doubts"): _table(columns, rows)} if report.get("doubts") else {}


def _room_sheet(report: Data) -> dict[str, Rows]:
    # A row for each use, since a cell could not hold a year's.
    uses = [row | {"used_by": [pk]} for row in report.get("conditions", ()) for pk in row["used_by"]]
    columns, cells = room_table(uses)
    return {_("Conditions"): [list(columns), *cells]} if cells else {}


def report_workbook(report: Data) -> bytes:
    cover: list[tuple[object, object]] = [(_("Report"), report["title"]), (_("Lab"), report["lab"])]
    cover += [*wording.particulars(report), (_("Conclusion"), wording.conclusion(report))]
    if report["subject"] == "period":
        return to_xlsx({_("Report"): cover} | _period_sheets(report) | _doubts_sheet(report) | _room_sheet(report))
    cover += [(_("What fails"), fault) for fault in report["faults"]]
    cover += [(_("Shares at"), report["result"]["point"])] if report["result"] else []
    sheets: dict[str, Rows] = {_("Report"): cover, _("Links"): _table(_link_columns(), report["links"])}
    return to_xlsx(sheets | _doubts_sheet(report) | _room_sheet(report))
