"""Weights and their classes."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from instruments.engine.permissible.weights import weight_limit
from labsite.evidence.validation.example import Check, Example


def weight_examples() -> Iterator[Example]:
    yield Example(_("Maximum permissible errors, in mg"), "OIML R 111-1:2004, table 1", _limits)


def _limits() -> Iterator[Check]:
    for name, kilograms, expected in [("E1", "1", 0.5), ("E2", "1", 1.6), ("F1", "0.1", 0.5), ("M1", "20", 1000)]:
        yield Check(f"{name}, {kilograms} kg", expected, float(weight_limit(name, Decimal(kilograms))), 0)
