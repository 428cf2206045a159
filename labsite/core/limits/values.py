"""Bounds on ids and dates, set once for every form, filter and serializer."""

from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import EmptyResultSet, ValidationError
from django.db.models import ForeignObject
from django.db.models.fields.related_lookups import RelatedExact
from django.utils.translation import gettext as _
from rest_framework import fields

# No database holds a larger one, and SQLite raises an error when asked for it.
LARGEST_ID = 2**63 - 1
FIRST_YEAR, LAST_YEAR = 1900, 2200


def validate_year(day: date) -> None:
    """Any other year is a slip of the finger, and adding an interval to it may leave the calendar."""
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        years = {"first": FIRST_YEAR, "last": LAST_YEAR}
        raise ValidationError(_("The year must be from %(first)d to %(last)d.") % years)


class BoundedRelatedExact(RelatedExact):
    """Finds nothing for an id out of range, as Django does for an integer field but not for a key."""

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        if isinstance(self.rhs, int) and abs(self.rhs) > LARGEST_ID:
            raise EmptyResultSet
        return super().as_sql(compiler, connection)


def install() -> None:
    """Call it before any form is defined: a field copies its validators when it is made."""
    ForeignObject.register_lookup(BoundedRelatedExact)
    for field in (forms.DateField, forms.DateTimeField, fields.DateField, fields.DateTimeField):
        field.default_validators = [validate_year]  # type: ignore[misc]
