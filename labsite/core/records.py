"""The base of every lab record: each write is logged, and a stale copy cannot overwrite a newer one."""

import hashlib
import json
from collections.abc import Callable, Collection, Iterable
from copy import copy
from datetime import date
from functools import cache
from typing import Any, ClassVar, Self, TypeVar

from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models.signals import pre_delete

from labsite.core.audit import chain
from labsite.core.audit.models import AuditEntry
from labsite.core.audit.trail import Values, entry_for, writing
from labsite.core.errors import Conflict
from labsite.core.inserting import insert_rows
from labsite.core.search import fold
from labsite.metrology.decimal_marks import check_together, doubtful_number
from labsite.metrology.errors import InputError

R = TypeVar("R", bound="Record")

BOOKKEEPING = ("id", "version", "search_text")
_ENCODER = DjangoJSONEncoder()


def _as_json(value: object) -> Any:
    if value is None or type(value) in (str, int, bool):
        return value
    return _ENCODER.default(value) if isinstance(value, date) else json.loads(_ENCODER.encode(value))


def _digest(value: object) -> str | None:
    return None if value is None else hashlib.sha256(_ENCODER.encode(value).encode()).hexdigest()


class RecordQuerySet(models.QuerySet[R]):
    """Bulk writes skip Model.save, so they are logged here."""

    def bulk_create(self, objs: Iterable[R], *args: Any, **kwargs: Any) -> list[R]:
        records = list(objs)
        for record in records:
            record.derive_fields()
        with writing():
            if records and len(args) < 2 and set(kwargs) <= {"batch_size"} and not any(each.pk for each in records):
                insert_rows(records)
            else:
                super().bulk_create(records, *args, **kwargs)
            if records:
                chain.append([record.creation_entry() for record in records])
        return records

    def update(self, **kwargs: Any) -> int:
        """Row by row, each in one write: a row that this freezes could not take a second."""
        computed = {f"new_{name}": value for name, value in kwargs.items() if hasattr(value, "resolve_expression")}
        with writing():
            stored = list(self.annotate(**computed))
            for old in stored:
                new = copy(old)
                for name, value in kwargs.items():
                    setattr(new, name, getattr(old, f"new_{name}", value))
                new.store(old)
        return len(stored)


class Record(models.Model):
    # An SQL condition on {row}. While it holds, database triggers refuse to change or delete the row.
    frozen_when: ClassVar[str] = ""
    # Whether rows that meet the condition cannot be added either, as for the lines of a finished record.
    frozen_against_inserts: ClassVar[bool] = False
    # Fields left out of the trail, and fields whose change is logged without their values.
    unlogged_fields: ClassVar[tuple[str, ...]] = ()
    secret_fields: ClassVar[tuple[str, ...]] = ()
    # Documents too long for the trail. It holds their SHA-256, so that `verify` can still vouch for them.
    digested_fields: ClassVar[tuple[str, ...]] = ()
    # Fields that hold numbers as typed. A new one that reads in two ways, as 1,000 does, is refused.
    figure_fields: ClassVar[tuple[str, ...]] = ()

    version = models.PositiveIntegerField(default=1, editable=False)

    objects = RecordQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        named = kwargs.get("update_fields")
        if named is not None and set(named) <= set(self.unlogged_fields):
            super().save(*args, **kwargs)
            return
        with writing():
            old = None if self.pk is None else next(iter(type(self)._base_manager.filter(pk=self.pk).order_by()), None)
            if not self._state.adding and (old is None or old.version != self.version):
                raise Conflict(self)
            self.store(old, using=kwargs.get("using"))

    def store(self, old: Self | None, using: str | None = None) -> None:
        """Writes the whole row, so that the trail and the database cannot differ."""
        self.derive_fields()
        if old is None:
            super().save(using=using, force_insert=True)
            chain.append([self.creation_entry()])
            return
        before, after = old.logged_values(), self.logged_values()
        changed = [name for name in after if before[name] != after[name]]
        self.version = old.version + bool(changed)
        super().save(using=using)
        if changed:
            chain.append([entry_for(self, "change", self._shown(before, changed), self._shown(after, changed))])

    def touch(self) -> None:
        """Counts a change of the record's parts, which log themselves, as a new version of it."""
        self.version += 1
        self.derive_fields()
        super().save()

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        super().clean_fields(exclude)
        typed = {name: getattr(self, name) for name in self.figure_fields if name not in (exclude or ())}
        if any(map(doubtful_number, typed.values())):
            stored = type(self)._base_manager.filter(pk=self.pk).values(*typed).first() or {}
            try:
                check_together({name: text for name, text in typed.items() if text != stored.get(name)})
            except InputError as error:
                raise ValidationError({error.place: error.cause}) from None

    def derive_fields(self) -> None:
        """Fills the fields that follow from others, before every write."""

    def history_owner(self) -> models.Model:
        """The record whose history tab shows this one's changes."""
        return self

    def check_version(self, version: int | None) -> None:
        """Refuses to act on a record that changed after the user saw it."""
        if version is not None and version != self.version:
            raise Conflict(self)

    def logged_values(self) -> Values:
        return {name: form(getattr(self, attribute)) for name, attribute, form in self._logged_fields()}

    @classmethod
    @cache
    def _logged_fields(cls) -> list[tuple[str, str, Callable[[object], Any]]]:
        return [
            (field.name, field.attname, _digest if field.name in cls.digested_fields else _as_json)
            for field in cls._meta.concrete_fields
            if field.name not in BOOKKEEPING and field.name not in cls.unlogged_fields
        ]

    def creation_entry(self) -> AuditEntry:
        return entry_for(self, "create", None, self._shown(self.logged_values()))

    def deletion_entry(self) -> AuditEntry:
        return entry_for(self, "delete", self._shown(self.logged_values()), None)

    def _shown(self, values: Values, names: list[str] | None = None) -> Values:
        return {name: "•••" if name in self.secret_fields else values[name] for name in names or values}


class SearchableRecord(Record):
    searched_fields: ClassVar[tuple[str, ...]] = ()

    search_text = models.TextField(editable=False, blank=True)

    class Meta:
        abstract = True

    def derive_fields(self) -> None:
        self.search_text = fold(" ".join(str(getattr(self, name) or "") for name in self.searched_fields))


def _log_deletion(instance: Record, **kwargs: Any) -> None:
    with writing():
        chain.append([instance.deletion_entry()])


def audit_deletions() -> None:
    """Uses the signal because cascades and queryset deletes never call Model.delete."""
    for model in apps.get_models():
        if issubclass(model, Record):
            pre_delete.connect(_log_deletion, sender=model)
