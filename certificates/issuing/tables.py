"""A calibration's sections as the tables of its certificate."""

import math
from decimal import Decimal
from typing import Any

from django.utils import translation

from certificates.engine.snapshot import Budget, BudgetLine, ResultRow, ResultTable
from certificates.engine.wording import OUTSIDE_SCOPE
from certificates.issuing.sources import CertificateSources
from instruments.calibrations.coefficients import described_fit
from instruments.calibrations.presentation import typed_values, with_its_unit
from instruments.calibrations.ranges.limits import RangeLimits
from instruments.engine.cells import read_cell
from instruments.engine.verdicts import Tolerance, fates
from instruments.records.calibrations import Point, Result, Section
from instruments.records.range_statements import statement_of
from labsite.metrology.notation import local_expression
from labsite.metrology.rounding import plain, round_significant, significant

# A limit that is a fraction of the reading can have any number of digits. Verdicts were reached with all of them.
LIMIT_DIGITS = 6


def _nominal(section: Section, point: Point) -> str:
    return plain(read_cell("", point.nominal, section.unit, section.unit, "point"))


def _limit(text: str) -> str:
    is_long = text and len(Decimal(text).normalize().as_tuple().digits) > LIMIT_DIGITS
    return plain(round_significant(Decimal(text), LIMIT_DIGITS).normalize()) if is_long else text


def _probability(result: Result) -> str:
    """In whole per cent, as certificates state it, except near the ends: 99.73 % is not 100 %."""
    probability = result.probability or math.erf(result.k / math.sqrt(2))
    digits = max(2, -math.floor(math.log10(max(1 - probability, 1e-9)) + 1e-9))
    return plain(round_significant(probability, digits))


def _row(work: CertificateSources, section: Section, point: Point, fate: str) -> ResultRow:
    result = point.result
    tolerance = Tolerance(lower=result.lower_limit, upper=result.upper_limit)
    return ResultRow(
        point=_nominal(section, point),
        value=result.reported_value,
        U=result.reported_U,
        k=plain(round_significant(result.k, 3)),
        probability=_probability(result),
        stage=point.stage,
        direction=point.direction,
        member=point.member.asset if point.member else "",
        lower=_limit(result.lower_limit),
        upper=_limit(result.upper_limit),
        verdict=result.verdict,
        accredited=work.is_accredited(result),
        fate=fate,
        U_exceeds_tolerance=tolerance.is_exceeded_by(Decimal(result.reported_U)),
    )


def _line(row: dict[str, Any]) -> BudgetLine:
    return BudgetLine(
        source=": ".join(filter(None, [row["input"], row["label"]])),
        distribution=row["distribution"],
        u=significant(row["u"]),
        u_unit=row["unit"],
        sensitivity=significant(row["sensitivity"]),
        sensitivity_unit=row["sensitivity_unit"],
        contribution=significant(row["contribution"]),
        percent=f"{100 * row['share']:.1f}",
    )


def _budget(section: Section) -> Budget | None:
    point = max(section.points.all(), key=lambda point: point.result.U)
    if not (section.procedure and point.result.budget):
        return None
    entry = point.result.budget["results"][section.procedure.result]
    return Budget(
        point=_nominal(section, point),
        unit=section.result_unit,
        u=significant(entry["u"]),
        dof="∞" if entry["dof"] is None or entry["dof"] > 1e6 else str(int(entry["dof"] + 1e-9)),
        lines=tuple(map(_line, entry["contributions"])),
        correlated=not math.isclose(math.fsum(row["share"] for row in entry["contributions"]), 1, abs_tol=1e-3),
        raised_to_cmc=point.result.raised_to_cmc,
    )


def _over_range(work: CertificateSources, section: Section, languages: tuple[str, ...]) -> tuple[str, ...]:
    """A certificate that claims no accreditation has no scope to be outside of."""
    if (statement := statement_of(section)) is None:
        return ()
    limits, said = RangeLimits(section, statement.low, statement.high, work.scope), []
    for language in languages:
        with translation.override(language):
            outside = limits.beyond_scope() if any(map(work.is_accredited, work.results)) else ""
            text = f"{statement.worded()} {outside} {OUTSIDE_SCOPE}" if outside else statement.worded()
            said.append(local_expression(text, language))
    return tuple(said)


def _tolerance(section: Section) -> str:
    relied_on = section.specification_uses.filter(slot="").first() if section.specified_for else None
    return relied_on.citation if relied_on else section.permissible_error


def result_table(
    work: CertificateSources, section: Section, with_budget: bool, languages: tuple[str, ...]
) -> ResultTable:
    points, procedure = section.points.all(), section.procedure
    is_shared = not any(point.permissible_error for point in points)
    became = fates([point.place_with(point.result) for point in points])
    fitted, _residuals = described_fit(section, {point.pk: point.result for point in points})
    return ResultTable(
        title=section.title,
        states=section.states,
        unit=section.unit,
        result_unit=section.result_unit,
        procedure=f"{procedure.code}/{procedure.edition}" if procedure else "",
        parameters=section.parameters,
        resolution=with_its_unit(section.resolution, section.unit),
        specification=_tolerance(section) if is_shared else "",
        values=(*(f"{label}: {typed}" for label, typed in typed_values(section)), *filter(None, [fitted])),
        rows=tuple(_row(work, section, point, fate) for point, fate in zip(points, became, strict=True)),
        budget=_budget(section) if with_budget else None,
        further=section.findings.stated if section.scheme else (),
        raised_by_method=any((each.least_U or 0) > max(each.U, each.cmc or 0) for each in (p.result for p in points)),
        over_range=_over_range(work, section, languages),
    )
