"""Reads a method's document, and names the place of whatever is wrong in it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from dataclasses import fields as fields_of
from typing import Any

from budgets.engine.document import fields as read
from budgets.engine.document.fields import Fields
from instruments.engine.bindings import CONDITION_UNITS, FIGURE, Binding
from instruments.engine.methods.formulas import parse
from instruments.engine.methods.scheme import (
    POINT_UNIT,
    RESULT_UNIT,
    Column,
    Formula,
    LaidTable,
    Requirement,
    Scheme,
    StatedResult,
    Test,
    Value,
)
from instruments.engine.methods.series import POINTS, Measure, Series, common_dimension
from labsite.metrology.errors import InputError, at, excerpt
from labsite.metrology.numerals import read_number
from labsite.metrology.quantities import check_unit, parse_quantity
from labsite.metrology.translation import _

FORMAT = 1
MOST_TESTS, MOST_COLUMNS, MOST_READINGS, MOST_ROWS, MOST_CELLS = 20, 30, 50, 2000, 60_000
MOST_VALUES, MOST_OPTIONS, MOST_FIGURES, MOST_TABLES, MOST_SHOWN = 60, 20, 200, 30, 30
LONGEST_LABEL, LONGEST_NOTE, LONGEST_FORMULA = 100, 2000, 1000

# The names that every method has: those known from the start, and those that the budget gives.
OF_THE_WORK = ("point", "resolution", "low", "high", "as_left", *CONDITION_UNITS)
OF_THE_BUDGET = ("result", "u", "k", "U", "lower_limit", "upper_limit")

SCHEME_KEYS = ("points", "values", "tests", "tables", "figures", "results", "requires", "layout")
_WORDS = {"code": 40, "title": 200, "field": 100, "measurand": 100, "method": 2000, "basis": 4000}
_KEYS = ("format", *_WORDS, "conditions", "derives_cmc", "budget", "inputs", *SCHEME_KEYS)
_POINT_KEYS = ("unit", "result", "states", "interpolates", "default", "least", "hint", "columns")
_POINT_FORMULAS = ("limit", "least_U", "indication")


@dataclass(frozen=True)
class MethodFile:
    """A method's document, parted into what its budget, its procedure and its scheme take."""

    # By the names of a procedure's fields.
    procedure: dict[str, Any]
    # What the method was compared with, and what not.
    basis: str
    budget: Fields
    scheme: Fields


def _inside(place: str, key: str) -> str:
    return f"{place}.{key}" if place else key


def _needed(fields: Fields, key: str, place: str) -> Any:
    if key not in fields or fields[key] == "":
        raise InputError(_inside(place, key), _("This is missing."))
    return fields[key]


def _text(fields: Fields, key: str, place: str, longest: int = LONGEST_LABEL, *, needed: bool = False) -> str:
    return read.read_text(_needed(fields, key, place) if needed else fields.get(key, ""), _inside(place, key), longest)


def _texts(value: object, place: str, most: int) -> tuple[str, ...]:
    listed = enumerate(read.read_list(value, place, most))
    return tuple(read.read_text(each, f"{place}[{index}]", LONGEST_LABEL) for index, each in listed)


def _truth(fields: Fields, key: str, place: str, default: bool = False) -> bool:
    return read.read_truth(fields.get(key, default), _inside(place, key))


def _whole(value: object, place: str, least: int, most: int) -> int:
    number = read_number(value, place, least, most)
    if number != int(number):
        raise InputError(place, _("Give a whole number."))
    return int(number)


def read_formula(value: object, place: str) -> Formula:
    text = read.read_text(value, place, LONGEST_FORMULA)
    with at(place):
        return Formula(place, parse(text))


def _formula(fields: Fields, key: str, place: str) -> Formula | None:
    return read_formula(fields[key], f"{place}.{key}") if key in fields else None


def _unit(fields: Fields, place: str) -> tuple[str, str | None]:
    unit = _text(fields, "unit", place, 40)
    if unit not in (POINT_UNIT, RESULT_UNIT):
        with at(f"{place}.unit"):
            check_unit(unit)
            Measure.of(unit)
    if "temperature" not in fields:
        return unit, None
    return unit, read.read_choice(fields["temperature"], f"{place}.temperature", ("point", "difference"))


def _named(fields: Fields, key: str, place: str, most: int) -> Iterator[tuple[str, Any, str]]:
    here = _inside(place, key)
    return ((name, each, f"{here}.{name}") for name, each in read.read_named(fields.get(key, {}), here, most).items())


def _column(name: str, entry: object, place: str) -> Column:
    fields = read.read_fields(entry, place, ("label", "unit", "temperature", "count", "least", "optional", "when"))
    count = _whole(fields["count"], f"{place}.count", 1, MOST_READINGS) if "count" in fields else None
    least = _whole(fields.get("least", count or 1), f"{place}.least", 1, count or 1)
    label, optional = _text(fields, "label", place, needed=True), _truth(fields, "optional", place)
    return Column(name, label, *_unit(fields, place), count, least, optional, _formula(fields, "when", place))


def _columns(fields: Fields, place: str) -> tuple[Column, ...]:
    return tuple(_column(*each) for each in _named(fields, "columns", place, MOST_COLUMNS))


def _test(name: str, entry: object, place: str) -> Test:
    fields = read.read_fields(entry, place, ("title", "hint", "when", "columns", "rows", "least", "most", "checks"))
    title = _text(fields, "title", place, needed=True)
    clashing = {"checks": ("columns", "rows", "least", "most"), "rows": ("least", "most")}
    for key, others in clashing.items():
        if key in fields and (other := next((each for each in others if each in fields), "")):
            raise InputError(f"{place}.{other}", _("This does not go with “%(key)s”.") % {"key": key})
    key = "checks" if "checks" in fields else "rows"
    rows = _texts(fields.get(key, []), f"{place}.{key}", MOST_READINGS)
    columns = (Column(name, title, is_check=True),) if rows and key == "checks" else _columns(fields, place)
    if not columns:
        raise InputError(place, _("A test has columns, or checks."))
    least = len(rows) or _whole(fields.get("least", 1), f"{place}.least", 0, MOST_ROWS)
    most = len(rows) or _whole(fields.get("most", least or 1), f"{place}.most", least or 1, MOST_ROWS)
    read.check_count(most * sum(each.count or 1 for each in columns), place, MOST_CELLS)
    hint = _text(fields, "hint", place, LONGEST_NOTE)
    return Test(name, title, columns, hint, rows, least, most, _formula(fields, "when", place))


def _value(name: str, entry: object, place: str) -> Value:
    fields = read.read_fields(entry, place, ("label", "unit", "temperature", "default", "optional", "when", "options"))
    listed = _named(fields, "options", place, MOST_OPTIONS)
    options = {key: read.read_text(label, here, LONGEST_LABEL) for key, label, here in listed}
    default = _text(fields, "default", place, 60)
    if default and options:
        read.read_choice(default, f"{place}.default", options)
    label, optional = _text(fields, "label", place, needed=True), _truth(fields, "optional", place)
    return Value(name, label, *_unit(fields, place), default, optional, _formula(fields, "when", place), options)


def _constants(table: str, entry: object, place: str) -> Iterator[tuple[str, Series]]:
    heights = set()
    for name, listed in read.read_named(entry, place, MOST_COLUMNS).items():
        texts = _texts(listed, f"{place}.{name}", MOST_FIGURES)
        heights.add(len(texts))
        with at(f"{place}.{name}"):
            if len(heights) > 1 or not texts:
                raise InputError("", _("The columns of a table are equally long, and not empty."))
            found = [(each.number, Measure.of(each.unit)) for each in map(parse_quantity, texts)]
            dimension = common_dimension(measure.dimension for _number, measure in found)
        yield name, Series(tuple((measure.taken(number),) for number, measure in found), dimension, table)


def _result(name: str, entry: object, place: str) -> StatedResult:
    formulas = ("step", "when", "limit", "lower", "upper", "U")
    fields = read.read_fields(entry, place, ("label", "formula", "unit", "temperature", "digits", "words", *formulas))
    if "words" in fields and (other := next((key for key in ("unit", "limit", "lower", "upper") if key in fields), "")):
        raise InputError(f"{place}.{other}", _("This does not go with “%(key)s”.") % {"key": "words"})
    if "limit" in fields and {"lower", "upper"} & fields.keys():
        raise InputError(f"{place}.limit", _("Give “limit”, or “lower” and “upper”."))
    return StatedResult(
        name,
        _text(fields, "label", place, needed=True),
        read_formula(_needed(fields, "formula", place), f"{place}.formula"),
        *_unit(fields, place),
        _whole(fields.get("digits", 3), f"{place}.digits", 1, 15),
        _texts(fields.get("words", []), f"{place}.words", MOST_OPTIONS),
        *(_formula(fields, key, place) for key in formulas),
    )


def _requirement(entry: object, place: str) -> Requirement:
    fields = read.read_fields(entry, place, ("that", "say", "at"))
    that = read_formula(_needed(fields, "that", place), f"{place}.that")
    return Requirement(that, _text(fields, "say", place, 500, needed=True), _text(fields, "at", place, needed=True))


def _laid_table(entry: object, place: str) -> LaidTable:
    fields = read.read_fields(entry, place, ("title", "show", "note", "annex", "when"))
    return LaidTable(
        _text(fields, "title", place, needed=True),
        _texts(_needed(fields, "show", place), f"{place}.show", MOST_SHOWN),
        _text(fields, "note", place, LONGEST_NOTE),
        _truth(fields, "annex", place),
        _formula(fields, "when", place),
    )


def _listed(fields: Fields, key: str, most: int) -> Iterator[tuple[Any, str]]:
    return ((each, f"{key}[{index}]") for index, each in enumerate(read.read_list(fields.get(key, []), key, most)))


def read_scheme(document: object) -> Scheme:
    fields = read.read_fields(document, "", SCHEME_KEYS)
    points = read.read_fields(_needed(fields, POINTS, ""), POINTS, _POINT_KEYS + _POINT_FORMULAS)
    least = _whole(points.get("least", 1), "points.least", 1, MOST_ROWS)
    hint = _text(points, "hint", POINTS, LONGEST_NOTE)
    tables = {name: list(_constants(name, *rest)) for name, *rest in _named(fields, "tables", "", MOST_TABLES)}
    scheme = Scheme(
        Test(POINTS, "", _columns(points, POINTS), hint, least=least, most=MOST_ROWS),
        {name: _test(name, *rest) for name, *rest in _named(fields, "tests", "", MOST_TESTS)},
        {name: _value(name, *rest) for name, *rest in _named(fields, "values", "", MOST_VALUES)},
        {name: series for columns in tables.values() for name, series in columns},
        {name: read_formula(*rest) for name, *rest in _named(fields, "figures", "", MOST_FIGURES)},
        {name: _result(name, *rest) for name, *rest in _named(fields, "results", "", MOST_FIGURES)},
        tuple(_requirement(*each) for each in _listed(fields, "requires", MOST_VALUES)),
        tuple(_laid_table(*each) for each in _listed(fields, "layout", MOST_TABLES)),
        *(_formula(points, key, POINTS) for key in _POINT_FORMULAS),
    )
    check_unique([POINTS, *scheme.tests, *tables])
    check_unique([name for columns in tables.values() for name, _series in columns])
    return scheme


def check_unique(names: list[str]) -> None:
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError("", _("The name “%(name)s” has two meanings in this method.") % {"name": excerpt(twice[0])})


def _binding(entry: object, place: str) -> Fields:
    """A file holds only text. A bare formula binds the input to a figure."""
    defaults = {each.name: each.default for each in fields_of(Binding)}
    if not isinstance(entry, dict):
        return {"source": FIGURE, "formula": read.read_text(entry, place, LONGEST_FORMULA)}
    typed: Fields = {}
    for key, value in read.read_fields(entry, place, defaults).items():
        here, kind = f"{place}.{key}", type(defaults[key])
        if kind is tuple:
            typed[key] = [_whole(each, here, 0, MOST_FIGURES) for each in read.read_list(value, here, MOST_FIGURES)]
        elif kind is int:
            typed[key] = _whole(value, here, 1, MOST_READINGS)
        else:
            typed[key] = read.read_truth(value, here) if kind is bool else read.read_text(value, here, LONGEST_FORMULA)
    return typed


def read_method_file(document: object) -> MethodFile:
    fields = read.read_fields(document, "", _KEYS)
    if read_number(fields.get("format", FORMAT), "format") != FORMAT:
        raise InputError("format", _("Only format %(format)s is read.") % {"format": FORMAT})
    words = {key: _text(fields, key, "", longest, needed=True) for key, longest in _WORDS.items()}
    scheme = {key: fields[key] for key in SCHEME_KEYS if key in fields}
    read_scheme(scheme)
    points = read.read_fields(fields[POINTS], POINTS, _POINT_KEYS + _POINT_FORMULAS)
    conditions = read.read_fields(fields.get("conditions", {}), "conditions", CONDITION_UNITS)
    basis = words.pop("basis")
    procedure: dict[str, Any] = {
        **words,
        "unit": _text(points, "unit", POINTS, 40),
        "result": _text(points, "result", POINTS, needed=True),
        "states": read.read_choice(points.get("states", "error"), "points.states", ("error", "correction", "value")),
        "interpolates": _truth(points, "interpolates", POINTS, True),
        "points": list(_texts(points.get("default", []), "points.default", MOST_ROWS)),
        "limits": {name: list(_texts(ends, f"conditions.{name}", 2)) for name, ends in conditions.items()},
        "bindings": {name: _binding(*rest) for name, *rest in _named(fields, "inputs", "", MOST_FIGURES)},
    }
    if _truth(fields, "derives_cmc", ""):
        for binding in procedure["bindings"].values():
            binding |= {"constant": True} if binding.get("source") == FIGURE else {}
    return MethodFile(procedure, basis, _needed(fields, "budget", ""), scheme)
