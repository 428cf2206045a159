"""Authorisations and roles that were back-dated or self-granted, and work that its own author approved."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import islice

from django.db.models import CharField, Q
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from budgets.records.revisions import Revision
from certificates.issuing.involvement import signed_by_someone_involved
from certificates.issuing.models import Authorisation, Certificate
from certificates.reports.independence.findings import Finding, Selection
from instruments.records.procedures import Procedure
from labsite.core.audit.models import AuditEntry
from labsite.core.audit.trail import Values
from labsite.core.batching import BATCH
from labsite.core.models import User
from labsite.core.roles import Role

GRANTED = ("user", "activity", "field")


def _days(values: Values) -> tuple[date, date]:
    return date.fromisoformat(values["valid_from"]), date.fromisoformat(values["valid_until"] or str(date.max))


def _granted_before(values: Values | None, day: date) -> object:
    """What an authorisation says of the days that had passed."""
    if values is None or (days := _days(values))[0] >= day:
        return None
    return [values[name] for name in GRANTED], days[0], min(days[1], day - timedelta(days=1))


def _grants_more(old: Values | None, new: Values) -> bool:
    if old is None or any(old[name] != new[name] for name in GRANTED):
        return True
    return _days(new)[0] < _days(old)[0] or _days(new)[1] > _days(old)[1]


def _terms(values: Values) -> str:
    activity, field = Authorisation.Activity(values["activity"]).label, values["field"] or _("every field")
    return f"{activity}, {field}, {values['valid_from']} – {values['valid_until'] or '…'}"


def authorisations(selection: Selection) -> Iterator[Finding]:
    """From the trail, since the record shows only its last state."""
    stored, people = Authorisation.objects.select_related("user").in_bulk(), User.objects.in_bulk()
    states: dict[str, Values] = {}
    for entry in AuditEntry.objects.filter(record_type=Authorisation._meta.label_lower).order_by("id"):
        if not entry.after or (record := stored.get(int(entry.record_id))) is None:
            continue
        old, day = states.get(entry.record_id), selection.day(entry.at)
        states[entry.record_id] = new = (old or {}) | entry.after
        said = []
        if _granted_before(old, day) != _granted_before(new, day):
            said.append(_("Back-dated."))
        if entry.user_id == new["user"] and _grants_more(old, new):
            said.append(_("Self-granted."))
        if said:
            said.append(f"{_terms(new)}.".replace("….", "…"))
            said += [_("Before: %(terms)s") % {"terms": _terms(old)}] if old else []
            holders = tuple(people[each["user"]] for each in (old, new) if each)
            by = people.get(entry.user_id or 0, entry.username)
            yield Finding(day, record, " ".join(said), by, entry.reason or new["basis"], holders)


def roles(selection: Selection) -> Iterator[Finding]:
    own = Q(record_type=User._meta.label_lower, record_id=Cast("user", CharField()), before__isnull=False)
    for entry in AuditEntry.objects.filter(own, selection.during("at")).select_related("user"):
        taken = [str(role.label) for role in Role if (entry.after or {}).get(f"is_{role.value}")]
        if taken and entry.user:
            text = _("Gave themselves the role: %(roles)s.") % {"roles": ", ".join(taken)}
            yield Finding(selection.day(entry.at), entry.user, text, entry.user, entry.reason)


def own_approvals(selection: Selection) -> Iterator[Finding]:
    approved = selection.during("approved_at") & Q(approver__isnull=False)
    text = _("Approved by someone who wrote or changed it.")
    revisions = Revision.objects.filter(approved).select_related("approver", "budget").defer("document", "result")
    for revision in revisions:
        if revision.approver and revision.is_work_of(revision.approver):
            yield Finding(
                selection.day(revision.approved_at), revision, text, revision.approver, "", (revision.budget,)
            )
    for procedure in Procedure.objects.filter(approved).select_related("approver"):
        if procedure.approver_id in procedure.editor_ids:
            yield Finding(selection.day(procedure.approved_at), procedure, text, procedure.approver)


def own_signatures(selection: Selection) -> Iterator[Finding]:
    issued = Certificate.objects.filter(
        selection.among(Certificate), issued_on__range=(selection.start or date.min, selection.end or date.max)
    )
    text = _("Signed by someone who did, changed or completed the calibration.")
    found = signed_by_someone_involved(issued)
    while some := list(islice(found, BATCH)):
        for certificate in issued.filter(pk__in=some).select_related("issued_by").defer("snapshot"):
            yield Finding(certificate.issued_on or date.min, certificate, text, certificate.issued_by)
