"""Certificate numbers. One is taken only by the transaction that issues, under the write lock, so none is skipped."""

from dataclasses import dataclass
from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils.translation import gettext as _

from certificates.issuing.models import Certificate


@dataclass(frozen=True)
class Number:
    series: str
    sequence: int

    def __str__(self) -> str:
        return self.series.replace("{number}", f"{self.sequence:04d}").strip()


def next_number(pattern: str, day: date, very_first: int = 1) -> Number:
    series, issued = pattern.replace("{year}", str(day.year)), Certificate.objects.filter(stage="issued")
    last = Certificate.objects.filter(series=series).aggregate(last=Max("sequence"))["last"]
    number = Number(series, last + 1 if last else 1 if issued.exists() else very_first)
    if issued.filter(number=str(number)).exists():
        message = _("The number %(number)s was given under an earlier pattern. Change the pattern in the settings.")
        raise ValidationError(message % {"number": number})
    return number
