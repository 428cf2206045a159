"""A lab's list of instruments, with the date of each one's last calibration."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.importing import columns, past
from instruments.importing.standards import LongerRows
from instruments.importing.words import HOLDS, LEVELS, meaning_of, months_in
from instruments.records.calibrations import Calibration
from instruments.records.register import Customer, Event, Instrument
from instruments.register.services import record_event, save_instrument
from instruments.register.validation import check_instrument_alone
from labsite.core.accounts.models import User
from labsite.core.files.headers import folded
from labsite.core.files.numbers import is_number
from labsite.core.files.refusals import shown
from labsite.core.imports.importer import Importer, Preview
from labsite.core.lab.models import LabSettings
from labsite.core.search import fold
from labsite.metrology.decimal_marks import marks_of, with_points

TEXTS = ("description", "manufacturer", "model", "serial", "firmware", "location", "notes")
SIZES = ("resolution", "permissible_error")
DETAILS = (*TEXTS, *SIZES, "level", "interval_months")
# They give the due dates of a dry run with no database.
USUAL_SETTINGS = LabSettings()


@dataclass
class Entry:
    instrument: Instrument
    customer: str
    calibration: Calibration | None
    hold: str
    # For an instrument that is registered already: the columns in which the file has something else.
    stored: Instrument | None = None
    changes: list[str] = field(default_factory=list)


class RegisterOptions(forms.Form):
    update = forms.BooleanField(
        label=_("Update instruments that are registered already"),
        required=False,
        help_text=_("An empty cell never erases anything."),
    )


class RegisterImporter(Importer[Entry]):
    key, turn = "register", 1
    title = _("Import the register")
    introduction = _(
        "One row for each instrument. The date of its last calibration gives its status and due date; "
        "a standard becomes traceable only when its certificate is entered."
    )
    columns = columns.REGISTER
    options_form = RegisterOptions

    @cached_property
    def columns_with_commas(self) -> list[str]:
        return [key for key in SIZES if key in self.table and marks_of(set(self.table.cells(key))) == {","}]

    def check_row(self, values: dict[str, Any]) -> Entry:
        for key in ("asset", "customer", "description"):
            values[key] = " ".join(values[key].split())
        for key in SIZES:
            if key in self.columns_with_commas:
                values[key] = with_points(values[key])
            if is_number(values[key].lstrip("± ")):
                values[key] = f"{values[key]} {self.table.note(key)}".strip()
        interval = values["interval_months"]
        values["interval_months"] = months_in(interval, self.table.heading("interval_months")) if interval else None
        values["level"] = meaning_of("level", values["level"], LEVELS)
        instrument = Instrument(asset=values["asset"], **{key: values[key] for key in DETAILS})
        check_instrument_alone(instrument)
        if values["customer"]:
            try:
                Customer._meta.get_field("name").run_validators(values["customer"])
            except ValidationError as error:
                raise ValidationError({"customer": error.messages}) from None
        calibration = past.past_calibration(values, "last_calibration") if values["last_calibration"] else None
        if calibration and not calibration.due_on:
            values["due"] = str(past.due_by_interval(calibration, instrument.interval_months, USUAL_SETTINGS) or "")
        return Entry(instrument, values["customer"], calibration, HOLDS.get(folded(values["status"]), ""))

    def check_together(self, preview: Preview[Entry]) -> None:
        first_rows: dict[str, int] = {}
        for row, entry in preview.items.items():
            first = first_rows.setdefault(fold(entry.instrument.asset), row)
            if first != row and preview.values[first] == preview.values[row]:
                preview.skip(row, gettext("Repeats row %(row)d") % {"row": first})
            elif first != row:
                preview.refuse(row, "asset", gettext("Row %(row)d has this asset number too.") % {"row": first})
        entries = [entry for _row, entry in preview.new_items()]
        if undated := sum(entry.calibration is None for entry in entries):
            note = gettext("Rows with no date of calibration, whose status will be “Calibration unknown”: %(count)d.")
            preview.notes.append(note % {"count": undated})
        if held := sum(bool(entry.hold) for entry in entries):
            preview.notes.append(gettext("Retired or put in quarantine, by their status: %(count)d.") % {"count": held})
        states = {preview.values[row]["status"] for row, entry in preview.items.items() if not entry.hold} - {""}
        if states:
            note = gettext("Taken to be in use, with a status that follows from the dates: %(states)s.")
            preview.notes.append(note % {"states": shown(", ".join(sorted(states)), 300)})

    def compare(self, preview: Preview[Entry]) -> None:
        lab = LabSettings.load()
        stored = past.registered(entry.instrument.asset for entry in preview.items.values())
        known = past.calibrations_of(stored.values())
        for row, entry in preview.new_items():
            entry.stored = old = stored.get(fold(entry.instrument.asset))
            if calibration := entry.calibration:
                with preview.at(row):
                    past.check_past(calibration, "last_calibration", lab.today())
                months = entry.instrument.interval_months or (old.interval_months if old else None)
                calibration.due_on = calibration.due_on or past.due_by_interval(calibration, months, lab)
                preview.values[row]["due"] = str(calibration.due_on or "")
                if old and (old.parent_id or (old.pk, calibration.performed_on) in known):
                    entry.calibration = None
            if old:
                self._compare_with_stored(preview, row, entry, old)
        of_standards = (
            (row, entry.calibration, entry.stored or entry.instrument)
            for row, entry in preview.new_items()
            if entry.calibration and (entry.instrument.level or (entry.stored and entry.stored.level))
        )
        self.longer = LongerRows.among(preview, of_standards, lab)
        if stale := sum(bool(preview.items[row].changes) for row in preview.skipped):
            note = gettext("Registered already with other details, and left as they are unless you update: %(count)d.")
            preview.notes.append(note % {"count": stale})
        if new := list(self._new_customers(preview, _customers()).values()):
            note = gettext("New customers (%(count)d): %(names)s.")
            preview.notes.append(note % {"count": len(new), "names": shown(", ".join(map(str, new)), 300)})

    def _compare_with_stored(self, preview: Preview[Entry], row: int, entry: Entry, old: Instrument) -> None:
        new = entry.instrument
        entry.changes = [key for key in DETAILS if getattr(new, key) and getattr(new, key) != getattr(old, key)]
        if entry.customer and fold(entry.customer) != fold(old.customer.name if old.customer else ""):
            entry.changes.append("customer")
        if entry.calibration:
            entry.changes.append("last_calibration")
        if old.serial and new.serial and fold(old.serial) != fold(new.serial):
            cause = gettext("%(instrument)s is registered with the serial number %(serial)s.")
            preview.refuse(row, "serial", cause % {"instrument": old, "serial": old.serial})
        elif not entry.changes:
            preview.skip(row, gettext("Registered already"))
        elif not self.options.get("update"):
            names = ", ".join(column.title for column in self.columns if column.key in entry.changes)
            preview.skip(row, gettext("Registered with another %(names)s") % {"names": names})

    def _new_customers(self, preview: Preview[Entry], known: dict[str, Customer]) -> dict[str, Customer]:
        new: dict[str, Customer] = {}
        for _row, entry in preview.new_items():
            if entry.customer and (key := fold(entry.customer)) not in known and key not in new:
                new[key] = Customer(name=entry.customer)
        return new

    def commit(self, user: User, preview: Preview[Entry]) -> str:
        self.longer.refuse_unless_manager(user, preview)
        customers = _customers()
        new_customers = self._new_customers(preview, customers)
        Customer.objects.bulk_create(new_customers.values())
        customers |= new_customers
        entries = preview.new_items()
        for _row, entry in entries:
            entry.instrument.customer = customers.get(fold(entry.customer))
            if entry.calibration:
                entry.calibration.instrument = entry.stored or entry.instrument
                past.mark_completed(entry.calibration)
                _copy_standing(entry.instrument, entry.calibration)
        Instrument.objects.bulk_create((entry.instrument for _row, entry in entries if not entry.stored), 500)
        past.store(user, [entry.calibration for _row, entry in entries if entry.calibration])
        self.longer.record(user)
        today, note = LabSettings.load().today(), gettext("So marked in the imported register.")
        for row, entry in entries:
            with preview.at(row):
                if entry.stored:
                    _update(user, entry, entry.stored)
                elif entry.hold:
                    record_event(user, Event(instrument=entry.instrument, kind=entry.hold, on=today, note=note))
        return reverse("instruments")


def _customers() -> dict[str, Customer]:
    return {fold(" ".join(customer.name.split())): customer for customer in Customer.objects.only("name")}


def _copy_standing(instrument: Instrument, calibration: Calibration) -> None:
    """What `refresh_standing` would find for a new instrument, without its queries."""
    instrument.calibrated_on, instrument.due_on = calibration.performed_on, calibration.due_on
    instrument.hold = Instrument.Status.UNKNOWN if instrument.level and not calibration.due_on else ""


def _update(user: User, entry: Entry, stored: Instrument) -> None:
    for key in entry.changes:
        if key != "last_calibration":
            setattr(stored, key, getattr(entry.instrument, key))
    save_instrument(user, stored, gettext("Updated from an imported register."))
