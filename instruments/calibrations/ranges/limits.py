"""What bounds a statement over a range: the scope and the standards of the day of the work, and the points."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property

from django.utils.translation import gettext as _

from budgets.engine.cmc.stretches import Profile
from budgets.scope.lookup import Match, ScopeInForce, scope_on
from instruments.calibrations.coverage import edges_of, line_at, lines_of
from instruments.chain.standards import tables_on
from instruments.engine.points import Entry
from instruments.engine.ranges import StatedRange
from instruments.engine.reach import Reach, is_entered_at_the_point, reach_of
from instruments.engine.slots import tables_for
from instruments.records.calibrations import Result, Section
from instruments.records.range_statements import RangeStatement, measured_span, unmeasured_text
from instruments.records.range_wording import parts_text
from labsite.core.models import LabSettings
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import exact, significant, told_apart, with_unit

# Rounding upwards takes what lies this close above a figure for noise.
NOISE = 1e-7


def _reaches(section: Section, measured: tuple[float, float]) -> Iterator[Reach]:
    if section.procedure is None:
        return
    method, day = section.procedure.bound_budget, section.calibration.performed_on
    entries = [Entry(point.nominal, point.readings) for point in section.points.all()]
    uses = {use.slot: use for use in section.uses.all()}
    needs = section.procedure.needs(section.title, section.parameters)
    for name, binding in method.bound_to("standard").items():
        use = uses[binding.slot]
        if use.source and is_entered_at_the_point(method, binding, entries, section.unit):
            tables = tables_on(use.source, day, check_members=False, last_statement=use.last_statement)
            tables = [table for table in tables if use.table in ("", table.title)]
            if tables := tables_for(tables, method, name, section.unit):
                # A table for AC takes DC work no further.
                serving = [table for table in tables if needs[name].judge(table)[0]]
                yield reach_of(use.standard.asset, serving, section.unit, measured)


class RangeLimits:
    """For one range of a completed section. Values and CMCs are in the unit of its points."""

    def __init__(self, section: Section, low: float, high: float, scope: ScopeInForce | None = None) -> None:
        self.section, self.low, self.high = section, low, high
        day = section.calibration.performed_on
        if scope is None:
            scope = scope_on(day) if LabSettings.load().accredited_on(day) else ScopeInForce()
        self.has_scope = scope.exists and section.procedure is not None
        self.scope = lines_of(scope, section) if self.has_scope else ScopeInForce()
        self.line_at = cache(self._line_at)

    def _line_at(self, x: float) -> Match | None:
        return line_at(self.scope, self.section.calibration, self.section, x) if self.has_scope else None

    def _cmc_at(self, x: float) -> float | None:
        line = self.line_at(x)
        return max(line.cmc * self._scale if line else 0, self._at_the_points.get(x, 0)) or None

    @cached_property
    def _scale(self) -> float:
        return convert(1.0, self.section.result_unit, self.section.unit)

    @cached_property
    def measured(self) -> tuple[float, float]:
        return measured_span(self.section)

    @cached_property
    def reaches(self) -> list[Reach]:
        return list(_reaches(self.section, self.measured))

    @cached_property
    def profile(self) -> Profile:
        ends = [end for reach in self.reaches for end in (reach.low, reach.high)]
        edges = (*edges_of(self.scope, self.section.unit), *ends, *self._at_the_points)
        return Profile(self.low, self.high, edges, self._cmc_at)

    def _is_accredited(self, x: float) -> bool:
        """A line holds, and the standards could have served a point there."""
        return bool(self.line_at(x)) and all(reach.low <= x <= reach.high for reach in self.reaches)

    @property
    def lines(self) -> list[Match]:
        """Each line that a part of the range falls under."""
        found = filter(None, map(self.line_at, self.profile.probes.values()))
        return list({line.line_id: line for line in found}.values())

    @cached_property
    def _at_the_points(self) -> dict[float, float]:
        """The CMCs that the points were completed with still bind, whatever has become of their lines."""
        results = Result.objects.filter(point__section=self.section, cmc__gt=0, at__range=(self.low, self.high))
        return {x: (cmc or 0) * self._scale for x, cmc in results.values_list("at", "cmc")}

    def least_share(self, stated: StatedRange) -> float:
        closest = self.profile.closest(stated.U_at)
        return closest.share if closest else math.inf

    def raised(self, stated: StatedRange) -> StatedRange | None:
        """With the least larger constant that keeps it at the CMC. None for a relative form that comes to zero."""
        shortfall = self.profile.largest_shortfall(stated.U_at, stated.scale_at)
        if not math.isfinite(shortfall):
            return None
        return replace(stated, form=replace(stated.form, constant=stated.form.constant + shortfall))

    def below_cmc(self, stated: StatedRange) -> str:
        """A sentence on where it is, or nothing."""
        closest, unit = self.profile.closest(stated.U_at), self.section.unit
        if closest is None or not is_below_cmc(closest.share):
            return ""
        U, cmc = (with_unit(each, unit) for each in told_apart(closest.U, closest.cmc))
        corner = min(self.profile.corners, key=lambda x: abs(x - closest.x))
        is_corner = abs(corner - closest.x) < NOISE * (self.high - self.low)
        place = exact(corner, unit) if is_corner else with_unit(significant(closest.x, 4), unit)
        text = _("At %(point)s this form gives U = %(U)s, which is below the lab's CMC of %(cmc)s.")
        return text % {"point": place, "U": U, "cmc": cmc}

    @property
    def beyond_standards(self) -> str:
        """A sentence on each standard that rules the range out, or nothing."""
        text, unit = _("The standard %(standard)s reaches only from %(low)s to %(high)s."), self.section.unit
        said = (
            text % {"standard": reach.standard, "low": exact(reach.low, unit), "high": exact(reach.high, unit)}
            for reach in self.reaches
            if not reach.allows(self.low, self.high)
        )
        return " ".join(dict.fromkeys(said))

    def faults_of(self, statement: RangeStatement) -> list[str]:
        """Why it may not be printed. It may have been chosen before the scope of that day was known."""
        stated = statement.stated()
        below = self.below_cmc(stated.as_printed(statement.rounding)) if stated else ""
        return [fault for fault in (self.beyond_standards, below) if fault]

    @property
    def beyond_points(self) -> str:
        return unmeasured_text(self.section, self.low, self.high)

    def beyond_scope(self) -> str:
        """The certificate's sentence, or nothing."""
        if not self.has_scope:
            return ""
        results = Result.objects.filter(point__section=self.section).values_list("at", "cmc")
        if any(cmc is None or not self.line_at(x) for x, cmc in results):
            return _("This statement is outside the scope of accreditation, as it rests on results that are.")
        if (inside := self.profile.parts_where(self._is_accredited)) and all(part.low == part.high for part in inside):
            return _("This statement is outside the scope of accreditation, which covers single values only.")
        parts = self.profile.parts_where(lambda x: not self._is_accredited(x))
        where = parts_text(parts, self.low, self.high, self.section.unit)
        return _("This statement is outside the scope of accreditation %(where)s.") % {"where": where} if parts else ""


def is_below_cmc(share: float) -> bool:
    return share < 1 - NOISE
