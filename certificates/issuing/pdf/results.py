"""The results: a table for each range or function, its chart, and its budget."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import partial

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from reportlab.platypus import Flowable, KeepTogether, Paragraph

from budgets.engine.document.own_labels import shown_label
from certificates.engine import wording
from certificates.engine.columns import columns_beside
from certificates.engine.snapshot import Budget, ResultRow, ResultTable, Snapshot
from certificates.issuing.pdf.chart import ErrorChart, Mark
from certificates.issuing.pdf.figures import COMFORTABLE, SIZES, FigureColumn, FigureTable, TooWide
from certificates.issuing.pdf.stated import stated_columns
from certificates.issuing.pdf.typesetter import SMALL, SUBHEADING, Typesetter, Words
from instruments.engine.hysteresis import largest_hysteresis
from instruments.engine.methods.stated_tables import StatedTable
from labsite.metrology import notation
from labsite.metrology.figures import per_cent
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import plain
from labsite.metrology.units import convertible, parse_unit

ARROWS = wording.ARROWS


def _specification(table: ResultTable, language: str) -> str:
    stated = (
        (gettext("Further parameters"), table.parameters),
        (gettext("Resolution"), table.resolution),
        (gettext("Permissible error"), table.specification),
    )
    labelled = [f"{label}: {notation.local_expression(text, language)}" for label, text in stated if text]
    return " · ".join([*labelled, *(notation.local_expression(each, language) for each in table.values)])


def _limit_columns(voice: Typesetter, table: ResultTable, rows: Sequence[ResultRow]) -> list[FigureColumn]:
    if not any(row.lower or row.upper for row in rows):
        return []
    if all(row.lower == f"-{row.upper}" or not (row.lower or row.upper) for row in rows):
        cells = [voice.number(f"±{row.upper}") if row.upper else "" for row in rows]
        return [FigureColumn(_("Permissible error"), cells, table.result_unit)]
    return [
        FigureColumn(title, [voice.number(getattr(row, side)) for row in rows], table.result_unit)
        for side, title in (("lower", _("Lower limit of the error")), ("upper", _("Upper limit of the error")))
        if any(getattr(row, side) for row in rows)
    ]


def _places(voice: Typesetter, table: ResultTable, rows: Sequence[ResultRow]) -> list[FigureColumn]:
    columns = []
    if any(row.member for row in rows):
        columns.append(FigureColumn(_("Piece"), [row.member for row in rows], is_words=True))
    columns.append(FigureColumn(_("Nominal value"), [voice.number(row.point) for row in rows], table.unit))
    if any(row.direction for row in rows):
        columns.append(FigureColumn(_("Run"), [ARROWS[row.direction] for row in rows]))
    return columns


def _columns(
    voice: Typesetter, snapshot: Snapshot, table: ResultTable, rows: Sequence[ResultRow]
) -> list[FigureColumn]:
    def marked(row: ResultRow) -> str:
        return f" {wording.OUTSIDE_SCOPE}" if snapshot.accreditation and not row.accredited else ""

    columns = [
        FigureColumn(_(wording.value_name(table)), [voice.number(row.value) for row in rows], table.result_unit),
        FigureColumn(
            _("Expanded uncertainty U"), [voice.number(row.U) + marked(row) for row in rows], table.result_unit
        ),
        FigureColumn("k", [voice.number(row.k) for row in rows]),
    ]
    if not wording.has_one_probability(snapshot):
        columns.append(FigureColumn("p", [per_cent(Decimal(row.probability), "", voice.language) for row in rows], "%"))
    columns += _limit_columns(voice, table, rows)
    if any(row.verdict for row in rows):
        names = {verdict: voice.line(_(name)) for verdict, name in wording.VERDICT_NAMES.items()}
        stressed = frozenset(index for index, row in enumerate(rows) if row.verdict != "pass")
        verdicts = [names.get(row.verdict, "") for row in rows]
        columns.append(FigureColumn(_("Verdict"), verdicts, is_words=True, stressed=stressed))
    return columns


def _title(snapshot: Snapshot, table: ResultTable, stage: str = "") -> Callable[[str], str]:
    def title(language: str) -> str:
        number = gettext("Table %(number)d") % {"number": snapshot.tables.index(table) + 1}
        name = table.title or (number if len(snapshot.tables) > 1 else "")
        procedure = table.procedure if len(snapshot.methods) > 1 else ""
        return " · ".join(filter(None, [name, procedure, gettext(wording.STAGE_NAMES[stage]) if stage else ""]))

    return title


def _continued(voice: Typesetter, title: Words) -> Paragraph:
    def continued(language: str) -> str:
        name = title(language) if callable(title) else str(title)
        return gettext("%(title)s (continued)") % {"title": name or gettext("Results")}

    return voice.heading(continued, SUBHEADING)


def _figures(
    voice: Typesetter,
    columns: list[FigureColumn],
    title: Words,
    above: list[Flowable],
    note: Words,
    row_notes: Mapping[int, Words] | None = None,
    smallest: float = SIZES[-1],
) -> Flowable:
    caption = list(above)
    if voice.line(title):
        caption.append(voice.heading(title, SUBHEADING))
    if voice.line(note):
        caption.append(voice.text(note, SMALL))

    return FigureTable(voice, columns, caption, _continued(voice, title), row_notes, smallest)


def _stage(
    voice: Typesetter, snapshot: Snapshot, table: ResultTable, stage: str, above: list[Flowable]
) -> list[Flowable]:
    """Where one table would need too small a type, the figures behind the results get a table of their own."""
    rows, title = table.rows_at(stage), _title(snapshot, table, stage if table.was_adjusted else "")
    places, own, note = _places(voice, table, rows), _columns(voice, snapshot, table, rows), _note(table)
    beside = [
        FigureColumn(_(column.name), [voice.number(getattr(row, column.field)) for row in rows], column.unit)
        for column in columns_beside(table)
    ]
    grounds = {
        index: partial(wording.grounds, snapshot, table, row) for index, row in enumerate(rows) if row.has_grounds
    }
    if not beside:
        return [_figures(voice, [*places, *own], title, above, note, grounds)]
    try:
        return [_figures(voice, [*places, *beside, *own], title, above, note, grounds, COMFORTABLE)]
    except TooWide:
        first = _figures(voice, [*places, *beside], title, above, note)
        continued = _continued(voice, title)
        return [first, FigureTable(voice, [*places, *own], [continued], continued, grounds)]


def _chart(voice: Typesetter, table: ResultTable) -> list[Flowable]:
    """A measured value is drawn as its deviation from the nominal one, and a correction as itself."""
    is_value = table.states == "value"
    if len({row.point for row in table.rows}) < 2:
        return []
    if is_value and not convertible(parse_unit(table.unit), parse_unit(table.result_unit)):
        return []

    def mark(row: ResultRow) -> Mark:
        point = float(row.point)
        nominal = convert(point, table.unit, table.result_unit, point=True) if is_value else 0.0
        lower, upper = (float(limit) if limit else None for limit in (row.lower, row.upper))
        if table.states == "correction":
            lower, upper = (None if limit is None else -limit for limit in (upper, lower))
        y = float(Decimal(row.value) - Decimal(repr(nominal)))
        return Mark(point, y, float(row.U), lower, upper, table.was_adjusted and row.stage == "found", row.direction)

    def axis(name: Words, unit: str) -> str:
        return voice.line(lambda language: ", ".join(filter(None, [str(name), notation.local_unit(unit, language)])))

    def legend(language: str) -> str:
        # The chart may come to stand on the page after its table.
        parts = [f"{table.title}."] if table.title else []
        parts.append(gettext("Bars show the expanded uncertainty."))
        if any(row.lower or row.upper for row in table.rows):
            parts.append(gettext("Dashed lines show the permissible error."))
        if any(row.direction for row in table.rows):
            parts.append(gettext("Triangles point the way of the run."))
        if table.was_adjusted:
            parts.append(gettext("Hollow marks are results before adjustment."))
        return " ".join(parts)

    y_name = _("Deviation from the nominal value") if is_value else _(wording.VALUE_NAMES[table.states])
    marks = list(map(mark, table.rows))
    chart = ErrorChart(voice, marks, axis(_("Nominal value"), table.unit), axis(y_name, table.result_unit))
    return [KeepTogether([chart, voice.text(legend, SMALL)])]


def _hysteresis(voice: Typesetter, table: ResultTable, rows: Sequence[ResultRow]) -> list[Flowable]:
    found = largest_hysteresis((Decimal(row.point), row.direction, Decimal(row.value)) for row in rows)
    if found is None:
        return []

    def said(language: str) -> str:
        size = notation.local_quantity(plain(found.size), table.result_unit, language)
        point = notation.local_quantity(plain(found.at), table.unit, language)
        text = gettext("Largest hysteresis (difference between the runs up and down): %(size)s at %(point)s.")
        return text % {"size": size, "point": point}

    return [voice.text(said)]


def results(voice: Typesetter, snapshot: Snapshot) -> list[Flowable]:
    story: list[Flowable] = []
    above: list[Flowable] = [voice.heading(_("Results"))]
    for table in snapshot.tables:
        for stage in ("found", "left"):
            if rows := table.rows_at(stage):
                story += _stage(voice, snapshot, table, stage, above)
                story += _hysteresis(voice, table, rows)
                above = []
        if table.not_measured_again or any(row.U_exceeds_tolerance for row in table.rows):
            story.append(voice.text(partial(wording.table_notes, table)))
        if table.raised_by_method:
            story.append(voice.text(lambda language: wording.raised_by_method(), SMALL))
        if snapshot.accreditation and not all(row.accredited for row in table.rows):
            story.append(voice.text(lambda language: wording.outside_scope(), SMALL))
        story += _chart(voice, table) if snapshot.with_charts else []
        if table.over_range:
            story.append(voice.heading(_("Uncertainty over the range"), SUBHEADING))
            story.append(voice.text(dict(zip(snapshot.languages, table.over_range, strict=True)).__getitem__))
        story += [_stated(voice, snapshot, table, each, []) for each in table.further if not each.annex]
    return story


def _stated(
    voice: Typesetter, snapshot: Snapshot, table: ResultTable, stated: StatedTable, above: list[Flowable]
) -> Flowable:
    def title(language: str) -> str:
        return " · ".join(filter(None, [stated.title, _title(snapshot, table, stated.stage)(language)]))

    return _figures(voice, stated_columns(voice, stated), title, above, stated.note)


def annexes(voice: Typesetter, snapshot: Snapshot) -> list[Flowable]:
    story: list[Flowable] = []
    for table in snapshot.tables:
        for each in table.further:
            if each.annex:
                above = [voice.heading(_("Annex")), voice.text(lambda language: wording.annex_note(), SMALL)]
                story.append(_stated(voice, snapshot, table, each, [] if story else [*above]))
    return story


def _note(table: ResultTable) -> Words:
    return lambda language: " · ".join(filter(None, [_specification(table, language), wording.meaning(table)]))


def _source(voice: Typesetter, source: str) -> str:
    name, colon, label = source.partition(": ")
    return name + colon + voice.line(lambda language: shown_label(label))


def _budget(voice: Typesetter, table: ResultTable, budget: Budget, above: list[Flowable]) -> Flowable:
    def title(language: str) -> str:
        point = notation.local_quantity(budget.point, table.unit, language)
        at_point = gettext("At %(point)s, where the uncertainty is largest") % {"point": point}
        return " · ".join(filter(None, [table.title, at_point]))

    def note(language: str) -> str:
        named = {"u": notation.local_quantity(budget.u, budget.unit, language), "dof": budget.dof}
        total = gettext("Combined standard uncertainty: %(u)s; effective degrees of freedom: %(dof)s.") % named
        beyond = gettext("It includes terms of correlation or of second order, which are not listed.")
        raised = gettext("The reported uncertainty is larger: it is the least that the accreditation allows.")
        return " ".join([total, *([beyond] * budget.correlated), *([raised] * budget.raised_to_cmc)])

    lines, names = budget.lines, {key: _(name) for key, name in wording.DISTRIBUTION_NAMES.items()}
    distributions = [voice.line(names.get(line.distribution, line.distribution)) for line in lines]
    columns = [
        FigureColumn(_("Source"), [_source(voice, line.source) for line in lines], is_words=True),
        FigureColumn(_("Distribution"), distributions, is_words=True),
        FigureColumn(_("Standard uncertainty"), [voice.quantity(line.u, line.u_unit) for line in lines]),
        FigureColumn(_("Sensitivity"), [voice.quantity(line.sensitivity, line.sensitivity_unit) for line in lines]),
        FigureColumn(_("Contribution"), [voice.number(line.contribution) for line in lines], budget.unit),
        FigureColumn(_("Share"), [voice.number(line.percent) for line in lines], "%"),
    ]
    return _figures(voice, columns, title, above, note)


def budgets(voice: Typesetter, snapshot: Snapshot) -> list[Flowable]:
    story: list[Flowable] = []
    for table in snapshot.tables:
        if table.budget:
            story.append(_budget(voice, table, table.budget, [] if story else [voice.heading(_("Uncertainty budget"))]))
    return story
