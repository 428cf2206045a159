"""What a calibration must state before it can be completed. A draft may lack any of it."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from instruments.calibrations.spellings import doubtful_cells
from instruments.chain.room import RoomJudge
from instruments.conditions.checks import extremes_of, logged_source, misfit_of
from instruments.conditions.from_log import PLAUSIBLE
from instruments.engine.bindings import CONDITION_UNITS
from instruments.engine.cells import read_cell
from instruments.engine.conformity import rule_named
from instruments.engine.links import ENDS
from instruments.records.calibrations import Calibration, Section
from instruments.register.validity import draft_fault
from labsite.core.models import LabSettings
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import check_unit, parse_number


@dataclass(frozen=True)
class Problem:
    # A field of the calibration, or a path such as sections.0.points.3.readings.l_ix.2
    place: str
    message: str
    # Not wrong, only not typed yet.
    pending: bool = False


def _condition_problem(calibration: Calibration, name: str) -> Problem | None:
    typed, unit = getattr(calibration, name), CONDITION_UNITS[name]
    procedures = [section.procedure for section in calibration.sections.all() if section.procedure]
    limited = [(procedure, procedure.limits[name]) for procedure in procedures if name in procedure.limits]
    logged = logged_source(calibration, name)
    if not typed.strip():
        needed = limited or logged or name == "temperature"
        return Problem(name, _("Record this condition."), pending=True) if needed else None
    try:
        value = read_cell("", typed, unit, unit, "point")
    except InputError as error:
        return Problem(name, error.cause)
    if not PLAUSIBLE[name][0] <= value <= PLAUSIBLE[name][1]:
        return Problem(
            name, _("%(value)s %(unit)s cannot be right. Is it in another unit?") % {"value": value, "unit": unit}
        )
    if logged and (misfit := misfit_of(logged, calibration, value)):
        return Problem(name, misfit)
    least, greatest = (parse_number(logged.least), parse_number(logged.greatest)) if logged else (value, value)
    seen = f" {extremes_of(logged)}" if logged else ""
    for procedure, (low, high) in limited:
        named = {"code": procedure.code, "low": low, "high": high, "unit": unit}
        if low and least < parse_number(low):
            return Problem(name, _("%(code)s asks for at least %(low)s %(unit)s.") % named + seen)
        if high and greatest > parse_number(high):
            return Problem(name, _("%(code)s allows at most %(high)s %(unit)s.") % named + seen)
    return None


def nothing_to_decide() -> Problem:
    return Problem("decision_rule", _("A decision needs a permissible error, and none is given."), pending=True)


def _own_problems(calibration: Calibration) -> Iterator[Problem]:
    yield from filter(None, (_condition_problem(calibration, name) for name in CONDITION_UNITS))
    sections = calibration.sections.all()
    if calibration.decision_rule:
        try:
            rule_named(calibration.decision_rule, calibration.rule_parameter)
        except InputError as error:
            yield Problem("rule_parameter", error.cause)
        if calibration.customer_id and not calibration.rule_agreement:
            yield Problem("rule_agreement", _("Record how the customer agreed to the decision rule."), pending=True)
        # A method may have limits of its own, which only its evaluation shows.
        if not any(
            each.scheme
            or each.permissible_error
            or each.specified_for
            or any(point.permissible_error for point in each.points.all())
            for each in sections
        ):
            yield nothing_to_decide()
    standalone = any(section.procedure and not section.procedure.bound_budget.slots for section in sections)
    if standalone and not (calibration.route in ENDS and calibration.method):
        message = _(
            "This procedure uses no standard. Record the route of traceability, with its evidence as the method."
        )
        yield Problem("route", message, pending=True)


def room_problems(calibration: Calibration, lab: LabSettings) -> Iterator[Problem]:
    """A correction mends old work, and what speaks against that work stays with it as a doubt."""
    judge = RoomJudge(lab)
    for source in calibration.conditionsources.all():
        if source.instrument_id and not getattr(calibration, source.condition).strip():
            yield Problem(source.condition, _("Record this condition."), pending=True)
        elif not calibration.replaces_id and (fault := judge.link(source, calibration.performed_on).fault):
            yield Problem(source.condition, fault)


def header_problems(calibration: Calibration, lab: LabSettings) -> Iterator[Problem]:
    if calibration.is_draft:
        yield from (Problem(error.place, error.cause) for error in doubtful_cells(calibration))
    if calibration.performed_on > lab.today():
        yield Problem("performed_on", _("This date is in the future."))
    if calibration.instrument.level and not (calibration.due_on or calibration.instrument.interval_months):
        yield Problem("due_on", _("A standard needs a due date, or an interval in the register."), pending=True)
    if longer := draft_fault(calibration, lab):
        yield Problem("due_on", longer + " " + _("Change the dates, or have a quality manager allow this."))
    if not calibration.sections.all():
        yield Problem("sections", _("Add a table of results."), pending=True)
    if calibration.is_outside:
        for name in ("provider", "certificate_number", "route"):
            if not getattr(calibration, name):
                yield Problem(name, _("Record this from the certificate."), pending=True)
    else:
        yield from _own_problems(calibration)
        yield from room_problems(calibration, lab) if calibration.is_draft else ()


def section_problems(section: Section) -> Iterator[Problem]:
    place = f"sections.{section.position}"
    for name in ("unit", "result_unit"):
        try:
            check_unit(getattr(section, name))
        except InputError as error:
            yield Problem(f"{place}.{name}", error.cause)
    if not (section.unit or section.procedure):
        yield Problem(f"{place}.unit", _("Give the unit; 1 for a pure number."), pending=True)
    if not section.points.all():
        yield Problem(f"{place}.points", _("Add at least one point."), pending=True)
    if section.procedure:
        chosen = {use.slot for use in section.uses.all()}
        for slot in (slot for slot in section.procedure.bound_budget.slots if slot not in chosen):
            yield Problem(f"{place}.standards.{slot}", _("Choose the standard."), pending=True)
