"""A standard, or its outside certificate, that was entered a second time.

Some providers keep one number for an item, and serial numbers collide, so neither is refused.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import combinations

from django.db.models import CharField, Q
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from certificates.reports.independence.findings import Finding, Selection
from certificates.reports.independence.standards import ever_standards
from instruments.records.calibrations import Calibration
from instruments.records.register import Instrument
from labsite.core.audit.models import AuditEntry
from labsite.core.search import fold

# What people type where there is no serial number.
NO_SERIAL = frozenset({"", "0", "na", "no", "none", "nosn", "unknown", "бн", "безномера", "нет", "немає"})


def _key(text: str) -> str:
    return "".join(filter(str.isalnum, fold(text)))


def _may_be_one(one: str, other: str) -> bool:
    """As "Acme" and "ACME Ltd", or either and nothing."""
    return _key(one) in _key(other) or _key(other) in _key(one)


def entered_twice(selection: Selection) -> Iterator[Finding]:
    yield from sorted([*_certificates(selection), *_standards(selection)], key=lambda each: each.on, reverse=True)


def _certificates(selection: Selection) -> Iterator[Finding]:
    """A corrected entry still counts as the first, since its number may have been changed to make room."""
    filed = Calibration.objects.filter(
        instrument__in=Instrument.objects.filter(ever_standards()),
        kind=Calibration.Kind.OUTSIDE,
        status=Calibration.Status.COMPLETED,
    ).select_related("instrument", "operator", "retraction")
    withdrawn = {each.lineage for each in filed if each.is_retracted and not each.retraction.replacement_id}
    alike: dict[tuple[int, str], list[Calibration]] = defaultdict(list)
    for each in sorted(filed, key=lambda each: each.performed_on):
        if number := _key(each.certificate_number):
            alike[each.instrument_id, number].append(each)
    text = _("The certificate %(number)s of %(provider)s is dated %(day)s here, and is also on file as of %(first)s.")
    for group in alike.values():
        for work in group:
            # An import that renews a standard is a manager's already.
            if work.is_imported or (work.is_retracted and selection.records is None):
                continue
            earlier = (each for each in group if each.performed_on < work.performed_on)
            others = (each for each in earlier if each.lineage != work.lineage and each.lineage not in withdrawn)
            if first := next((each for each in others if _may_be_one(each.provider, work.provider)), None):
                named = {"number": work.certificate_number, "provider": work.provider}
                said = text % (named | {"day": work.performed_on, "first": first.performed_on})
                yield Finding(selection.day(work.completed_at), work, said, work.operator)


def _standards(selection: Selection) -> Iterator[Finding]:
    """A serial number that the older entry has lost since still counts."""
    standards = Instrument.objects.filter(ever_standards())
    own = Instrument.objects.filter(Q(customer=None) | Q(pk__in=standards))
    entries = AuditEntry.objects.filter(record_type=Instrument._meta.label_lower)
    edits = entries.filter(before__isnull=False, record_id__in=standards.values(key=Cast("pk", CharField())))
    holders: dict[str, set[int]] = defaultdict(set)
    for pk, serial in own.values_list("pk", "serial"):
        holders[_key(serial)].add(pk)
    for record, before in edits.values_list("record_id", "before"):
        holders[_key((before or {}).get("serial", ""))].add(int(record))
    shared = {serial: pks for serial, pks in holders.items() if len(pks) > 1 and serial not in NO_SERIAL}
    is_standard = set(standards.values_list("pk", flat=True)) if shared else set()
    text = _(
        "It has the serial number %(serial)s, under which %(other)s was registered. "
        "The interval in months is %(interval)s here and %(before)s there."
    )
    for serial, pks in shared.items():
        listed = set()
        for old, new in combinations(own.filter(pk__in=pks).order_by("pk") if pks & is_standard else (), 2):
            if new.pk in listed or _key(new.serial) != serial or not _is_twin(old, new, is_standard):
                continue
            listed.add(new.pk)
            named = {"serial": new.serial, "other": old.asset}
            said = text % (named | {"interval": new.interval_months or "—", "before": old.interval_months or "—"})
            trail = entries.filter(record_id__in=(str(old.pk), str(new.pk))).select_related("user")
            entry = next((each for each in trail if _makes_a_twin(each, serial)), None)
            day, by = (selection.day(entry.at), entry.user or "") if entry else (date.min, "")
            yield Finding(day, new, said, by, entry.reason if entry else "", concerns=(old,))


def _is_twin(old: Instrument, new: Instrument, standards: set[int]) -> bool:
    """The members of a set often bear its number."""
    if (old.parent_id or old.pk) == (new.parent_id or new.pk) or not {old.pk, new.pk} & standards:
        return False
    return _may_be_one(old.manufacturer, new.manufacturer) and _may_be_one(old.model, new.model)


def _makes_a_twin(entry: AuditEntry, serial: str) -> bool:
    after = entry.after or {}
    return _key(after.get("serial", "")) == serial or bool(after.get("level") and not (entry.before or {}).get("level"))
