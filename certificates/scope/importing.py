"""Brings a lab's present scope into the draft."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from budgets.engine.cmc.ranges import Range
from budgets.engine.cmc.wording import range_text
from budgets.scope import services
from budgets.scope.models import ScopeLine
from certificates.scope.layout import ends_of, field_of, figures_of, printed_cmc
from certificates.scope.published import COLUMNS, PublishedLine, matrix_columns, read_sheet
from labsite.core.files.numbers import MARKS
from labsite.core.files.tables import Ambiguous, TableError, read_table
from labsite.core.imports.importer import Importer, Preview
from labsite.core.imports.spare_rows import row_spans
from labsite.core.models import User
from labsite.core.roles import MANAGERS
from labsite.core.search import fold
from labsite.metrology.decimal_marks import decimal_mark_of, doubtful_number
from labsite.metrology.errors import InputError
from labsite.metrology.sizes.symbols import remark_on
from labsite.metrology.stated_k import states_other_k
from labsite.metrology.units import coherent_unit, parse_unit

AT_THE_LAB = r"lab|permanent|in.house|лаборатор|постоянн|постійн"
ON_SITE = r"site|customer|field|mobil|vor.ort|kunde|заказчик|замовник|на месте|на місці|выезд|виїзд"

OUTERMOST = ("low", "high", "unit", "cmc_at_low", "cmc_at_high", "cmc_unit")

Lines = list[ScopeLine]


class ScopeOptions(forms.Form):
    replace = forms.BooleanField(label=_("Remove the lines that are not in the file"), required=False)


class ScopeImporter(Importer[Lines]):
    """A row is mostly one line, and several where its cells stack ranges."""

    key, turn, title, roles = "scope", 5, _("Import the scope of accreditation"), MANAGERS
    introduction = _(
        "The table as it is published, with its headings, merged cells and footnotes. The lines go into the draft "
        "of the scope with their text unchanged, and nothing is in force until you approve it."
    )
    columns = COLUMNS
    derived = {"range_read": _("Range as read"), "ends": _("CMC at the ends"), "removed": _("Lines to be removed")}
    unshown = ("figures", *OUTERMOST)
    options_form = ScopeOptions

    def read(self, preview: Preview[Lines]) -> None:
        source = self.source
        preview.table = self.table = table = read_table(
            source.content, self.columns, source.answers, mapping=source.mapping, header_row=source.header_row
        )
        self.check_columns()
        spans = row_spans(source.leave_out)
        left_out = {row.number for row in table.rows if any(row.number in span for span in spans)}
        self.sheet = read_sheet(table, left_out)
        if not 0 < len(self.sheet.entries) <= services.MAX_LINES:
            raise TableError(gettext("A scope has 1 to %(limit)d lines.") % {"limit": services.MAX_LINES})
        figures = (entry.cells[key] for entry in self.sheet.entries for key in ("range", "cmc", "parameters"))
        self.decimal_mark = decimal_mark_of(*figures)
        overfull = {row.number for row in table.rows if len(row.cells) > len(table.header.cells)}
        lines: dict[int, Lines] = {}
        for entry in self.sheet.entries:
            preview.values.setdefault(entry.row, dict(entry.cells))
            with preview.at(entry.row):
                if entry.row in overfull and table.separator == ",":
                    raise TableError(
                        gettext("The row has more cells than the header. Put cells with commas in quotes.")
                    )
                lines.setdefault(entry.row, []).append(self.line_from(entry))
        del preview.questions[1:]
        refused = {problem.row for problem in preview.problems}
        for row, found in lines.items():
            if found and row not in refused:
                preview.items[row] = found
                preview.values[row] = _shown(found)
        if bands := matrix_columns(table):
            preview.notes.append(gettext("Read as a matrix: %(headers)s.") % {"headers": ", ".join(bands.values())})
        preview.notes += [gettext("Not a line: “%(text)s”") % {"text": note[:200]} for note in self.sheet.notes[:20]]

    def check_columns(self) -> None:
        table = self.table
        present = {
            gettext("measurand"): "measurand" in table,
            gettext("range"): "range" in table or ("low" in table and "high" in table),
            "CMC": "cmc" in table or bool(matrix_columns(table)),
        }
        if missing := [name for name, found in present.items() if not found]:
            raise TableError(gettext("Which column holds: %(names)s?") % {"names": ", ".join(missing)})
        if states_other_k(table.heading("cmc")):
            raise TableError(
                gettext("The CMCs are headed by a coverage factor other than 2. State them for 95 percent.")
            )

    def line_from(self, entry: PublishedLine) -> ScopeLine:
        cells = entry.cells
        line = ScopeLine(**cells | {"site": _site(cells["site"])}, original=entry.original)
        line.decimal_mark = self.settled_mark(entry)
        # A footnote, or a remark merged over several rows, may give a symbol its unit.
        for symbol in dict.fromkeys(re.findall(r"(?<=[\d·×*/(|+ ])[^\W\d]\w{0,3}(?= ?[|)\],;/+]| \w)", line.cmc)):
            explains = [note for note in [entry.remarks_above] if remark_on(symbol, note)]
            explains = explains or [note for note in self.sheet.notes if remark_on(symbol, note)]
            if explains and not remark_on(symbol, line.remarks) and _lacks_a_unit(line, symbol):
                line.remarks = "; ".join(filter(None, [line.remarks, *explains]))
        services.read_line(line)
        return line

    def settled_mark(self, entry: PublishedLine) -> str:
        """The row's own numbers settle 1,234, or else the rest of the table does, or else the user."""
        figures = [entry.cells[key] for key in ("range", "cmc", "parameters")]
        number, own = doubtful_number(" ".join(figures)), decimal_mark_of(*figures)
        if not number or own == "." or own in (mark for mark in ",." if mark in number):
            return ""
        if answer := self.source.answers.get("decimal"):
            return MARKS.get(answer, "")
        if "." in number and not own and self.decimal_mark != ",":
            return ""
        if self.decimal_mark and own in ("", self.decimal_mark):
            return self.decimal_mark
        question = gettext("Row %(row)d: which is the decimal mark, given “%(number)s”?")
        choices = {"point": gettext("The point"), "comma": gettext("The comma")}
        raise Ambiguous("decimal", question % {"row": entry.row, "number": number}, choices)

    def check_together(self, preview: Preview[Lines]) -> None:
        seen: dict[tuple[str, ...], tuple[int, ScopeLine]] = {}
        for row, lines in preview.items.items():
            for line in lines:
                first, earlier = seen.setdefault(_identity(line), (row, line))
                if earlier is not line and not _says_the_same(earlier, line):
                    cause = gettext("Row %(row)d has the same range and says something else. Which holds?")
                    preview.refuse(row, "cmc", cause % {"row": first})
            lines[:] = [line for line in lines if seen[_identity(line)][1] is line]
            if not lines:
                preview.skip(row, gettext("Repeats an earlier row."))

    def compare(self, preview: Preview[Lines]) -> None:
        base = services.current_draft() or services.latest_approved()
        known = {_identity(line): line for line in base.lines.all()} if base else {}
        read = {_identity(line): line for lines in preview.items.values() for line in lines}
        if changed := sum(key in known and not _says_the_same(known[key], line) for key, line in read.items()):
            note = ngettext("%(count)d line of the scope changes.", "%(count)d lines of the scope change.", changed)
            preview.notes.append(note % {"count": changed})
        if self.options.get("replace") and (gone := [line for key, line in known.items() if key not in read]):
            preview.facts["removed"] = [str(line) for line in gone]
            return
        for row, lines in preview.new_items():
            if all(_identity(line) in known and _says_the_same(known[_identity(line)], line) for line in lines):
                preview.skip(row, gettext("Already in the scope."))

    def commit(self, user: User, preview: Preview[Lines]) -> str:
        draft = services.open_draft(user)
        known = {_identity(line): line for line in draft.lines.all()}
        if self.options.get("replace"):
            read = {_identity(line) for lines in preview.items.values() for line in lines}
            for line in (line for key, line in known.items() if key not in read):
                services.remove_line(user, line, gettext("Not in the imported file."))
        lines = [_merged(known.get(_identity(line)), line) for _row, found in preview.new_items() for line in found]
        services.save_lines(user, draft, lines, gettext("Imported."))
        return draft.get_absolute_url()


def _lacks_a_unit(line: ScopeLine, symbol: str) -> bool:
    """Whether the CMC takes the symbol as a number, and does not itself say of what."""
    if re.search(rf"(?<![\w·*])(?<!\d ){symbol} ?(?:in |is |в |у |[=:–-])", line.cmc):
        return False
    try:
        return any(cell.cmc.symbol == symbol and cell.cmc.symbol_unit for cell in line.claim.cells)
    except InputError:
        return True


def _site(text: str) -> str:
    labels = {fold(str(label)): key for key, label in ScopeLine.Site.choices}
    if not text or fold(text) in labels:
        return labels.get(fold(text), ScopeLine.Site.LAB)
    at_lab, on_site = (bool(re.search(words, text, re.IGNORECASE)) for words in (AT_THE_LAB, ON_SITE))
    if fold(text) == "both" or (at_lab and on_site and re.search(r"[,/&+]|\b(?:and|und|и|і|та|or)\b", text)):
        return ScopeLine.Site.BOTH
    if at_lab == on_site:
        cause = gettext("Is “%(text)s” at the lab, on site or both? Write one of these.")
        raise ValidationError({"site": cause % {"text": text[:60]}})
    return ScopeLine.Site.LAB if at_lab else ScopeLine.Site.CUSTOMER


def _spelled_alike(over: Range) -> str:
    return range_text(over.converted(coherent_unit(parse_unit(over.unit).dimension)))


def _identity(line: ScopeLine) -> tuple[str, ...]:
    """Lines that differ only in their CMC, remarks or spelling of the range are one line."""
    claim = line.claim
    conditions = sorted({_spelled_alike(condition) for cell in claim.cells for condition in cell.conditions})
    words = (" ".join(fold(text).split()) for text in (line.measurand, line.item, line.method))
    return (*words, line.site, _spelled_alike(claim.range), *conditions, *sorted(claim.words))


def _says_the_same(known: ScopeLine, line: ScopeLine) -> bool:
    return (
        printed_cmc(known.cmc, known.claim).split() == printed_cmc(line.cmc, line.claim).split()
        and known.remarks.split() == line.remarks.split()
        and line.field in ("", field_of(known))
        and line.procedures in ("", known.procedures)
        and line.item_kinds in ("", known.item_kinds)
    )


def _merged(known: ScopeLine | None, line: ScopeLine) -> ScopeLine:
    if known is None:
        return line
    if not _says_the_same(known, line):
        for name, value in line.content().items():
            if value or name not in ("field", "procedures", "item_kinds"):
                setattr(known, name, value)
        known.original = line.original
    return known


def _shown(lines: Lines) -> dict[str, Any]:
    def joined(texts: Any) -> str:
        return "\n".join(dict.fromkeys(texts))

    figures = [each for line in lines for each in figures_of(line.claim)]
    first = {name: joined(getattr(line, name) for line in lines) for name in ("measurand", "range", "cmc")}
    return {
        **first,
        "ends": [end for line in lines for end in ends_of(line.claim)],
        "range_read": "; ".join(range_text(line.claim.range) for line in lines),
        **{name: joined(getattr(line, name) for line in lines) for name in ScopeLine.CONTENT[:-1] if name not in first},
        **_outermost(figures),
        "figures": figures,
    }


def _outermost(figures: list[dict[str, Any]]) -> dict[str, Any]:
    """The ends of the row's whole range, each with the largest CMC there; nothing where its parts differ in units."""
    if len({(each["unit"], each["cmc_unit"]) for each in figures}) > 1:
        return {}
    first = min(figures, key=lambda each: (each["low"], -each["cmc_at_low"]))
    last = max(figures, key=lambda each: (each["high"], each["cmc_at_high"]))
    return {key: (last if "high" in key else first)[key] for key in OUTERMOST}
