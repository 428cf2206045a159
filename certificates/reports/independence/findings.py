"""What a section of the independence report is asked, and what it answers."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import Model, Q
from django_stubs_ext import StrOrPromise

from labsite.core.audit.trail import record_key
from labsite.core.lab.models import LabSettings


@dataclass(frozen=True)
class Finding:
    # The day on which it was entered or decided, whatever day it claims.
    on: date
    # It has a page, which the report links to.
    record: Any
    text: str
    by: object = ""
    reason: str = ""
    # Beside `record`: an evidence bundle that holds one of these takes the finding.
    concerns: tuple[Model, ...] = ()


@dataclass(frozen=True)
class Selection:
    """The report applies it to every finding. A section that reads many rows also narrows its query with it."""

    start: date | None = None
    end: date | None = None
    # By their keys in the audit trail. None: the whole lab.
    records: frozenset[str] | None = None
    lab: LabSettings = field(default_factory=LabSettings.load)

    def day(self, moment: datetime | None) -> date:
        return moment.astimezone(ZoneInfo(self.lab.time_zone)).date() if moment else date.min

    def during(self, moment: str) -> Q:
        """A condition on that field of date and time."""
        zone, within = ZoneInfo(self.lab.time_zone), Q()
        if self.start:
            within &= Q(**{f"{moment}__gte": datetime.combine(self.start, time(), zone)})
        if self.end:
            within &= Q(**{f"{moment}__lt": datetime.combine(self.end + timedelta(days=1), time(), zone)})
        return within

    def among(self, model: type[Model], name: str = "pk") -> Q:
        """A condition on the field that holds the id of such a record."""
        if self.records is None:
            return Q()
        prefix = f"{model._meta.label_lower}:"
        return Q(**{f"{name}__in": [key.removeprefix(prefix) for key in self.records if key.startswith(prefix)]})

    def takes(self, finding: Finding) -> bool:
        if not (self.start or date.min) <= finding.on <= (self.end or date.max):
            return False
        return self.records is None or any(
            record_key(each) in self.records for each in (finding.record, *finding.concerns)
        )


@dataclass(frozen=True)
class Section:
    key: str
    title: StrOrPromise
    # One sentence on what is listed.
    explanation: StrOrPromise
    # Newest first where there can be many, since a long section is cut.
    find: Callable[[Selection], Iterable[Finding]]
