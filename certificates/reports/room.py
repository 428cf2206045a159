"""The instruments behind the room's conditions, as a report's data and as its table."""

from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from certificates.reports import wording
from certificates.reports.chains import Data, instrument_data
from instruments.chain.room import RoomLink
from instruments.records.conditions import ConditionSource

OF_THE_FILE = ("file_name", "channel", "start", "end", "mean", "least", "greatest", "unit", "count", "missing")


def _row(link: RoomLink) -> Data:
    source, own = link.source, link.calibration
    log = {name: getattr(source, name) for name in OF_THE_FILE} | {"sha256": source.file_id}
    return {
        "condition": source.condition,
        "instrument": source.instrument and instrument_data(source.instrument),
        "calibration": own and own.pk,
        "certificate": own.certificate_number if own else "",
        "due_on": link.due_on,
        "holds": link.holds,
        "reason": link.reason,
        "used_by": [source.calibration_id],
        "log": log if source.file_id else None,
    }


def room_data(links: Iterable[RoomLink]) -> list[Data]:
    return list(map(_row, links))


def gathered_by_instrument(links: Iterable[RoomLink]) -> list[Data]:
    """For a period: one row for all the work that an instrument served in the same state."""
    rows: dict[object, Data] = {}
    for link in (link for link in links if link.source.instrument_id):
        key = link.source.instrument_id, link.source.condition, link.calibration, link.reason
        row = rows.setdefault(key, _row(link) | {"used_by": [], "log": None})
        row["used_by"].append(link.source.calibration_id)
    return list(rows.values())


def _log_words(log: Data) -> str:
    figures = _("Mean %(mean)s %(unit)s, from %(least)s %(unit)s to %(greatest)s %(unit)s") % log
    return f"{figures}\n{log['file_name']}, {log['start'][:16]} – {log['end'][:16]}"


def room_table(rows: Sequence[Data], most_uses: int | None = None) -> tuple[dict[str, float], list[list[object]]]:
    """The headings with their relative widths, and the cells."""
    columns = {_("Condition"): 3.2, _("Measured with"): 6, _("Calibration, certificate"): 4, _("Due"): 2.4}
    columns |= {_("Used for"): 3.2, _("Status"): 7}
    cells: list[list[object]] = [
        [
            str(ConditionSource.Condition(row["condition"]).label),
            wording.named(row["instrument"]) if row["instrument"] else "—",
            "\n".join(filter(None, [wording.reference(row["calibration"]), row["certificate"]])),
            row["due_on"] or "",
            wording.reached({"calibrations": row["used_by"]}, most_uses),
            f"{wording.mark(row['holds'])} " + (_("Valid on the day") if row["holds"] else row["reason"]),
        ]
        for row in rows
    ]
    if any(row["log"] for row in rows):
        columns[_("Logger's file")] = 8
        cells = [[*line, _log_words(row["log"]) if row["log"] else ""] for line, row in zip(cells, rows, strict=True)]
    return columns, cells
