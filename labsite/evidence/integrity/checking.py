"""The integrity check as a whole. It changes nothing, and may run while people work."""

from collections.abc import Callable

from django.db import connection
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from labsite.core.audit.chain import find_breaks
from labsite.core.immutability import missing_triggers, wanted_triggers
from labsite.core.jobs.kinds import ReportProgress
from labsite.core.models import AuditEntry
from labsite.evidence.integrity.approved import check_budgets
from labsite.evidence.integrity.files import check_files
from labsite.evidence.integrity.findings import UNREADABLE, CheckedPart
from labsite.evidence.integrity.issued import check_calculations, check_certificates
from labsite.evidence.integrity.logs import check_logs
from labsite.evidence.integrity.records import check_records


def _check_trail(part: CheckedPart, progress: ReportProgress) -> None:
    part.checked = AuditEntry.objects.count()
    for finding in find_breaks():
        part.find(finding)


def _check_triggers(part: CheckedPart, progress: ReportProgress) -> None:
    part.checked = len(list(wanted_triggers(connection.vendor)))
    for name in sorted(missing_triggers(connection)):
        part.find(gettext("The trigger %(name)s was removed or switched off. `migrate` puts it back.") % {"name": name})


def _check_results(part: CheckedPart, progress: ReportProgress) -> None:
    check_calculations(part, progress)
    check_logs(part)


PARTS: dict[str, tuple[StrOrPromise, Callable[[CheckedPart, ReportProgress], None]]] = {
    "trail": (_("Audit entries"), _check_trail),
    "triggers": (_("Triggers that guard final records"), _check_triggers),
    "records": (_("Records, against the audit trail"), lambda part, progress: check_records(part)),
    "files": (_("Stored files"), check_files),
    "certificates": (_("Issued certificates"), check_certificates),
    "budgets": (_("Approved budgets, calculated again"), check_budgets),
    "calculations": (_("Completed results, calculated again"), _check_results),
}


def verify(progress: ReportProgress = lambda fraction: None) -> list[CheckedPart]:
    parts: list[CheckedPart] = []

    def within_part(fraction: float) -> None:
        progress((len(parts) + fraction) / len(PARTS))

    for key, (_label, check) in PARTS.items():
        within_part(0)
        part = CheckedPart(key)
        try:
            check(part, within_part)
        except UNREADABLE as error:
            part.find(gettext("This part stopped at something that cannot be read: %(cause)r") % {"cause": error})
        parts.append(part)
    return parts
