"""The uncertainty over the range of a completed calibration's section, and choosing the form that is stated."""

from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.translation import gettext as _

from instruments.calibrations.ranges.limits import RangeLimits
from instruments.chain.standards import tables_of, with_results
from instruments.engine.ranges import (
    FOR_CORRECTED,
    FORMS,
    RangeAnalysis,
    StatedRange,
    analyse_range,
    form_text,
    not_covered,
)
from instruments.engine.stated_ranges import range_points
from instruments.records.calibrations import Calibration, Result, Section
from instruments.records.range_statements import RangeStatement, statement_of
from labsite.core.audit.trail import change
from labsite.core.models import LabSettings, User
from labsite.core.roles import LAB_STAFF
from labsite.metrology.errors import InputError

# Rounding to two digits lowers a figure by up to a twentieth.
ROUNDING_MARGIN = 1.06


@dataclass(frozen=True)
class AskedRange:
    """An end that is not given is that of the points."""

    low: Decimal | None = None
    high: Decimal | None = None
    relative: bool = False


def analyse_section(section: Section, asked: AskedRange) -> RangeAnalysis:
    """As left. k is the largest of the points', and at least 2."""
    if section.calibration.status != Calibration.Status.COMPLETED:
        raise ValidationError(_("Complete the calibration first."))
    tables = tables_of(with_results(Calibration.objects.filter(pk=section.calibration_id)).get())
    table = next((table for table in tables if table.position == section.position), None)
    if table is None or len(table.merged_rows) < 2:
        raise ValidationError(_("A range needs at least two points."))
    first, last = table.merged_rows[0].at, table.merged_rows[-1].at
    ends = first if asked.low is None else float(asked.low), last if asked.high is None else float(asked.high)
    k = round(max(2.0, *Result.objects.filter(point__section=section).values_list("k", flat=True)), 2)
    rounding = LabSettings.load().rounding
    try:
        return analyse_range(
            range_points(table), ends, relative=asked.relative, k=k, unit=section.unit, rounding=rounding
        )
    except InputError as error:
        raise ValidationError({"high" if error.place == "high" else NON_FIELD_ERRORS: error.cause}) from None


def stated_form(found: RangeAnalysis, key: str) -> StatedRange:
    return StatedRange(found.forms[key], found.low, found.high, found.k, found.relative)


def least_share_of_cmc(section: Section, found: RangeAnalysis) -> dict[str, float]:
    """By form: its U over the CMC, at the place in the range where that is least."""
    limits = RangeLimits(section, found.low, found.high)
    return {key: limits.least_share(stated_form(found, key)) for key in found.forms}


@dataclass(frozen=True)
class OfferedForm:
    """A form against the scope."""

    # As a certificate would print it, raised to the CMC if need be. Empty where it cannot be raised.
    text: str
    # Where the form itself lies below the CMC.
    below_cmc: str


@dataclass(frozen=True)
class StatementPreview:
    """What stating a range would come to. Each sentence is empty where there is nothing to say."""

    refusal: str
    beyond_points: str
    beyond_scope: str
    offers: dict[str, OfferedForm]


def prospect_of(section: Section, found: RangeAnalysis) -> StatementPreview:
    limits = RangeLimits(section, found.low, found.high)
    if refusal := _beyond_standards(limits):
        return StatementPreview(refusal, limits.beyond_points, limits.beyond_scope(), {})
    offers, unit = {}, "%" if found.relative else found.unit
    for key in found.forms:
        own = stated_form(found, key)
        stated = limits.raised(own) if (below := limits.below_cmc(own)) else own
        text = form_text(stated.form, found.low, found.high, unit, _rounding(limits, stated)) if stated else ""
        offers[key] = OfferedForm(text, below)
    return StatementPreview("", limits.beyond_points, limits.beyond_scope(), offers)


def _beyond_standards(limits: RangeLimits) -> str:
    said = limits.beyond_standards
    return said and " ".join([said, _("Narrow the range.")])


def cannot_be_raised(below_cmc: str) -> str:
    return " ".join([below_cmc, _("Narrow the range, or use an absolute form.")])


def _rounding(limits: RangeLimits, stated: StatedRange) -> str:
    return "up" if limits.least_share(stated) < ROUNDING_MARGIN else LabSettings.load().rounding


def choose_statement(
    user: User, section: Section, form: str, asked: AskedRange, reason: str = "", *, raise_to_cmc: bool = False
) -> RangeStatement:
    """It counts for certificates drafted and calibrations completed from now on. No form withdraws the statement."""
    with change(user, LAB_STAFF, reason=reason):
        if Calibration.objects.filter(pk=section.calibration_id, retraction__isnull=False).exists():
            raise ValidationError(_("This calibration has been replaced or withdrawn."))
        current = statement_of(Section.objects.get(pk=section.pk))
        if current and not reason.strip():
            raise ValidationError({"reason": _("Say why the statement changes.")})
        statement = RangeStatement(section=section, form=form, reason=reason.strip(), by=user)
        if form:
            _fill(statement, analyse_section(section, asked), raise_to_cmc)
        elif current is None:
            raise ValidationError({"form": _("Choose a form.")})
        statement.save()
    return statement


def carry_statements(corrected: Calibration, correction: Calibration) -> None:
    """For a correction that keeps the figures, from which the statements were derived."""
    sections = {section.position: section for section in correction.sections.all()}
    for statement in filter(None, map(statement_of, corrected.sections.all())):
        statement.pk, statement.section = None, sections[statement.section.position]
        statement._state.adding = True
        statement.save()


def derive_statements_again(corrected: Calibration, correction: Calibration) -> None:
    """For a correction that only takes better values of the standards: the same form over the same range."""
    sections = {section.position: section for section in correction.sections.all()}
    for old in filter(None, map(statement_of, corrected.sections.all())):
        section = Section.objects.get(pk=sections[old.section.position].pk)
        new = RangeStatement(section=section, form=old.form, reason=correction.correction_reason, by=old.by)
        asked = AskedRange(Decimal(repr(old.low)), Decimal(repr(old.high)), old.relative)
        # Where that form no longer holds, the amendment lists the statement as dropped.
        with suppress(ValidationError):
            _fill(new, analyse_section(section, asked), raise_to_cmc=True)
            new.save()


def _fill(statement: RangeStatement, found: RangeAnalysis, raise_to_cmc: bool) -> None:
    key = statement.form
    if key not in found.forms:
        known = _("Choose one of: %(forms)s.") % {"forms": ", ".join(FORMS)}
        raise ValidationError({"form": found.unavailable.get(key, known)})
    limits, stated = RangeLimits(statement.section, found.low, found.high), stated_form(found, key)
    if refusal := _beyond_standards(limits):
        raise ValidationError(refusal)
    if below := limits.below_cmc(stated):
        if (raised := limits.raised(stated)) is None:
            raise ValidationError({"form": cannot_be_raised(below)})
        if not raise_to_cmc:
            advice = _("Raise it to the CMC, narrow the range or choose another form.")
            raise ValidationError({"form": f"{below} {advice}"})
        stated, statement.raised_to_cmc = raised, True
    form = stated.form
    statement.low, statement.high, statement.k, statement.relative = found.low, found.high, found.k, found.relative
    statement.constant, statement.slope, statement.proportional = form.constant, form.slope, form.proportional
    statement.rounding = _rounding(limits, stated)
    missed = () if key == FOR_CORRECTED else not_covered(form, found.points)
    statement.uncovered = [found.points[j - 1].reference for j in missed]
    statement.text = statement.worded()
