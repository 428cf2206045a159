"""Compares every record with what the audit trail says of it. This shows what was done behind the triggers."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby, islice
from operator import itemgetter
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from labsite.core.audit.chain import entry_hash
from labsite.core.audit.models import AuditEntry
from labsite.core.audit.trail import Values, history
from labsite.core.records import Record
from labsite.evidence.integrity.findings import UNREADABLE, CheckedPart, named, readable
from labsite.evidence.snapshot import one_moment

BATCH = 200


@dataclass
class LoggedState:
    """Where a record's entries leave it. `values` is None once it is deleted."""

    key: str
    name: str = ""
    values: Values | None = None
    faults: list[str] = field(default_factory=list)


def check_records(part: CheckedPart) -> None:
    kinds = {model._meta.label_lower: model for model in apps.get_models() if issubclass(model, Record)}
    present = dict.fromkeys(kinds, 0)
    with one_moment():
        entries = (
            AuditEntry.objects.filter(record_type__in=kinds)
            .exclude(before=None, after=None)
            .order_by("record_type", "record_id", "id")
            .values_list("record_type", "record_id", "id", "record_name", "before", "after")
        )
        for label, of_kind in groupby(entries.iterator(), itemgetter(0)):
            model = kinds[label]
            stories = (_story(model, key, each) for key, each in groupby(of_kind, itemgetter(1)))
            while batch := list(islice(stories, BATCH)):
                rows = readable(model._base_manager.all(), [story.key for story in batch])
                present[label] += len(rows)
                for story in batch:
                    for fault in [*story.faults, *_faults(model, story, rows)]:
                        part.find(f"{named(label, story.key, story.name)} {fault}")
        for label, model in kinds.items():
            stored = model._base_manager.count()
            part.checked += stored
            if stored > present[label]:
                _find_unlogged(part, model)


def is_vouched_for(record: Record, needed: Collection[str] = ()) -> bool:
    """Whether it is as its entries say, they carry their keyed hashes, and they have logged the `needed` fields."""
    label, key = record._meta.label_lower, str(record.pk)
    try:
        of_owner = history(record.history_owner()).filter(record_id=key).order_by("id")
        entries = [each for each in of_owner if each.record_type == label and (each.before, each.after) != (None, None)]
    except (models.ObjectDoesNotExist, *UNREADABLE):
        return False
    if any(each.hash != entry_hash(each) for each in entries):
        return False
    story = _story(type(record), key, ((each.id, each.record_name, each.before, each.after) for each in entries))
    if story.faults or story.values is None or not story.values.keys() >= set(needed):
        return False
    return not _changes(type(record), story.values, record.logged_values())


def _story(model: type[Record], key: str, entries: Iterator[Any]) -> LoggedState:
    story = LoggedState(key)
    for *_record, number, name, before, after in entries:
        if before and story.values and (changes := _changes(model, story.values, before)):
            fault = _("was altered before audit entry %(number)d: %(changes)s.")
            story.faults.append(fault % {"number": number, "changes": changes})
        story.name = name
        story.values = after if before is None or after is None else (story.values or {}) | after
    return story


def _faults(model: type[Record], story: LoggedState, rows: dict[str, Record | None]) -> Iterator[str]:
    if story.key not in rows:
        if story.values is not None:
            yield _("was removed.")
    elif story.values is None:
        yield _("is there although the audit trail says that it was deleted.")
    elif (row := rows[story.key]) is None:
        yield _("was altered and can no longer be read.")
    elif changes := _changes(model, story.values, row.logged_values()):
        yield _("was altered: %(changes)s.") % {"changes": changes}


def _changes(model: type[Record], logged: Values, found: Values) -> str:
    """Fields that a later version added or removed are on one side only, and are passed over."""
    differing = {name for name, value in found.items() if logged.get(name, value) != value} - set(model.secret_fields)
    if not differing:
        return ""
    said = []
    for each in model._meta.concrete_fields:
        if each.name in differing and not _mean_the_same(each, old := logged[each.name], new := found[each.name]):
            words = {"field": each.verbose_name, "old": str(old)[:80], "new": str(new)[:80]}
            if each.name in model.digested_fields or isinstance(old, dict | list):
                said.append(_("%(field)s differs from what was logged") % words)
            else:
                said.append(_("%(field)s is “%(new)s”, logged as “%(old)s”") % words)
    return "; ".join(said)


def _mean_the_same(field: Any, logged: Any, found: Any) -> bool:
    """The trail has a value as it was given, such as 4 for 4.00, or a time in another zone."""
    try:
        old, new = field.to_python(logged), field.to_python(found)
        if isinstance(field, models.DecimalField):
            old = old.quantize(Decimal(1).scaleb(-field.decimal_places))
    except (ValidationError, *UNREADABLE):
        return False
    return bool(old == new)


def _find_unlogged(part: CheckedPart, model: type[Record]) -> None:
    label = model._meta.label_lower
    logged = AuditEntry.objects.filter(record_type=label).exclude(before=None, after=None).order_by()
    keys = model._base_manager.order_by().values_list(Cast("pk", models.CharField()))
    for (key,) in keys.difference(logged.values_list("record_id")).iterator():
        try:
            name = str(model._base_manager.get(pk=key))
        except (models.ObjectDoesNotExist, *UNREADABLE):
            name = "?"
        part.find(_("%(record)s was added with no entry in the audit trail.") % {"record": named(label, key, name)})
