"""The tables of studies, whose rows are named by a group, a part and an operator, or a lab."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from instruments.analysis.tables import READINGS, numbers_of, refuse_all, scale_of, size_fault, unit_of
from instruments.engine.consensus import LabResult, unknown_lab
from instruments.engine.mean_squares import GroupSummary, Squares, between, within
from labsite.core.files.headers import LAB_NAMES, SUMMARY, is_no_lab
from labsite.core.files.refusals import Answers, TableError, shown
from labsite.core.files.tables import Column, Problem, Table, read_table
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import EXACT, parse_number
from labsite.metrology.stated_k import stated_k, without_k
from labsite.metrology.units import parse_unit

LARGEST_GROUP = 1_000_000
HIDDEN_FACTOR_BELOW = 0.001

_READING = replace(READINGS[0], names=f"{READINGS[0].names}|measurement|измерение|вимірювання")
_GROUP = Column("group", names="day|run|batch|series|группа|день|серия|група|серія", required=True)
_PART = Column(
    "part", names="part no|part id|item|sample|piece|workpiece|specimen|деталь|образец|зразок", required=True
)
_OPERATOR = Column(
    "operator",
    names="appraiser|technician|inspector|assessor|analyst|tester|person|оператор|техник|технік|контролер",
    required=True,
)
_SUMMARIES = (
    Column("mean", names="means|average|среднее|середнє", kind="number", required=True),
    Column("sd", names="s|standard deviation|std dev|stdev|ско|скв", kind="number", required=True),
    Column("n", names="count|количество|кількість", kind="number", required=True),
)
STUDY_COLUMNS = tuple(replace(each, required=False) for each in (_GROUP, _PART, _OPERATOR, _READING, *_SUMMARIES))
LAB_COLUMNS = (
    Column("lab", names=LAB_NAMES, required=True),
    Column("value", names="result|x|значение|значення|результат", kind="number", required=True),
    Column("u", names="u_c|u(x)|standard uncertainty", kind="number"),
    Column("U", names="U(x)|expanded uncertainty", kind="number"),
    Column("k", names="coverage factor", kind="number"),
)


@dataclass(frozen=True)
class Study:
    """It has either `groups`, or `cells` by part and operator."""

    unit: str
    warnings: list[str]
    groups: dict[str, GroupSummary] = field(default_factory=dict)
    cells: dict[tuple[str, str], GroupSummary] = field(default_factory=dict)
    groups_are_parts: bool = False


def read_study(content: bytes | str, answers: Answers | None = None, unit: str = "") -> Study:
    table = read_table(content, STUDY_COLUMNS, answers)
    factors = [each for each in (_GROUP, _PART, _OPERATOR) if each.key in table][:1]
    if "reading" not in table and "mean" in table:
        return _summarised(replace(table, columns=[*factors, *_SUMMARIES]), unit)
    if not factors:
        cause = _("The table needs the columns group and reading; or part, operator and reading; or mean, sd and n.")
        raise TableError(cause)
    if "part" in table and "operator" in table:
        factors = [_PART, _OPERATOR]
    table = replace(table, columns=[*factors, _READING])
    rows, (unit, scale) = numbers_of(table), _unit_and_scale(table, "reading", unit)
    names = [_names(table, each.key) for each in factors]
    readings = defaultdict(list)
    for number, row in rows.items():
        readings[tuple(each[number] for each in names)].append(EXACT.multiply(row["reading"], scale))
    warnings = [*_unused(table), *(text for each in names for text in _lookalikes(each.values()))]
    if len(factors) == 1:
        groups = {key[0]: GroupSummary.of(each) for key, each in readings.items()}
        means = {name: EXACT.divide(each.mean.numerator, each.mean.denominator) for name, each in groups.items()}
        residuals = {
            at: EXACT.subtract(EXACT.multiply(row["reading"], scale), means[names[0][at]]) for at, row in rows.items()
        }
        _check_no_other_factor(table, residuals, within(list(groups.values())))
        return Study(unit, warnings, groups, groups_are_parts=factors == [_PART])
    return Study(unit, warnings, cells={(a, b): GroupSummary.of(each) for (a, b), each in readings.items()})


def _check_no_other_factor(table: Table, residuals: dict[int, Decimal], repeats: Squares) -> None:
    """A column that is not used may name the parts or operators, whose effect would then pass for repeatability."""
    for at in _unused_positions(table):
        levels = defaultdict(list)
        for row in table.rows:
            if row.number in residuals:
                levels[row.cell(at)].append(residuals[row.number])
        if not 1 < len(levels) <= min(len(residuals) / 2, repeats.dof):
            continue
        effect = between([GroupSummary.of(each) for each in levels.values()])
        rest = Squares(repeats.total - effect.total, repeats.dof - effect.dof)
        if effect.total > rest.total and (rest.total <= 0 or (effect.row("", rest).p or 0) < HIDDEN_FACTOR_BELOW):
            cause = _(
                "The readings also depend on the column “%(header)s”. For a gauge study, head the columns part,"
                " operator and reading. Otherwise remove that column."
            )
            raise TableError(cause % {"header": shown(table.header.cell(at) or f"№ {at + 1}")})


def _summarised(table: Table, unit: str) -> Study:
    rows, (unit, scale) = numbers_of(table), _unit_and_scale(table, "mean", unit)
    spread, first = _scale_of_sizes(table, "sd", "mean", unit), table.columns[0]
    names = _names(table, first.key, once=True) if first.kind == "text" else {}
    groups, problems = {}, []
    for index, (number, row) in enumerate(rows.items(), 1):
        if row["sd"] < 0:
            problems.append(Problem(number, table.heading("sd"), _("This cannot be negative.")))
        elif not 1 <= row["n"] <= LARGEST_GROUP or row["n"] % 1:
            cause = _("Must be a whole number from %(least)s to %(most)s.") % {"least": 1, "most": LARGEST_GROUP}
            problems.append(Problem(number, table.heading("n"), cause))
        else:
            mean = EXACT.multiply(row["mean"], scale)
            groups[names.get(number, str(index))] = GroupSummary.stated(int(row["n"]), mean, row["sd"] * spread)
    refuse_all([str(problem) for problem in problems])
    return Study(unit, _unused(table), groups, groups_are_parts=first == _PART)


def read_labs(
    content: bytes | str, answers: Answers | None = None, unit: str = "", left_out: Sequence[str] = ()
) -> tuple[list[LabResult], str, list[str]]:
    """The results, their unit and warnings. The uncertainty is u, or U with k in a column or in its header."""
    table = read_table(content, LAB_COLUMNS, answers)
    numbers_of(table)
    wanted, k = _uncertainty_columns(table)
    table = replace(table, columns=[each for each in LAB_COLUMNS if each.required or each.key in wanted])
    (unit, scale), names = _unit_and_scale(table, "value", unit), _names(table, "lab", once=True)
    spread, omitted = _scale_of_sizes(table, wanted[0], "value", unit), {_folded(name) for name in left_out}
    if unknown := [name for name in left_out if _folded(name) not in map(_folded, names.values())]:
        raise unknown_lab(unknown[0], names.values())
    results, problems = [], []
    for number, row in numbers_of(table).items():
        for key in wanted:
            if fault := _("This must be above zero.") if row.get(key) == 0 else size_fault(key, row.get(key)):
                problems.append(str(Problem(number, table.heading(key), fault)))
        if not problems:
            value, u = EXACT.multiply(row["value"], scale), row[wanted[0]] * spread / row.get("k", k)
            results.append(LabResult(names[number], value, u, _folded(names[number]) not in omitted))
    refuse_all(problems)
    return results, unit, _unused(table)


def _uncertainty_columns(table: Table) -> tuple[list[str], Decimal]:
    """With the k that holds where there is no column for it."""
    if "u" in table and stated_k(table.heading("u")) in ("", "1") and ("U" in table or "k" not in table):
        return ["u"], Decimal(1)
    if "U" in table and "k" in table:
        return ["U", "k"], Decimal(1)
    if "U" in table and not size_fault("k", k := parse_number(stated_k(table.heading("U")) or 0)):
        return ["U"], k
    raise TableError(
        _("The table needs either a standard uncertainty headed u, or an expanded one headed U with its k.")
    )


def _unit_and_scale(table: Table, key: str, unit: str) -> tuple[str, Decimal]:
    return (unit, scale_of(table, key, unit)) if unit else (unit_of(table, key), Decimal(1))


def _scale_of_sizes(table: Table, key: str, values: str, unit: str) -> Decimal:
    """Sizes whose header names no unit of its own are in that of the column `values`."""
    heading = without_k(table.heading(key))[0]
    bare = replace(table, header=replace(table.header, cells=[heading]), positions={key: 0})
    if bare.note(key) in ("", "x", table.note(values)):
        return scale_of(table, values, unit) if unit else Decimal(1)
    scale = scale_of(bare, key, unit, is_difference=True)
    check_absolute(bare.note(key), table.note(values) or unit)
    return scale


def check_absolute(size_unit: str, value_unit: str) -> None:
    """1 % converts to 10 000 mg/kg, but beside a value in mg/kg it more likely means a hundredth of that value."""
    size, value = parse_unit(size_unit), parse_unit(value_unit)
    if size.is_ratio and size.factor != value.factor:
        cause = _("An uncertainty in %(unit)s may be relative or absolute here. Give it in the unit of the value.")
        raise InputError("", cause % {"unit": size_unit})


def _folded(name: str) -> str:
    return "".join(name.casefold().split())


def _names(table: Table, key: str, *, once: bool = False) -> dict[int, str]:
    """By row number."""
    names = {number: " ".join(cells[key].split()) for number, cells in table.read().values.items()}
    problems, seen = [], set()
    for number, name in names.items():
        if is_no_lab(name) if key == "lab" else SUMMARY.fullmatch(name):
            problems.append((number, _("“%(name)s” is a summary of other rows. Remove the row.")))
        elif once and _folded(name) in seen:
            problems.append((number, _("“%(name)s” has a row already.")))
        seen.add(_folded(name))
    refuse_all([str(Problem(number, "", cause % {"name": shown(names[number])})) for number, cause in problems])
    return names


def _lookalikes(names: Collection[str]) -> list[str]:
    first: dict[str, str] = {}
    for name in names:
        if (other := first.setdefault(_folded(name), name)) != name:
            text = _("“%(one)s” and “%(other)s” are taken as different. If they are one, spell them alike.")
            return [text % {"one": shown(other), "other": shown(name)}]
    return []


def _unused_positions(table: Table) -> list[int]:
    used = {table.positions[column.key] for column in table.columns}
    filled = {at for row in table.rows for at, cell in enumerate(row.cells) if cell}
    return sorted(filled - used)


def _unused(table: Table) -> list[str]:
    names = [table.header.cell(at) or f"№ {at + 1}" for at in _unused_positions(table)]
    return [_("These columns are not used: %(columns)s.") % {"columns": shown(", ".join(names), 200)}] if names else []
