"""Maximum permissible errors of weights (OIML R 111-1:2004, table 1), in mg."""

import csv
from decimal import Decimal
from functools import cache
from pathlib import Path

from labsite.metrology.errors import InputError
from labsite.metrology.numerals import split_number
from labsite.metrology.rounding import plain
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

WEIGHT_CLASSES = ("E1", "E2", "F1", "F2", "M1", "M1-2", "M2", "M2-3", "M3")


@cache
def _table() -> dict[tuple[Decimal, str], Decimal]:
    table: dict[tuple[Decimal, str], Decimal] = {}
    for row in csv.DictReader(Path(__file__).with_name("weight_classes.csv").read_text("utf-8").splitlines()):
        number, unit = split_number(row["nominal"])
        kilograms = (number or 0) * parse_unit(unit).factor
        table |= {(kilograms, name): Decimal(row[name]) for name in WEIGHT_CLASSES if row[name]}
    return table


def weight_limit(weight_class: str, kilograms: Decimal) -> Decimal:
    """δm in mg. A mass within 1 % of a nominal value is a weight of that value."""
    for (nominal, name), limit in _table().items():
        if name == weight_class and abs(kilograms - nominal) * 100 <= nominal:
            return limit
    cause = _("Class %(name)s has no weight of %(mass)s g.")
    raise InputError("", cause % {"name": weight_class, "mass": plain((kilograms * 1000).normalize())})
