"""Imported calibrations that would keep a standard valid for longer. Only a manager imports them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from instruments.calibrations.longer_validity import record_allowed
from instruments.records.calibrations import Calibration
from instruments.records.register import Instrument
from instruments.register.validity import import_fault
from labsite.core.files.refusals import shown
from labsite.core.imports.importer import Preview
from labsite.core.models import LabSettings, User
from labsite.core.roles import MANAGERS


@dataclass(frozen=True)
class LongerRows:
    # By row: the calibration, and why it needs a manager.
    faults: dict[int, tuple[Calibration, str]]

    @classmethod
    def among(
        cls, preview: Preview[Any], rows: Iterable[tuple[int, Calibration, Instrument]], lab: LabSettings
    ) -> "LongerRows":
        """Only a standard's newest row decides its status: no work can rest on an imported calibration."""
        by_date = sorted(rows, key=lambda each: each[1].performed_on)
        newest = {standard.asset: (row, calibration, standard) for row, calibration, standard in by_date}
        faults = {
            row: (calibration, fault)
            for row, calibration, standard in newest.values()
            if (fault := import_fault(calibration, standard, lab))
        }
        if faults:
            note = _("These rows keep a standard valid for longer, so only a quality manager imports them: %(rows)s.")
            preview.notes.append(note % {"rows": shown(", ".join(map(str, sorted(faults))), 200)})
        return cls(faults)

    def refuse_unless_manager(self, user: User, preview: Preview[Any]) -> None:
        advice = _("Leave this row out, or have a quality manager import the table.")
        for row, (_calibration, fault) in () if user.holds(MANAGERS) else self.faults.items():
            preview.refuse(row, "due", f"{fault} {advice}")

    def record(self, user: User) -> None:
        record_allowed(user, self.faults.values())
