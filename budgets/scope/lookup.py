"""The scope as it stood on one day, and the CMC that it gives a point."""

from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _

from budgets.engine.cmc import matching
from budgets.scope.models import Scope, ScopeLine, Suspension
from labsite.core.models import LabSettings


@dataclass(frozen=True)
class Match:
    cmc: float  # unrounded, in the unit that was asked for
    line: str
    line_id: int
    capability_id: int


@dataclass(frozen=True)
class ScopeInForce:
    version: Scope | None = None
    lines: tuple[ScopeLine, ...] = ()
    suspended: tuple[ScopeLine, ...] = ()

    @property
    def exists(self) -> bool:
        return self.version is not None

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
    ) -> Match | None:
        """None for a point outside the scope. `method` is a procedure's code."""
        if self.version is None:
            return None
        lines = [line for line in self.lines if line.serves(on_site) and line.is_for(method, measurand)]
        given = matching.given_parameters(parameters)
        found = matching.hits((line.claim for line in lines), value, unit, result_unit, given)
        hit = matching.applying(found, self.version.shared_ends)
        if hit is None:
            return None
        line = lines[hit.index]
        name = _("Scope version %(version)d, line %(line)d: %(measurand)s, %(range)s") % {
            "version": self.version.number,
            "line": line.capability_id,
            "measurand": line.measurand[:100],
            "range": line.range[:200],
        }
        return Match(float(hit.cmc), name, line.pk, line.capability_id)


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
