"""Derives CMCs from a procedure, and takes one into the draft of the scope."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.engine.cmc.claims import read_bounded
from budgets.engine.cmc.meaning import LEVEL
from budgets.engine.cmc.ranges import Range
from budgets.engine.cmc.wording import range_text, value_digits, value_text
from budgets.scope import services
from budgets.scope.models import Capability, ScopeLine
from certificates.engine.capability.best_device import settable_inputs
from certificates.engine.capability.proposals import Proposal, edges_of, propose
from certificates.engine.capability.sweep import Curve, cases_within, envelope, sweep
from certificates.scope.devices import Assumptions, StandardOnDay, Standards, best_case
from instruments.engine.cells import digits, read_cell
from instruments.records.procedures import Procedure
from labsite.core.audit.trail import change
from labsite.core.errors import refusing_at
from labsite.core.models import LabSettings, User
from labsite.core.roles import MANAGERS
from labsite.metrology.decimal_marks import decimal_mark_of, without_grouping
from labsite.metrology.errors import InputError, at
from labsite.metrology.figures import written
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import plain, round_uncertainty
from labsite.metrology.sizes.quantities import convert_value, handy_unit, same_kind, tidy

MOST_BANDS = 6
MOST_INTERVALS = 40
MOST_LISTED_POINTS = 40


@dataclass(frozen=True)
class Listed:
    """The budget at one point."""

    x: float
    U: float
    point: str
    exact: str
    reported: str


@dataclass(frozen=True)
class Derivation:
    procedure: Procedure
    range: str
    assumed: Assumptions
    standards: Mapping[str, StandardOnDay]
    bands: list[tuple[Range, Curve]]
    curve: Curve
    # The curve's U is in the first; figures are shown in the second.
    answer_unit: str
    shown_unit: str
    proposals: list[Proposal]
    listed: list[Listed]

    @property
    def warnings(self) -> list[str]:
        """About ratios in the budget that may be meant otherwise over this range."""
        questions = self.procedure.open_ratio_questions(map(digits, sorted(self.curve.samples)), self.curve.over.unit)
        return [each.text for each in questions]

    @property
    def best(self) -> Proposal | None:
        """The tightest, where a simpler form is not within half a percent of it."""
        made = [proposal for proposal in self.proposals if proposal.cmc]
        least = min((proposal.excess for proposal in made), default=0.0)
        return next((proposal for proposal in made if proposal.excess <= least + 0.005), None)


def lines_of(procedure: Procedure) -> list[ScopeLine]:
    """In the draft, or in the version that a draft would start from."""
    base = services.current_draft() or services.latest_approved()
    return [line for line in base.lines.all() if line.is_for(procedure.code, procedure.measurand)] if base else []


def usual_range(procedure: Procedure) -> str:
    """That of the procedure's one line; else all between its default points, or those alone for single pieces."""
    lines = lines_of(procedure)
    if len(lines) == 1:
        return range_text(lines[0].claim.range)
    points = sorted({read_cell("", point, procedure.unit, procedure.unit, "point") for point in procedure.points})
    if procedure.interpolates and len(points) > 1:
        return " to ".join(value_text(point, procedure.unit) for point in (points[0], points[-1]))
    return "; ".join(value_text(point, procedure.unit) for point in points[:MOST_INTERVALS])


def _read_range(text: str, place: str) -> Range:
    with at(place):
        over, *others = read_bounded(without_grouping(tidy(text), decimal_mark_of(text)))
    if others or len(over.intervals) > MOST_INTERVALS:
        raise InputError(place, _("Give one quantity here, in at most %(most)d parts.") % {"most": MOST_INTERVALS})
    return over


def derive(
    procedure: Procedure, text: str, assumed: Assumptions, bands: str = "", day: date | None = None
) -> Derivation:
    """Refusals are keyed by "range", "bands", "standards.SLOT" or a field of the assumptions."""
    with refusing_at("range"):
        return _derive(procedure, text or usual_range(procedure), assumed, bands, day)


def _derive(procedure: Procedure, text: str, assumed: Assumptions, bands: str, day: date | None) -> Derivation:
    lab, over = LabSettings.load(), _read_range(text, "range")
    if not procedure.is_approved:
        raise InputError("procedure", _("A CMC rests on an approved procedure."))
    assumed.check()
    standards = Standards(day or lab.today()).of(procedure, assumed)
    case = best_case(procedure, assumed, standards)
    answer_unit = LEVEL if same_kind(case.result_unit, LEVEL) and not same_kind(over.unit, LEVEL) else over.unit
    columns = [_read_range(band, "bands") for band in re.split(r"[;\n]", bands) if band.strip()]
    inputs = settable_inputs(case.method)
    if len(columns) > MOST_BANDS:
        raise InputError("bands", _("A matrix has at most %(most)d bands.") % {"most": MOST_BANDS})
    if columns and assumed.parameter not in inputs:
        raise InputError("parameter", _("Choose the input that the bands are of."))
    if any(not same_kind(band.unit, inputs[assumed.parameter]) or same_kind(band.unit, over.unit) for band in columns):
        raise InputError("bands", _("The bands must be in the parameter's unit, and of another kind than the range."))
    defaults = [_in_range(point, procedure, over) for point in procedure.points if same_kind(procedure.unit, over.unit)]
    also = [*edges_of(over), *defaults[:MOST_LISTED_POINTS]]
    curves = [sweep(cases_within(case, [band], assumed.parameter), over, answer_unit, also) for band in columns]
    curve = envelope(curves) if curves else sweep([case], over, answer_unit, also)
    for each in (curve, *curves):
        each.require_whole()
    if not any(sample.U for sample in curve.samples.values()):
        raise InputError("range", _("A relative budget gives no uncertainty at zero."))
    shown_unit = _shown_unit(case.result_unit, answer_unit, max(sample.U for sample in curve.samples.values()))
    paired = list(zip(columns, curves, strict=True))
    scale = convert(1.0, answer_unit, shown_unit)
    listed = [
        _listed(x, curve.samples[x].U * scale, over.unit, shown_unit, lab.rounding)
        for x in sorted({float(over.low), float(over.high), *(defaults[:MOST_LISTED_POINTS] or also)})
        if x in curve.samples
    ]
    proposals = propose(curve, answer_unit, shown_unit, paired)
    return Derivation(procedure, text, assumed, standards, paired, curve, answer_unit, shown_unit, proposals, listed)


def _shown_unit(result_unit: str, answer_unit: str, U: float) -> str:
    """The budget's own, unless U would be mostly zeros in it, as for a mass in grams."""
    unit = result_unit if same_kind(result_unit, answer_unit) else answer_unit
    size = Decimal(convert(U, answer_unit, unit))
    return unit if size >= Decimal("0.001") else handy_unit(size * 10, unit)


def _in_range(point: str, procedure: Procedure, over: Range) -> float:
    number: Decimal = read_cell("", point, procedure.unit, procedure.unit, "point")
    return float(convert_value(number, procedure.unit, over.unit))


def _listed(x: float, U: float, unit: str, shown_unit: str, rounding: str) -> Listed:
    reported = written(plain(round_uncertainty(U, rounding)), shown_unit)
    return Listed(x, U, written(value_digits(x), unit), written(value_digits(U, 4), shown_unit), reported)


def adopt(
    user: User, derivation: Derivation, form: str, item: str = "", replaces: Capability | None = None
) -> ScopeLine:
    """Puts a proposal into the draft, as a new line or in place of one."""
    proposal = next((each for each in derivation.proposals if each.form == form and each.cmc), None)
    if proposal is None:
        raise ValidationError({"form": _("There is no proposal in this form.")})
    if unfit := [standard.problem for standard in derivation.standards.values() if standard.problem]:
        raise ValidationError(unfit)
    procedure = derivation.procedure
    with change(user, MANAGERS):
        draft = services.open_draft(user)
        line = draft.lines.filter(capability=replaces).first() if replaces else None
        if line is None:
            line = ScopeLine(scope=draft, field=procedure.field, measurand=procedure.measurand, method=procedure.code)
            line.capability_id = replaces.pk if replaces else None  # type: ignore[assignment]
        elif not line.is_for(procedure.code, procedure.measurand):
            line.procedures = procedure.code
        line.item, line.range, line.cmc = item or line.item, derivation.range, proposal.cmc
        if derivation.bands:
            line.parameters = (
                "" if form == "matrix" else "; ".join(range_text(band) for band, _curve in derivation.bands)
            )
        # The proposal is written with decimal points, so a range typed with commas is respelled to match.
        if re.search(r"\d,\d", line.range):
            line.range = range_text(derivation.curve.over)
        line.decimal_mark = ""
        standards = {slot: standard.instrument.pk for slot, standard in derivation.standards.items()}
        line.best_device = derivation.assumed.stored() | ({"standards": standards} if standards else {})
        return services.save_line(user, line, _("Derived from %(procedure)s.") % {"procedure": procedure})


def assume(user: User, line: ScopeLine, assumed: Assumptions) -> ScopeLine:
    """Records the device and the standards that a line of the draft is reviewed with."""
    with change(user, MANAGERS), refusing_at():
        assumed.check(line.best_device)
        line.best_device = assumed.stored()
        return services.save_line(user, line)
