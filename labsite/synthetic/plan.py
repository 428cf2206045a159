"""A temporary table that says, for each copy of an instrument, how it differs from its original."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import islice
from random import Random

from django.db import connection

from certificates.issuing.models import Certificate, new_verification_key
from certificates.issuing.numbering import Number
from instruments.models import Customer, Instrument, InstrumentType
from labsite.core.lab.models import LabSettings
from labsite.core.search import fold
from labsite.synthetic.originals import SPREAD, asset_of, serial_of

NUMBERS = ("original", "copy", "days_back", "customer_id", "type_id", "sequence")
TEXTS = ("asset", "serial", "level", "customer", "customer_key", "series", "number", "verification_key")
# One instrument in so many is a working standard.
STANDARD_IN = 500
ROWS_AT_ONCE = 500


def _rows(
    originals: Sequence[Instrument], total: int, customers: Sequence[Customer], types: Sequence[InstrumentType]
) -> Iterator[tuple[int | str, ...]]:
    lab, chance = LabSettings.load(), Random(total)
    today, issued = lab.today(), Counter(Certificate.objects.values_list("series", flat=True))
    for index in range(len(originals), total):
        copy, position = divmod(index, len(originals))
        original, days_back, customer = originals[position], chance.randrange(SPREAD), chance.choice(customers)
        series = lab.certificate_pattern.replace("{year}", str((today - timedelta(days_back)).year))
        issued[series] += bool(original.customer_id)
        level = Instrument.Level.WORKING.value if index % STANDARD_IN == 0 else ""
        yield (
            *(original.pk, copy, days_back, customer.pk, chance.choice(types).pk, issued[series]),
            *(asset_of(index + 1), serial_of(index + 1), level, customer.name, fold(customer.name)),
            *(series, str(Number(series, issued[series])), new_verification_key()),
        )


def store_plan(
    originals: Sequence[Instrument], total: int, customers: Sequence[Customer], types: Sequence[InstrumentType]
) -> None:
    columns = [*(f"{name} integer" for name in NUMBERS), *(f"{name} text" for name in TEXTS)]
    rows, marks = _rows(originals, total, customers, types), f"({', '.join(['%s'] * len(columns))})"
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TEMPORARY TABLE copies ({', '.join(columns)})")
        while some := list(islice(rows, ROWS_AT_ONCE)):
            values = [value for row in some for value in row]
            cursor.execute(f"INSERT INTO copies VALUES {', '.join([marks] * len(some))}", values)
        cursor.execute("ANALYZE copies")
