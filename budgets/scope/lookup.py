"""The scope as it stood on one day, and the CMC that it gives a point."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from budgets.engine.cmc import matching
from budgets.engine.cmc.items import Fit, Item, Likeness, among
from budgets.engine.cmc.ranges import Parameters
from budgets.scope.models import Scope, ScopeLine, Suspension
from labsite.core.models import LabSettings


@dataclass(frozen=True)
class Match:
    cmc: float  # unrounded, in the unit that was asked for
    line: str
    line_id: int
    capability_id: int
    # The line's words for its items, and whether they leave open that this item is one.
    item_words: str = ""
    item_is_unsure: bool = False
    measurand: str = ""


@dataclass(frozen=True)
class ScopeInForce:
    version: Scope | None = None
    lines: tuple[ScopeLine, ...] = ()
    suspended: tuple[ScopeLine, ...] = ()

    @property
    def exists(self) -> bool:
        return self.version is not None

    def lines_for(
        self, *, method: str, measurand: str, on_site: bool = False, item: Item | None = None
    ) -> dict[ScopeLine, Likeness]:
        """The lines that such work can fall under. With no item, its kind is not asked."""
        # A suspended line still shows which kind the item is, so that it does not slip under another kind's line.
        lines = [line for line in (*self.lines, *self.suspended) if line.is_for(method, measurand)]
        fitting = fitting_lines(lines, item)
        return {line: fitting[line] for line in fitting if line.serves(on_site) and line not in self.suspended}

    def match(
        self,
        *,
        method: str,
        measurand: str,
        value: float,
        unit: str,
        result_unit: str,
        parameters: str = "",
        on_site: bool = False,
        item: Item | None = None,
    ) -> Match | None:
        """None for a point outside the scope. `method` is a procedure's code."""
        if self.version is None:
            return None
        lines = self.lines_for(method=method, measurand=measurand, on_site=on_site, item=item)
        given = matching.given_parameters(parameters)
        found = applying_line(lines, value, unit, result_unit, given, self.version.shared_ends)
        if found is None:
            return None
        line, hit = found
        name = _("Scope version %(version)d, line %(line)d: %(measurand)s, %(range)s") % {
            "version": self.version.number,
            "line": line.capability_id,
            "measurand": line.measurand[:100],
            "range": line.range[:200],
        }
        is_unsure = lines[line].fit != Fit.FITS
        return Match(float(hit.cmc), name, line.pk, line.capability_id, line.item_words, is_unsure, line.measurand)


def fitting_lines(lines: list[ScopeLine], item: Item | None) -> dict[ScopeLine, Likeness]:
    """Of one method's lines, those that do not rule the item out."""
    found = among([line.likeness_to(item) if item else Likeness(Fit.FITS) for line in lines])
    return {line: likeness for line, likeness in zip(lines, found, strict=True) if likeness.fit != Fit.OTHER}


def applying_line(
    lines: Mapping[ScopeLine, Likeness],
    value: Decimal | float,
    unit: str,
    result_unit: str,
    given: Parameters,
    shared_ends: str,
) -> tuple[ScopeLine, matching.Hit] | None:
    """Of the lines that hold the point, those that name the item most closely count."""
    for likeness in sorted(set(lines.values()), reverse=True):
        alike = [line for line in lines if lines[line] == likeness]
        found = matching.hits((line.claim for line in alike), value, unit, result_unit, given)
        if hit := matching.applying(found, shared_ends):
            return alike[hit.index], hit
    return None


def version_on(day: date) -> Scope | None:
    """An expired version does not bring back the one that it superseded."""
    latest = Scope.objects.filter(status=Scope.Status.APPROVED, valid_from__lte=day).order_by("number").last()
    return latest if latest and day <= (latest.valid_until or date.max) else None


def suspensions_on(day: date) -> dict[int, Suspension]:
    """By capability."""
    begun = Suspension.objects.filter(first_day__lte=day).select_related("lifting")
    return {suspension.capability_id: suspension for suspension in begun if suspension.holds_on(day)}


def scope_on(day: date) -> ScopeInForce:
    """Four queries at most. No scope is in force outside the dates of the lab's accreditation."""
    version = version_on(day)
    if version is None:
        return ScopeInForce()
    lab = LabSettings.load()
    if not (lab.accredited_from or date.min) <= day <= (lab.accredited_until or date.max):
        return ScopeInForce()
    lines, suspended = list(version.lines.all()), suspensions_on(day)
    return ScopeInForce(
        version,
        tuple(line for line in lines if line.capability_id not in suspended),
        tuple(line for line in lines if line.capability_id in suspended),
    )
