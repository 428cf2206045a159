"""The figures that stand beside a table's results, as the PDF, the DCC and the page all show them."""

from typing import NamedTuple

from certificates.engine.snapshot import ResultTable
from labsite.metrology.translation import gettext_noop

# By the field of a row.
NAMES = {
    "reference": gettext_noop("Reference value"),
    "nominal_output": gettext_noop("Nominal output"),
    "output": gettext_noop("Output"),
    "indication": gettext_noop("Indication"),
    "mass": gettext_noop("Conventional mass"),
}


class Column(NamedTuple):
    field: str
    name: str
    unit: str


def columns_beside(table: ResultTable) -> list[Column]:
    """A table has each of these figures in all its rows, or in none."""
    return [
        Column(field, name, table.output_unit if field.endswith("output") else table.unit)
        for field, name in NAMES.items()
        if table.rows and getattr(table.rows[0], field)
    ]
