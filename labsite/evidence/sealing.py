"""Gives the audit trail the digests of budgets' results that were approved before it logged them.

Today's engine may not give such a result again, so nothing else could show a later change to it.
"""

from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from budgets.records.revisions import Revision
from labsite.core.audit import chain
from labsite.core.audit.trail import entry_for, system_change
from labsite.core.models import AuditEntry
from labsite.evidence.integrity.approved import APPROVED, ENGINE_WITHOUT_DIGESTS
from labsite.evidence.integrity.findings import readable
from labsite.evidence.integrity.records import is_vouched_for

SEAL = "seal"


def seal_results() -> None:
    old = APPROVED.filter(engine_version=ENGINE_WITHOUT_DIGESTS)
    if not old.exists():
        return
    with system_change(SEAL):
        sealed = AuditEntry.objects.filter(record_type=Revision._meta.label_lower, action=SEAL)
        done = set(sealed.values_list("record_id", flat=True))
        for key in [key for key in old.values_list("pk", flat=True) if str(key) not in done]:
            revision = readable(Revision.objects.all(), [key])[str(key)]
            # This also keeps a lab that was started with the wrong audit key from signing with it.
            if revision and is_vouched_for(revision) and not is_vouched_for(revision, ("result",)):
                chain.append([entry_for(revision, SEAL, {}, {"result": revision.logged_values()["result"]})])


def after_migrating(**kwargs: Any) -> None:
    # A restore migrates inside its transaction, and seals once it has the lab's keys.
    if connection.in_atomic_block:
        return
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        seal_results()
