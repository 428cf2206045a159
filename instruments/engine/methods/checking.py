"""Tries a method on an empty worksheet, which shows every wrong name, unit and shape before any work rests on it."""

from collections import Counter

from instruments.engine.bindings import Method
from instruments.engine.cells import read_cell
from instruments.engine.methods.reading import OF_THE_BUDGET, OF_THE_WORK, check_unique, read_formula
from instruments.engine.methods.scheme import POINT_UNIT, RESULT_UNIT, Scheme
from instruments.engine.methods.series import POINTS
from instruments.engine.methods.stating import Stating
from instruments.engine.methods.work import Record, Work
from instruments.engine.points import Entry, SectionSetup
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.translation import _
from labsite.metrology.units import NUMBER


def _check_names(scheme: Scheme, method: Method) -> None:
    columns = [column.name for test in (scheme.points, *scheme.tests.values()) for column in test.columns]
    options = [option for value in scheme.values.values() for option in value.options]
    inputs = [name for source in ("readings", "standard", "section") for name in method.bound_to(source)]
    own = [*scheme.values, *scheme.constants, *scheme.figures, *scheme.results]
    check_unique([*OF_THE_WORK, *OF_THE_BUDGET, *columns, *options, *inputs, *own])
    places = {
        POINTS,
        "resolution",
        "low",
        "high",
        *scheme.tests,
        *scheme.values,
        *columns,
        *method.bound_to("readings"),
    }
    for index, requirement in enumerate(scheme.requirements):
        if requirement.at not in places:
            cause = _("“%(name)s” is no test, column or value.") % {"name": excerpt(requirement.at)}
            raise InputError(f"requires[{index}].at", cause)


def _check_judged_are_stated(scheme: Scheme) -> None:
    """Verdicts are read from the tables, so a limit outside them would never count."""
    always = Counter(name for table in scheme.layout if not (table.annex or table.when) for name in table.show)
    anywhere = Counter(name for table in scheme.layout for name in table.show)
    for name in scheme.judged:
        if (always[name], anywhere[name]) != (1, 1):
            cause = _(
                "“%(name)s” is judged, so exactly one table must show it. That table is no annex, and has no “when”."
            )
            raise InputError("layout", cause % {"name": name})


def _check_feeds(work: Work) -> None:
    """Before the budget's results are known, so that none of them can go into it."""
    scheme = work.scheme
    for name, binding in work.setup.method.bound_to("figure").items():
        work.at_points(
            read_formula(binding.formula, f"inputs.{name}"), work.input_measure(name).dimension, readings=True
        )
        if binding.dof:
            work.at_points(read_formula(binding.dof, f"inputs.{name}.dof"), NUMBER)
    for formula in filter(None, (scheme.limit, scheme.least_U)):
        work.at_points(formula, work.measure(RESULT_UNIT).dimension)
    for name in (*scheme.values, *work.columns):
        work.named(name)
    for test, column in scheme.columns.values():
        work.holds(test.when)
        work.holds(column.when)
    for name, value in scheme.values.items():
        if value.default and not value.options:
            unit = work.measure(value.unit).unit
            read_cell(f"values.{name}.default", value.default, unit, unit, "point")


def check_scheme(scheme: Scheme, method: Method, unit: str, result_unit: str, states: str) -> None:
    _check_names(scheme, method)
    _check_judged_are_stated(scheme)
    work = Work(scheme, SectionSetup(method, unit, result_unit, states=states), Record(), [Entry("")])
    _check_feeds(work)
    work.outcomes = [InputError("", "")]
    for name in (*scheme.figures, *scheme.results):
        work.named(name)
    if scheme.indication:
        if states == "value":
            raise InputError(scheme.indication.place, _("Only an error or a correction has an indication behind it."))
        work.at_points(scheme.indication, work.measure(POINT_UNIT).dimension)
        work.at_points(scheme.indication, work.measure(RESULT_UNIT).dimension)
    list(work.unmet())
    Stating(work, None).tables()
