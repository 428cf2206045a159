"""A calculator: one form that serves both its page and its REST route."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from types import UnionType
from typing import Any, ClassVar, Generic, TypeVar

from django import forms
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from instruments.analysis.fields import RowsWidget, check_figures
from instruments.analysis.reports import Panel, as_json
from instruments.engine.permissible import limits_at
from labsite.core.files.grid import MOST_BYTES, MOST_ROWS
from labsite.core.files.refusals import ANSWERS, Ambiguous, Question, TableError
from labsite.core.files.tables import Column, read_grid
from labsite.core.models import LabSettings
from labsite.metrology.errors import InputError, at

T = TypeVar("T")


@dataclass(frozen=True)
class Example:
    label: StrOrPromise
    data: Mapping[str, Any]


class Tool(forms.Form, Generic[T]):
    """`compute` refuses with an InputError whose place is a field, or a grid's cell as "field.row.column"."""

    key: ClassVar[str]
    title: ClassVar[StrOrPromise]
    summary: ClassVar[StrOrPromise]
    result_type: ClassVar[type | UnionType]
    examples: ClassVar[Sequence[Example]] = ()
    result: T

    def __init__(self, data: Any = None, files: Any = None, **options: Any) -> None:
        super().__init__(data, files, **options)
        self.lab = LabSettings.load()

    def compute(self) -> T:
        raise NotImplementedError

    def panels(self) -> list[Panel]:
        raise NotImplementedError

    def get(self, name: str) -> Any:
        """An empty field stands for its initial value, so that a REST request may leave it out."""
        value, field = self.cleaned_data.get(name), self.fields[name]
        return field.clean(field.initial) if value in (None, "") and field.initial is not None else value

    def clean(self) -> None:
        if self.errors:
            return
        try:
            check_figures(self)
            self.result = self.compute()
            self.json = as_json(self.result)
        except InputError as error:
            self.refuse(error.place, error.cause)
        except ArithmeticError:
            self.refuse("", gettext("These numbers are too large or too small to compute with."))

    def refuse(self, place: str, cause: str) -> None:
        name, *cell = place.split(".")
        widget = self.fields[name].widget if name in self.fields else None
        if isinstance(widget, RowsWidget) and len(cell) == 2:
            widget.faults = {(int(cell[0]), cell[1]): cause}
            label = next(heading.label for heading in widget.headings if heading.key == cell[1])
            cause = gettext("Row %(row)s") % {"row": int(cell[0]) + 1} + f", {label}: {cause}"
        for line in cause.splitlines():
            self.add_error(name if widget else None, line)


@dataclass(frozen=True)
class Scale:
    """What a permissible error needs to know of an instrument."""

    unit: str
    low: Decimal | str | None = None
    high: Decimal | str | None = None
    resolution: Decimal | None = None

    @classmethod
    def of(cls, tool: Tool[Any]) -> "Scale":
        return cls(tool.get("unit"), tool.get("low"), tool.get("high"), tool.cleaned_data.get("resolution"))

    def limits(self, place: str, text: str, x: Decimal) -> tuple[Decimal | None, Decimal | None]:
        low, high, step = ("" if each is None else str(each) for each in (self.low, self.high, self.resolution))
        with at(place):
            return limits_at(
                text, applied=x, indicated=x, unit=self.unit, result_unit=self.unit, low=low, high=high, resolution=step
            )

    def bound(self, place: str, text: str, x: Decimal) -> Decimal:
        lower, upper = self.limits(place, text, x)
        if lower is None or upper is None:
            raise InputError(place, gettext("This needs a limit on both sides."))
        return max(abs(lower), abs(upper))


def pair(tool: Tool[Any], first: str, second: str) -> tuple[Decimal, Decimal] | None:
    """Two fields that go together."""
    one, other = tool.get(first), tool.get(second)
    if (one is None) != (other is None):
        missing, given = (first, second) if one is None else (second, first)
        raise InputError(missing, gettext("“%(field)s” needs this too.") % {"field": tool.fields[given].label})
    return None if one is None else (one, other)


class TableTool(Tool[T]):
    """Takes a table that is pasted into the field `table_field`, or uploaded."""

    table_field: ClassVar[str]
    columns: ClassVar[Sequence[Column]]

    file = forms.FileField(label=_("Or a file"), required=False, help_text=_("CSV, XLSX, XLS or ODS."))
    # The answers to the table reader's questions. Each shows only once it is asked.
    encoding = forms.CharField(required=False, widget=forms.HiddenInput)
    sheet = forms.CharField(required=False, widget=forms.HiddenInput)
    separator = forms.CharField(required=False, widget=forms.HiddenInput)
    decimal = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.order_fields([self.table_field, "file"])
        self.fields[self.table_field].widget.attrs["data-instead-of"] = "file"

    @cached_property
    def content(self) -> bytes | str:
        if upload := self.cleaned_data["file"]:
            return bytes(upload.read(MOST_BYTES + 1))
        if not self.cleaned_data[self.table_field].strip():
            raise TableError(gettext("Paste the cells here, or choose a file."))
        return str(self.cleaned_data[self.table_field])

    @property
    def answers(self) -> dict[str, str]:
        given = {key: self.cleaned_data.get(key) for key in ("encoding", "sheet", "separator", "decimal")}
        return {key: answer for key, answer in given.items() if answer and answer in ANSWERS.get(key, [answer])}

    def clean(self) -> None:
        try:
            super().clean()
        except Ambiguous as error:
            self.ask(error.question)
        except TableError as error:
            self.refuse(self.table_field, str(error))

    def paste_upload(self) -> None:
        """A file's cells go into the text box, where they can be mended."""
        if not self.cleaned_data.get("file"):
            return
        with suppress(TableError):
            rows = read_grid(self.content, self.answers, self.columns).rows
            lines = {row.number: "\t".join(" ".join(cell.split()) for cell in row.cells) for row in rows}
            text = "\n".join(lines.get(number, "") for number in range(1, min(max(lines), 2 * MOST_ROWS) + 1))
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data[self.table_field], self.data["separator"] = text, ""
            self.files = MultiValueDict()

    def ask(self, question: Question) -> None:
        field = self.fields[question.key]
        field.label, field.widget = gettext("How to read it"), forms.RadioSelect(choices=question.choices.items())
        self.order_fields([self.table_field, "file", question.key])
        self.add_error(question.key, f"{question.text} ({', '.join(question.choices)})")
