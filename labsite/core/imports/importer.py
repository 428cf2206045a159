"""What one kind of import declares. The frame adds the page, the REST route and the command.

class WeightImporter(Importer[Weight]):
    key, title, roles = "weights", _("Import weights"), ENGINEERS
    columns = [Column("mass", _("mass"), "nominal|маса|масса", "number", required=True)]

    def check_row(self, values):                # never touches the database
        return Weight(mass=values["mass"])      # or raises ValidationError({"mass": …})

    def compare(self, preview):                 # only reads the database
        for row, weight in preview.new_items():
            if is_known(weight):
                preview.skip(row, _("Already here."))

    def commit(self, user, preview):            # one transaction, logged as an import
        for row, weight in preview.new_items():
            with preview.at(row):               # a service's refusal becomes this row's error
                save_weight(user, weight)
        return reverse("weights")

urlpatterns += [import_page(WeightImporter)]        # /imports/weights/, named "import-weights"
api_urlpatterns += [import_route(WeightImporter)]   # POST /api/v1/imports/weights/

class Command(ImportCommand):
    importer_class = WeightImporter
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django_stubs_ext import StrOrPromise

from labsite.core.accounts.models import User
from labsite.core.errors import messages_by_field
from labsite.core.files.tables import Ambiguous, Column, Problem, Question, Table, TableError, read_table
from labsite.core.imports.spare_rows import without_spare_rows
from labsite.core.roles import LAB_STAFF, Roles

Item = TypeVar("Item")


@dataclass(frozen=True)
class Source:
    """A file (bytes) or a paste (text), and all that the user has said about how to read it."""

    content: bytes | str
    name: str = ""
    answers: Mapping[str, str] = field(default_factory=dict)
    # By column key: a header or a position from 1, or "" to leave the column out.
    mapping: Mapping[str, str] = field(default_factory=dict)
    header_row: int | None = None
    # Numbers of rows to leave out, such as subheadings and signatures: "7, 12-15".
    leave_out: str = ""


@dataclass
class Preview(Generic[Item]):
    """What an import would do. Rows go by their number in the file."""

    table: Table | None = None
    # What is shown and printed of each row. An importer may add keys, which `Importer.derived` labels.
    values: dict[int, dict[str, Any]] = field(default_factory=dict)
    items: dict[int, Item] = field(default_factory=dict)
    # What was read about the file as a whole, such as a certificate's number. `Importer.derived` labels these too.
    facts: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    skipped: dict[int, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    # Where the imported records are, once they are.
    url: str = ""

    @property
    def is_ready(self) -> bool:
        return not (self.problems or self.questions)

    def new_items(self) -> list[tuple[int, Item]]:
        return [(row, item) for row, item in self.items.items() if row not in self.skipped]

    def skip(self, row: int, why: str) -> None:
        self.skipped[row] = why

    def refuse(self, row: int | None, key: str, cause: str) -> None:
        titles = {column.key: column.title for column in self.table.columns} if self.table else {}
        self.problems.append(Problem(row, (self.table and self.table.heading(key)) or titles.get(key, ""), cause))

    @contextmanager
    def at(self, row: int | None) -> Iterator[None]:
        """Records a refusal as the row's problem, or the whole file's, and goes on."""
        try:
            yield
        except Ambiguous as error:
            self.questions.append(error.question)
        except TableError as error:
            self.refuse(row, "", str(error))
        except ValidationError as error:
            for key, causes in messages_by_field(error).items():
                for cause in causes:
                    self.refuse(row, key, cause)


class Importer(Generic[Item]):
    key: ClassVar[str]
    title: ClassVar[StrOrPromise]
    # Its place in the order in which a lab moves in.
    turn: ClassVar[int] = 100
    introduction: ClassVar[StrOrPromise] = ""
    # Said under the file field, where more than tables are taken.
    file_kinds: ClassVar[StrOrPromise] = ""
    roles: ClassVar[Roles] = LAB_STAFF
    columns: ClassVar[Sequence[Column]]
    # Labels of the keys that the importer adds to the preview's values and facts.
    derived: ClassVar[Mapping[str, StrOrPromise]] = {}
    # Keys that only the JSON report carries.
    unshown: ClassVar[Sequence[str]] = ()
    # What is asked beside the file. Its fields are also the command's flags and the REST route's fields.
    options_form: ClassVar[type[forms.Form]] = forms.Form

    def __init__(self, source: Source, options: Mapping[str, Any] | None = None) -> None:
        self.source = source
        self.options = options or {}

    def read(self, preview: Preview[Item]) -> None:
        """Fills the preview without the database. Override it for a file that is not a table."""
        source = self.source
        preview.table = table = read_table(
            source.content, self.columns, source.answers, mapping=source.mapping, header_row=source.header_row
        )
        table, note = without_spare_rows(table, source.leave_out)
        preview.notes += [note] if note else []
        preview.table = self.table = self.select(table, preview)
        reading = self.table.read()
        preview.values.update(reading.values)
        preview.problems += reading.problems
        preview.questions += reading.questions.values()
        for row, values in preview.values.items():
            with preview.at(row):
                preview.items[row] = self.check_row(values)

    def select(self, table: Table, preview: Preview[Item]) -> Table:
        """Drops or fills in rows before their cells are read."""
        return table

    def check_row(self, values: dict[str, Any]) -> Item:
        """`values` has every column's text: numbers with a point, dates as ISO, "" if empty. It may be added to."""
        raise NotImplementedError

    def check_together(self, preview: Preview[Item]) -> None:
        """Checks the sound rows against each other, still without the database."""

    def compare(self, preview: Preview[Item]) -> None:
        """Checks the sound rows against the lab's records, and skips those that are there already."""

    def commit(self, user: User, preview: Preview[Item]) -> str:
        """Writes the rows not skipped, and returns the address to go to. Any problem undoes it all."""
        raise NotImplementedError
