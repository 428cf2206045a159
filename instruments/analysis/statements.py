"""The uncertainty over the range of a completed calibration's section, and choosing the form that is stated."""

from dataclasses import dataclass
from decimal import Decimal

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.translation import gettext as _

from budgets.engine.errors import BudgetError
from budgets.engine.quantities import convert
from instruments.analysis.models import RangeStatement, statement_of
from instruments.calibrations.models import Calibration, Result, Section
from instruments.chain.standards import tables_of, with_results
from instruments.engine.ranges import FOR_CORRECTED, FORMS, RangeAnalysis, StatedRange, analyse_range
from instruments.engine.stated_ranges import range_points
from labsite.core.audit.trail import change
from labsite.core.models import LabSettings, User
from labsite.core.roles import LAB_STAFF

# Rounding to two digits lowers a figure by up to a twentieth.
ROUNDING_MARGIN = 1.06


@dataclass(frozen=True)
class Asked:
    """An end that is not given is that of the points."""

    low: Decimal | None = None
    high: Decimal | None = None
    relative: bool = False


def analyse_section(section: Section, asked: Asked) -> RangeAnalysis:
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
    except BudgetError as error:
        raise ValidationError({"high" if error.place == "high" else NON_FIELD_ERRORS: error.cause}) from None


def least_share_of_cmc(section: Section, found: RangeAnalysis) -> dict[str, float]:
    """By form: its U over the CMC, at the point in the range where that is least."""
    results = Result.objects.filter(point__section=section, cmc__gt=0, at__range=(found.low, found.high))
    cmcs = [(x, convert(cmc or 0, section.result_unit, section.unit)) for x, cmc in results.values_list("at", "cmc")]
    stated = {
        key: StatedRange(form, found.low, found.high, found.k, found.relative) for key, form in found.forms.items()
    }
    return {key: min((each.U_at(x) / cmc for x, cmc in cmcs), default=float("inf")) for key, each in stated.items()}


def is_below_cmc(share: float) -> bool:
    return share < 1 - 1e-9


def choose_statement(user: User, section: Section, form: str, asked: Asked, reason: str = "") -> RangeStatement:
    """It counts for certificates drafted and calibrations completed from now on. No form withdraws the statement."""
    with change(user, LAB_STAFF, reason=reason):
        if Calibration.objects.filter(pk=section.calibration_id, retraction__isnull=False).exists():
            raise ValidationError(_("This calibration has been replaced or withdrawn."))
        current = statement_of(Section.objects.get(pk=section.pk))
        if current and not reason.strip():
            raise ValidationError({"reason": _("Say why the statement changes.")})
        statement = RangeStatement(section=section, form=form, reason=reason.strip(), by=user)
        if form:
            _fill(statement, analyse_section(section, asked))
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


def _fill(statement: RangeStatement, found: RangeAnalysis) -> None:
    key = statement.form
    if key not in found.forms:
        known = _("Choose one of: %(forms)s.") % {"forms": ", ".join(FORMS)}
        raise ValidationError({"form": found.unavailable.get(key, known)})
    share = least_share_of_cmc(statement.section, found)[key]
    if is_below_cmc(share):
        raise ValidationError({"form": _("In part of the range this form lies below the lab's CMC. Choose another.")})
    form = found.forms[key]
    statement.low, statement.high, statement.k, statement.relative = found.low, found.high, found.k, found.relative
    statement.constant, statement.slope, statement.proportional = form.constant, form.slope, form.proportional
    statement.rounding = "up" if share < ROUNDING_MARGIN else LabSettings.load().rounding
    statement.uncovered = [found.points[j - 1].reference for j in form.uncovered if key != FOR_CORRECTED]
    statement.text = statement.worded()
