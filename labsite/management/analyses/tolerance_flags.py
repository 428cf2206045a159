"""What the commands on conformity share. They take figures, and no file."""

from argparse import ArgumentParser
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from instruments.analysis.tables import number_at, size_fault
from labsite.metrology.errors import InputError, at
from labsite.metrology.quantities import check_unit

POSITIVE = ("U", "k", "process_sd", "target", "least_tur")


def add_tolerance_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--lower", help="the tolerance's lower limit; write an exponent as --lower=-1e-3")
    parser.add_argument("--upper", help="its upper limit")
    parser.add_argument("--U", required=True, help="the expanded uncertainty")
    parser.add_argument("--k", default="2", help="coverage factor; 2 by default")
    parser.add_argument("--unit", default="", help="of all these figures")


@contextmanager
def naming_flags() -> Iterator[None]:
    """The engine's places are the flags' names."""
    try:
        yield
    except InputError as error:
        raise InputError(error.place and f"--{error.place.replace('_', '-')}", error.cause) from None
    except ArithmeticError:
        raise InputError("", _("These numbers are too large or too small to compute with.")) from None


def numbers_in(options: Mapping[str, Any], *more: str) -> dict[str, Any]:
    """The tolerance's and these, each a Decimal or None."""
    with at("unit"):
        check_unit(options["unit"])
    numbers: dict[str, Decimal | None] = {}
    for name in ("lower", "upper", "U", "k", *more):
        number = numbers[name] = None if options[name] is None else number_at(name, options[name])
        if name in POSITIVE and number is not None and number <= 0:
            raise InputError(name, _("This must be above zero."))
    if fault := size_fault("k", numbers["k"]):
        raise InputError("k", fault)
    return numbers
