"""The independence report as plain data: what was back-dated, self-granted or let pass. Nothing of it is stored."""

from collections.abc import Collection
from datetime import date
from itertools import islice

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from certificates.reports.chains import Data
from certificates.reports.independence.findings import Finding, Section, Selection
from certificates.reports.independence.sections import SECTIONS
from labsite.core.models import User

MOST_FINDINGS = 2000


def _finding(finding: Finding) -> Data:
    return {
        "on": finding.on,
        "record": str(finding.record),
        "url": finding.record.get_absolute_url(),
        "text": finding.text,
        "by": str(finding.by or ""),
        "reason": finding.reason,
    }


def _section(section: Section, selection: Selection) -> Data:
    found = list(islice(filter(selection.takes, section.find(selection)), MOST_FINDINGS + 1))
    kept = sorted(found, key=lambda finding: finding.on, reverse=True)[:MOST_FINDINGS]
    about = {"key": section.key, "title": str(section.title), "explanation": str(section.explanation)}
    return about | {"is_cut": len(found) > len(kept), "findings": [_finding(each) for each in kept]}


def independence_report(
    user: User | str, start: date | None = None, end: date | None = None, records: Collection[str] | None = None
) -> Data:
    """The days are those on which things were entered. `records` narrows it to these keys of the audit trail."""
    for name, day in (("start", start), ("end", end)):
        if day and not 1900 <= day.year <= 2999:
            raise ValidationError({name: _("Check the year.")})
    if start and end and end < start:
        raise ValidationError({"end": _("This is before the period begins.")})
    selection = Selection(start, end, None if records is None else frozenset(records))
    return {
        "title": _("Independence report"),
        "lab": selection.lab.name,
        "start": start,
        "end": end,
        "whole_lab": records is None,
        "made_at": timezone.localtime().replace(microsecond=0),
        "made_by": str(user),
        "sections": [_section(section, selection) for section in SECTIONS],
    }
