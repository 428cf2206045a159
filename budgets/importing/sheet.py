"""A classic budget sheet (source, value, distribution, divisor, sensitivity) as a draft with a linear model."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import PurePath
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.documents import TITLE_LENGTH, Document, title_of
from budgets.engine.calculation import calculate
from budgets.importing.columns import COLUMNS, INFINITE, TOTALS, TYPES, VALUE
from budgets.importing.components import component_of
from budgets.records.revisions import Revision
from budgets.revisions.services import create_budget
from labsite.core.accounts.models import User
from labsite.core.files.grid import GridRow
from labsite.core.files.headers import match_columns
from labsite.core.files.refusals import shown
from labsite.core.files.tables import Table
from labsite.core.imports.importer import Importer, Preview
from labsite.core.roles import ENGINEERS
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import check_unit, convert
from labsite.metrology.units import convertible, parse_unit

MOST_SOURCES = 200
SIZES = ("standard", "expanded", "half_width", "resolution")
# The sheet's own contributions are rounded, often to two digits.
TOLERATED = 0.06


@dataclass(frozen=True)
class SheetComponent:
    component: dict[str, str]
    unit: str
    sensitivity: Decimal
    sensitivity_unit: str


class SheetOptions(forms.Form):
    title = forms.CharField(
        label=_("Title"), required=False, max_length=TITLE_LENGTH, help_text=_("Empty: the sheet's title or name.")
    )
    unit = forms.CharField(
        label=_("Unit of the result"),
        required=False,
        max_length=40,
        help_text=_("Empty: that of the sources whose sensitivity is 1."),
    )


@contextmanager
def _column(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise ValidationError({key: error.cause}) from None


class BudgetSheetImporter(Importer[SheetComponent]):
    key, turn = "budget", 4
    title = _("Import a budget sheet")
    introduction = _(
        "A row for each source of uncertainty, with its value, distribution, divisor and sensitivity. "
        "It becomes a draft budget whose model is the sum of the rows."
    )
    roles = ENGINEERS
    columns = COLUMNS
    derived = {"u": "u", "title": _("title"), "result_unit": _("unit of the result"), "u_c": _("combined u"), "U": "U"}
    options_form = SheetOptions

    def select(self, table: Table, preview: Preview[SheetComponent]) -> Table:
        """Leaves out the totals below the sources, and reads ∞ as no limit on the degrees of freedom."""
        self._check_value_column(table)
        rows, at = list(table.rows), table.positions
        while rows and self._is_total(rows[-1], table):
            rows.pop()
        if totals := ", ".join(str(row.number) for row in table.rows[len(rows) :]):
            preview.notes.append(gettext("Taken as totals, which are computed anew: rows %(rows)s.") % {"rows": totals})
        if len(rows) > MOST_SOURCES:
            raise ValidationError(gettext("A sheet has at most %(most)d sources.") % {"most": MOST_SOURCES})

        def plain(position: int, cell: str) -> str:
            return "" if position == at.get("dof") and cell.casefold() in INFINITE else cell

        return replace(
            table, rows=[GridRow(row.number, [plain(*each) for each in enumerate(row.cells)]) for row in rows]
        )

    def _check_value_column(self, table: Table) -> None:
        """Beside a column of limits, “Value” is more likely the estimate than its uncertainty."""
        unused = ["" if at in table.positions.values() else cell for at, cell in enumerate(table.header.cells)]
        rival = match_columns(unused, [VALUE]).get("value")
        if rival is not None and "value" not in self.source.mapping:
            cause = gettext("Both “%(one)s” and “%(other)s” could hold the uncertainty. Choose the column for “value”.")
            raise ValidationError(cause % {"one": shown(table.heading("value")), "other": shown(unused[rival])})

    def _is_total(self, row: GridRow, table: Table) -> bool:
        divides = any(key in table and row.cell(table.positions[key]) for key in ("divisor", "sensitivity"))
        return not divides and any(TOTALS.fullmatch(cell.casefold()) for cell in row.cells)

    def check_row(self, values: dict[str, Any]) -> SheetComponent:
        size, _space, unit = values["value"].partition(" ")
        unit = unit or values["unit"].strip("-–—") or self.table.note("value").strip("± ")
        values["value"], values["unit"] = size, unit
        sensitivity, _space, sensitivity_unit = (values["sensitivity"] or "1").partition(" ")
        with _column("unit" if "unit" in self.table else "value"):
            check_unit(unit)
        with _column("sensitivity"):
            check_unit(sensitivity_unit)
        component, values["u"] = component_of(size, unit, values["distribution"], values["divisor"])
        component = {"label": " ".join(values["source"].split()), **component}
        if TYPES.get(values["type"].casefold().split(" ")[-1]) == "A":
            component["type"] = "A"
        if values["dof"]:
            if Decimal(values["dof"]) < 1:
                raise ValidationError({"dof": gettext("Degrees of freedom are 1 or more; empty means infinite.")})
            component["dof"] = values["dof"]
        return SheetComponent(component, unit, Decimal(sensitivity), sensitivity_unit)

    def check_together(self, preview: Preview[SheetComponent]) -> None:
        if not preview.is_ready:
            return
        unit = self._result_unit(preview)
        inputs, terms = {}, []
        for number, (row, term) in enumerate(preview.items.items(), 1):
            with preview.at(row), _column("sensitivity"):
                own_unit = term.unit or (unit if abs(term.sensitivity) == 1 and not term.sensitivity_unit else "")
                sizes = {key: f"{size} {own_unit}".strip() for key, size in term.component.items() if key in SIZES}
                component = term.component | ({} if term.unit else sizes)
                inputs[f"x{number}"] = _difference({"value": f"0 {own_unit}".strip()}, own_unit) | {
                    "description": component["label"],
                    "uncertainty": [component],
                }
                terms.append(f"{'-' if term.sensitivity < 0 else '+'} {_factor(term, own_unit, unit)}x{number}")
        if not preview.is_ready:
            return
        named = self.options.get("title") or " ".join(self.table.titles[0].cells if self.table.titles else ())
        self.document: Document = {
            "format": "1",
            "title": title_of({"title": named or PurePath(self.source.name).stem}),
            "model": [f"y = {' '.join(terms).removeprefix('+ ')}"],
            "results": {"y": _difference({"unit": unit} if unit else {}, unit)},
            "inputs": inputs,
        }
        with _column(""):
            result = calculate(self.document)["results"]["y"]
        preview.facts |= {"title": self.document["title"], "result_unit": unit, "u_c": result["u"]}
        preview.facts |= {"k": result["k"], "U": result["U"]}
        self._check_contributions(preview, {each["input"]: each["contribution"] for each in result["contributions"]})

    def _result_unit(self, preview: Preview[SheetComponent]) -> str:
        terms = preview.items.values()
        direct = {term.unit for term in terms if abs(term.sensitivity) == 1 and not term.sensitivity_unit} - {""}
        unit = self.options.get("unit") or self.table.note("contribution").strip("± ")
        if not unit and len(direct) != 1 and any(term.unit for term in terms):
            raise ValidationError(gettext("The sheet does not show the unit of the result. Give it."))
        unit = unit or next(iter(direct), "")
        with _column(""):
            check_unit(unit)
        return str(unit)

    def _check_contributions(self, preview: Preview[SheetComponent], computed: dict[str, float]) -> None:
        for number, (row, values) in enumerate(preview.values.items(), 1):
            stated, found = values["contribution"].partition(" ")[0], computed.get(f"x{number}", 0.0)
            last_digit = 10.0 ** int(Decimal(stated or 0).as_tuple().exponent)
            if stated and not math.isclose(abs(float(stated)), found, rel_tol=TOLERATED, abs_tol=last_digit / 2):
                note = gettext("Row %(row)d: the sheet's contribution is %(stated)s, but its figures give %(found).3g.")
                preview.notes.append(note % {"row": row, "stated": stated, "found": found})

    def compare(self, preview: Preview[SheetComponent]) -> None:
        if not preview.is_ready:
            return
        namesakes = Revision.objects.filter(budget__title=self.document["title"]).only("document")
        if any(revision.document == self.document for revision in namesakes):
            for row in preview.items:
                preview.skip(row, gettext("This budget exists already"))
        elif namesakes:
            cause = gettext("Another budget is titled “%(title)s”. Give this one a title of its own.")
            raise ValidationError(cause % {"title": shown(self.document["title"])})

    def commit(self, user: User, preview: Preview[SheetComponent]) -> str:
        return str(create_budget(user, self.document).get_absolute_url())


def _difference(entry: dict[str, Any], unit: str) -> dict[str, Any]:
    """An uncertainty in °C or K is a difference of temperatures."""
    return entry | {"temperature": "difference"} if convertible(parse_unit(unit), parse_unit("K")) else entry


def _factor(term: SheetComponent, unit: str, result_unit: str) -> str:
    """A sheet multiplies bare numbers, so a bare sensitivity is in units of the result per unit of its row."""
    size = abs(term.sensitivity)
    if term.sensitivity_unit:
        product = parse_unit(term.sensitivity_unit).times(parse_unit(unit))
        if not convertible(product, parse_unit(result_unit)):
            raise InputError("", gettext("This times the value is not in the unit of the result."))
        return f"[{size} {term.sensitivity_unit}]*"
    if unit == result_unit:
        return "" if size == 1 else f"{size}*"
    if unit and result_unit and convertible(parse_unit(unit), parse_unit(result_unit)):
        scale = convert(1, unit, result_unit)
        if size == 1 or math.isclose(size, scale):
            return ""
        if not math.isclose(scale, 1):
            cause = gettext("Does this include the step from %(unit)s to %(result)s? Write it with its unit.")
            raise InputError("", cause % {"unit": unit, "result": result_unit})
    above, below = (f"({each})" if re.search(r"[/*·⋅ ]", each) else each for each in (result_unit or "1", unit))
    return f"[{size} {above}/{below}]*" if unit else f"[{size} {result_unit}]*"
