"""Form fields that read what people type: exact numbers, units, and a small grid of rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import count, takewhile
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from labsite.metrology.decimal_marks import check_together
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import parse_number
from labsite.metrology.quantities import check_unit

MOST_ROWS = 100
LONGEST_CELL = 200

Row = dict[str, str]


class FiguresField(forms.CharField):
    """Text with numbers in it, such as a permissible error."""


class NumberField(FiguresField):
    """A Decimal, typed with a point or a comma."""

    def __init__(self, label: StrOrPromise, *, positive: bool = False, **options: Any) -> None:
        super().__init__(label=label, empty_value=None, **options)
        self.positive = positive

    def clean(self, value: Any) -> Decimal | None:
        text = super().clean(value)
        try:
            number = None if text is None else parse_number(text)
        except InputError as error:
            raise ValidationError(error.cause) from None
        if self.positive and number is not None and number <= 0:
            raise ValidationError(_("This must be above zero."))
        return number


class UnitField(forms.CharField):
    def __init__(self, label: StrOrPromise, **options: Any) -> None:
        super().__init__(label=label, max_length=40, required=False, **options)

    def validate(self, value: str) -> None:
        try:
            check_unit(value)
        except InputError as error:
            raise ValidationError(error.cause) from None


class PasteField(forms.CharField):
    """Cells from a spreadsheet. Leading tabs and blank lines stay, so that messages name the right cell."""

    def __init__(self, label: StrOrPromise, rows: int = 9, **options: Any) -> None:
        widget = forms.Textarea({"rows": rows, "class": "pasted", "spellcheck": "false", "wrap": "off"})
        super().__init__(label=label, widget=widget, strip=False, required=False, **options)


@dataclass(frozen=True)
class Heading:
    key: str
    label: StrOrPromise
    has_figures: bool = True


class RowsWidget(forms.Textarea):
    """Derives from Textarea to get the whole width of the form."""

    template_name = "instruments/analysis/rows.html"
    use_fieldset = True

    def __init__(self, headings: Sequence[Heading]) -> None:
        super().__init__()
        self.headings = headings
        self.faults: dict[tuple[int, str], str] = {}

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        if name in data:
            return data[name]
        present = takewhile(lambda index: f"{name}.{index}.{self.headings[0].key}" in data, count())
        rows = [{one.key: data.get(f"{name}.{index}.{one.key}", "") for one in self.headings} for index in present]
        while rows and not any(rows[-1].values()):
            rows.pop()
        return rows

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        rows: list[Row] = [*(value if isinstance(value, list) else []), {}]
        cells = [
            [(one, row.get(one.key, ""), self.faults.get((index, one.key))) for one in self.headings]
            for index, row in enumerate(rows)
        ]
        return {"name": name, "headings": self.headings, "rows": cells}


class RowsField(forms.Field):
    """The filled rows, by their index in the grid, with every cell as text."""

    def __init__(self, label: StrOrPromise, headings: Sequence[Heading], **options: Any) -> None:
        super().__init__(label=label, widget=RowsWidget(headings), **options)
        self.headings = headings

    def to_python(self, value: Any) -> dict[int, Row]:
        keys, rows = [one.key for one in self.headings], value or []
        if not isinstance(rows, list) or not all(isinstance(row, dict) and row.keys() <= set(keys) for row in rows):
            raise ValidationError(_("Give a list of rows with the keys %(keys)s.") % {"keys": ", ".join(keys)})
        texts = [{key: "" if row.get(key) is None else str(row[key]).strip() for key in keys} for row in rows]
        if len(rows) > MOST_ROWS or any(len(cell) > LONGEST_CELL for row in texts for cell in row.values()):
            cause = _("There may be %(rows)d rows, with %(length)d characters in a cell.")
            raise ValidationError(cause % {"rows": MOST_ROWS, "length": LONGEST_CELL})
        return {index: row for index, row in enumerate(texts) if any(row.values())}


def check_figures(form: forms.Form) -> None:
    """Refuses a number that reads in two ways, at its field or at its cell, as "field.row.column"."""
    typed = {}
    for name, field in form.fields.items():
        if isinstance(field, FiguresField):
            typed[name] = str(form[name].data or "").strip()
        elif isinstance(field, RowsField):
            keys = [one.key for one in field.headings if one.has_figures]
            typed |= {f"{name}.{at}.{key}": row[key] for at, row in form.cleaned_data[name].items() for key in keys}
    check_together(typed)
