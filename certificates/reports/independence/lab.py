"""Changes of the lab's settings that loosen a safeguard or reach into the past, and restores."""

from collections.abc import Iterator
from datetime import date

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from certificates.issuing.numbering import RESTORE, STATE_NUMBER, Number
from certificates.reports.independence.findings import Finding, Selection
from labsite.core.audit.models import AuditEntry
from labsite.core.audit.trail import history
from labsite.core.lab.models import LabSettings


def _remarks(entry: AuditEntry, day: date) -> Iterator[str]:
    before, after = entry.before or {}, entry.after or {}
    if entry.action == RESTORE:
        yield _("The lab was restored from a backup.")
    if entry.action == STATE_NUMBER:
        numbers = ", ".join(str(Number(*each)) for each in after["numbers"]["last"].items())
        yield _("The last certificate number was stated as %(number)s.") % {"number": numbers or "—"}
    if after.get("approver_must_differ") is False:
        yield _("People may approve and sign their own work from now on.")
    if after.get("approver_must_differ") and before:
        yield _("Nobody approves or signs their own work from now on.")
    if before.get("due_policy") and after["due_policy"] == LabSettings.DuePolicy.MONTH_END:
        yield _("Calibrations fall due at the end of the month from now on.")
    # The first entry of the accreditation always lies in the past. Moving one of its ends across past days is news.
    for name in ("accredited_from", "accredited_until"):
        if before.get(name) and min(before[name], after[name] or str(date.max)) < str(day):
            label = capfirst(getattr(LabSettings._meta.get_field(name), "verbose_name", ""))
            yield _("Back-dated.") + f" {label}: {before[name]} → {after[name] or '…'}"


def settings_and_restores(selection: Selection) -> Iterator[Finding]:
    for entry in history(selection.lab).filter(selection.during("at")).select_related("user"):
        day = selection.day(entry.at)
        if text := " ".join(_remarks(entry, day)):
            yield Finding(day, selection.lab, text, entry.user or entry.username, entry.reason)
