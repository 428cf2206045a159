from dataclasses import dataclass
from datetime import date

from instruments.chain.standards import visits_up_to
from instruments.engine.cells import digits
from instruments.engine.drift import DriftLine, Prediction, fit_drift
from instruments.engine.history import observations
from instruments.engine.tables import CertifiedRow, Table
from instruments.records.register import Instrument


@dataclass(frozen=True)
class RowDrift:
    table: Table
    row: CertifiedRow
    line: DriftLine
    prediction: Prediction

    @property
    def name(self) -> str:
        return " ".join(filter(None, [self.table.title, self.row.member, digits(self.row.at), self.table.unit]))


def drift_of(standard: Instrument, day: date) -> list[RowDrift]:
    """Each row of the calibration of that day whose history is long enough, carried on to the day."""
    source = standard.calibration_on(day)
    visits = visits_up_to(source) if source else []
    if not visits:
        return []
    rows = [(table, row) for table in max(visits, key=lambda visit: visit.on).left for row in table.merged_rows]
    lines = [(table, row, fit_drift(observations(table, row, visits))) for table, row in rows]
    return [RowDrift(table, row, line, line.predict(day)) for table, row, line in lines if line]
