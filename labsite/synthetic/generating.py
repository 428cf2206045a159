"""A lab of any size, for trying Calchain out and for the benchmarks."""

from collections.abc import Callable
from itertools import islice

from django.core.exceptions import ValidationError
from django.db import connection

from instruments.models import Customer, Instrument, InstrumentType
from labsite.core.audit import chain
from labsite.core.audit.trail import entry_for, system_change
from labsite.core.models import User
from labsite.example.loading import create_cast
from labsite.synthetic.copying import copy_originals
from labsite.synthetic.originals import ORIGINALS, add_open_work, add_originals, add_standards
from labsite.synthetic.plan import store_plan

FEWEST, MOST = len(ORIGINALS), 1_000_000
INSTRUMENTS_PER_CUSTOMER, INSTRUMENTS_PER_TYPE = 50, 100
TRADES = ("Dairy", "Foundry", "Machine Works", "Pharmacy", "Pump Factory", "Refinery", "Shipyard")


def _catalogue(instruments: int) -> tuple[list[Customer], list[InstrumentType]]:
    customers = [
        Customer(name=f"Example {TRADES[number % len(TRADES)]} {number + 1:05}", address="2 Example Road\nExample Town")
        for number in range(instruments // INSTRUMENTS_PER_CUSTOMER + 1)
    ]
    types = [
        InstrumentType(name=f"Example type {number + 1:05}", manufacturer="Example Instruments")
        for number in range(instruments // INSTRUMENTS_PER_TYPE + 1)
    ]
    return Customer.objects.bulk_create(customers), InstrumentType.objects.bulk_create(types)


def _log_copies(last_original: Instrument) -> None:
    copies = Instrument.objects.filter(pk__gt=last_original.pk).order_by("pk").only("asset", "description").iterator()
    with system_change(reason="Example data, copied together with its calibrations and certificate"):
        while some := list(islice(copies, 5000)):
            chain.append([entry_for(copy, "generate", None, None) for copy in some])


def generate_lab(instruments: int, password: str, say: Callable[[str], None]) -> None:
    """Fills an empty lab, whole or not at all."""
    if not FEWEST <= instruments <= MOST:
        raise ValidationError(f"The number of instruments must be from {FEWEST} to {MOST:,}.")
    with system_change(reason="Example data"):
        if User.objects.exists() or Instrument.objects.exists():
            raise ValidationError("This lab is not empty. Set CALCHAIN_DATA, and DATABASE_URL if used, to a new one.")
        say("Making the standards and the first instruments.")
        cast = create_cast(password)
        standards = add_standards(cast)
        customers, types = _catalogue(instruments)
        originals = add_originals(cast, standards, customers[0], types[0])
        say("Copying them.")
        store_plan(originals, instruments, customers, types)
        copy_originals(originals[0])
        say("Writing the audit trail.")
        _log_copies(originals[-1])
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")
        add_open_work(cast, standards, originals[0])
    if connection.vendor == "postgresql" and not connection.in_atomic_block:
        # Autovacuum would come to it in time. Until then, no query could be answered from an index alone.
        with connection.cursor() as cursor:
            cursor.execute("VACUUM")
