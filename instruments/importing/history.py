"""Past calibrations of registered instruments: a row for each calibration, or for each of its points."""

import re
from copy import copy
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.calibrations.services import worst_verdict
from instruments.calibrations.sheets import MOST_POINTS
from instruments.importing import columns, past
from instruments.importing.points import MEASURES, Measured, complete_with_points, read_points
from instruments.importing.standards import LongerRows
from instruments.importing.words import VERDICTS, meaning_of
from instruments.records.calibrations import Calibration, Retraction
from labsite.core.accounts.models import User
from labsite.core.batching import batches
from labsite.core.files.grid import GridRow
from labsite.core.files.refusals import shown
from labsite.core.files.tables import Table
from labsite.core.imports.importer import Importer, Preview
from labsite.core.lab.models import LabSettings
from labsite.core.search import fold
from labsite.metrology.stated_k import stated_k, without_k

STATED = {"certificate_number": "certificate", "provider": "provider", "due_on": "due"}
VERDICT_FIELDS = {"verdict_found": "as_found", "verdict_left": "as_left"}
USUAL_K = "2"
_ASIDES = re.compile(r"95(?:[.,]\d+)? ?%|±", re.IGNORECASE)


@dataclass
class HistoryRow:
    asset: str
    calibration: Calibration
    points: list[Measured]

    @property
    def passes_wrongly(self) -> bool:
        stated = {"found": self.calibration.verdict_found, "left": self.calibration.verdict_left}
        return any(each.is_beyond_limit and stated[each.point.stage].endswith("pass") for each in self.points)


@dataclass
class ImportedVisit:
    """The rows of one instrument and one day."""

    rows: list[int]
    calibration: Calibration
    points: dict[object, Measured]


class HistoryOptions(forms.Form):
    k = forms.DecimalField(
        label=_("Coverage factor k where the table states none"), required=False, min_value=1, initial=USUAL_K
    )


class HistoryImporter(Importer[HistoryRow]):
    key, turn = "history", 2
    title = _("Import calibration history")
    introduction = _(
        "Past calibrations of instruments in the register: a row for each, or a row for each point with its error "
        "and U. They feed drift and interval proposals, but give no traceability."
    )
    columns = columns.HISTORY
    options_form = HistoryOptions

    def select(self, table: Table, preview: Preview[HistoryRow]) -> Table:
        """The further points of a calibration often leave its asset number and date out, or merge those cells."""
        if not {"asset", "date", "point"} <= table.positions.keys():
            return table
        asset, day, point = (table.positions[key] for key in ("asset", "date", "point"))
        rows = table.rows[:1]
        for row in table.rows[1:]:
            carried = (asset, day) if not row.cell(asset) and row.cell(point) else ()
            width = max(len(row.cells), asset + 1, day + 1)
            cells = [row.cell(at) or (rows[-1].cell(at) if at in carried else "") for at in range(width)]
            rows.append(GridRow(row.number, cells))
        return replace(table, rows=rows)

    def check_row(self, values: dict[str, Any]) -> HistoryRow:
        values["asset"] = " ".join(values["asset"].split())
        calibration = past.past_calibration(values, "date")
        for name, key in VERDICT_FIELDS.items():
            values[key] = meaning_of(key, values[key], VERDICTS)
            setattr(calibration, name, values[key])
        units = {key: _ASIDES.sub("", without_k(self.table.note(key))[0]).strip(" ,;()") for key in MEASURES}
        k = stated_k(self.table.heading("U")) or str(self.options.get("k") or USUAL_K)
        return HistoryRow(values["asset"], calibration, read_points(values, units, k))

    def check_together(self, preview: Preview[HistoryRow]) -> None:
        self.visits: dict[tuple[str, date], ImportedVisit] = {}
        first_rows: dict[str, int] = {}
        for row, line in preview.items.items():
            if (first := first_rows.setdefault(repr(preview.values[row]), row)) != row:
                preview.skip(row, gettext("Repeats row %(row)d") % {"row": first})
                continue
            key = fold(line.asset), line.calibration.performed_on
            self._join(preview, row, line, self.visits.setdefault(key, ImportedVisit([], copy(line.calibration), {})))
        if doubted := ", ".join(str(row) for row, line in preview.items.items() if line.passes_wrongly):
            note = gettext("Marked as passed with an error beyond the limit, and so recorded as failed: rows %(rows)s.")
            preview.notes.append(note % {"rows": shown(doubted, 200)})
        preview.notes.append(gettext("Calibrations in the table: %(count)d.") % {"count": len(self.visits)})

    def _join(self, preview: Preview[HistoryRow], row: int, line: HistoryRow, visit: ImportedVisit) -> None:
        visit.rows.append(row)
        for name, key in STATED.items():
            known, stated = getattr(visit.calibration, name), getattr(line.calibration, name)
            if known and stated and known != stated:
                cause = gettext("An earlier row of the same instrument and day has %(other)s.")
                preview.refuse(row, key, cause % {"other": known})
            setattr(visit.calibration, name, known or stated)
        for name in VERDICT_FIELDS:
            setattr(visit.calibration, name, worst_verdict(getattr(each.calibration, name) for each in (visit, line)))
        for measured in line.points:
            if visit.points.setdefault(measured.place, measured) is not measured:
                preview.refuse(row, "point", gettext("This point is given twice for the same instrument and day."))
            elif len(visit.points) == MOST_POINTS + 1:
                preview.refuse(
                    row, "point", gettext("A calibration has at most %(most)d points.") % {"most": MOST_POINTS}
                )

    def compare(self, preview: Preview[HistoryRow]) -> None:
        lab, instruments = LabSettings.load(), past.registered(asset for asset, _day in self.visits)
        known = past.calibrations_of(instruments.values())
        bare = _bare_ids([each.pk for each in known.values() if each.is_imported])
        of_standards = []
        for (asset, day), visit in self.visits.items():
            row, calibration, instrument = visit.rows[0], visit.calibration, instruments.get(asset)
            if instrument is None:
                cause = gettext("%(asset)s is not in the register. Import the register first.")
                preview.refuse(row, "asset", cause % {"asset": preview.items[row].asset})
                continue
            if instrument.parent_id:
                preview.refuse(row, "asset", gettext("A member is calibrated with its set. Name the set."))
            with preview.at(row):
                past.check_past(calibration, "date", lab.today())
            calibration.instrument = instrument
            if (old := known.get((instrument.pk, day))) and old.pk in bare and _adds_to(visit, old):
                calibration.replaces, calibration.original_id = old, old.lineage
                calibration.correction_reason = gettext("Filled in from an imported history.")
                for name in (*STATED, *VERDICT_FIELDS):
                    setattr(calibration, name, getattr(calibration, name) or getattr(old, name))
            elif old:
                for row in visit.rows:
                    preview.skip(row, gettext("This day is on record already"))
            calibration.due_on = calibration.due_on or past.due_by_interval(
                calibration, instrument.interval_months, lab
            )
            if instrument.level and visit.rows[0] not in preview.skipped:
                of_standards.append((row, calibration, instrument))
        self.longer = LongerRows.among(preview, of_standards, lab)

    def commit(self, user: User, preview: Preview[HistoryRow]) -> str:
        self.longer.refuse_unless_manager(user, preview)
        visits = [visit for visit in self.visits.values() if visit.rows[0] not in preview.skipped]
        calibrations = [visit.calibration for visit in visits]
        for visit in visits:
            if not visit.points:
                past.mark_completed(visit.calibration)
        past.store(user, calibrations)
        self.longer.record(user)
        for some in batches([visit for visit in visits if visit.points]):
            refusals = complete_with_points([(visit.calibration, list(visit.points.values())) for visit in some])
            for visit in some:
                if cause := refusals.get(visit.calibration.pk):
                    preview.refuse(visit.rows[0], "", cause)
        Retraction.objects.bulk_create(
            Retraction(
                calibration=each.replaces,
                replacement=each,
                changes_figures=False,
                reason=each.correction_reason,
                by=user,
            )
            for each in calibrations
            if each.replaces
        )
        latest = [each for each in calibrations if each.performed_on >= (each.instrument.calibrated_on or date.min)]
        for instrument in {each.instrument for each in latest}:
            instrument.refresh_standing()
        past.announce(user, calibrations)
        return reverse("calibrations")


def _bare_ids(ids: list[int]) -> set[int]:
    """Those with nothing but their dates, as the register's import leaves them."""
    bare = Calibration.objects.filter(sections=None, extensions=None)
    return {pk for some in batches(ids) for pk in bare.filter(pk__in=some).values_list("pk", flat=True)}


def _adds_to(visit: ImportedVisit, old: Calibration) -> bool:
    names = (*STATED, *VERDICT_FIELDS)
    return bool(visit.points) or any(getattr(visit.calibration, name) and not getattr(old, name) for name in names)
