"""Reviews the lines of a scope against today's procedures, budgets and standards.

Nothing is stored, so a review cannot go stale. Only the arithmetic is remembered, under a digest of all its inputs.
"""

import hashlib
import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache, cached_property

from django.core.cache.backends.locmem import LocMemCache
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from budgets.engine.cmc.claims import Cell, Claim
from budgets.records.revisions import Revision
from budgets.scope.lookup import suspensions_on
from budgets.scope.models import Scope, ScopeLine, Suspension
from certificates.engine.capability import findings
from certificates.engine.capability.best_device import BestCase, resolution_share
from certificates.engine.capability.findings import Finding
from certificates.engine.capability.sweep import STEPS, Tightest, cases_within, sweep, tightest
from certificates.scope.confirmations import Confirmation, last_confirmations
from certificates.scope.devices import Assumptions, StandardOnDay, Standards, best_case
from instruments.engine.bindings import Method, check_method, read_method
from instruments.records.procedures import Procedure, current_procedures
from labsite.core.models import LabSettings
from labsite.core.search import fold
from labsite.metrology.errors import InputError
from labsite.metrology.figures import written
from labsite.metrology.units import parse_unit

MEMORY = LocMemCache("scope-review", {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": 10_000}})
# A page that has computed for this long shows what it has, and asks for the rest.
PAGE_SECONDS = 8.0


@dataclass(frozen=True)
class Support:
    """One cell of a line against one budget."""

    cell: Cell
    closest: Tightest | None
    # The budget's U by point, and whether it holds between them.
    budget: tuple[tuple[float, float], ...]
    continuous: bool
    findings: tuple[Finding, ...]


@dataclass
class LineReview:
    line: ScopeLine
    suspension: Suspension | None
    confirmation: Confirmation | None
    procedures: list[Procedure] = field(default_factory=list)
    standards: list[StandardOnDay] = field(default_factory=list)
    supports: list[Support] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def tightest(self) -> Support | None:
        evaluated = (support for support in self.supports if support.closest)
        return min(evaluated, key=lambda support: support.closest.margin if support.closest else 0, default=None)

    @property
    def margin(self) -> float | None:
        """By how much the CMC exceeds its budget where it is tightest, as a fraction of the budget."""
        return self.tightest.closest.margin if self.tightest and self.tightest.closest else None

    @property
    def margin_text(self) -> str:
        if self.margin is None:
            return ""
        return written(f"{abs(self.margin) * 100 if abs(self.margin) < 1e-7 else self.margin * 100:+.1f}", "%")

    @property
    def tightest_at(self) -> str:
        support = self.tightest
        return findings.place(support.cell, support.closest.x) if support and support.closest else ""

    @property
    def verdict(self) -> str:
        if any(finding.is_fault for finding in self.findings):
            return "unsupported"
        return "doubtful" if self.findings else "supported"

    @property
    def tone(self) -> str:
        return {"unsupported": "bad", "doubtful": "warning", "supported": "good"}[self.verdict]

    @property
    def label(self) -> str:
        labels = {"unsupported": _("Not supported"), "doubtful": _("Needs a look"), "supported": _("Supported")}
        return labels[self.verdict]


class Reviewer:
    def __init__(self, scope: Scope, day: date | None = None) -> None:
        self.lab = LabSettings.load()
        self.day = day or self.lab.today()
        self.lines = list(scope.lines.all())
        self.procedures = list(current_procedures().select_related("revision__budget"))
        self.standards = Standards(self.day)
        self.suspensions = suspensions_on(self.day)
        self.confirmations = last_confirmations([line.capability_id for line in self.lines], self.day)
        self.later_revision = cache(_later_revision)
        self.seconds_computing = 0.0

    @cached_property
    def between_ranges(self) -> dict[int, list[Finding]]:
        groups: dict[tuple[object, ...], dict[int, Claim]] = {}
        for line in self.lines:
            claim, unit = line.claim, parse_unit(line.claim.unit)
            words = (line.measurand, line.item, line.item_kinds, line.method)
            named = (*map(fold, words), claim.words, unit.dimension, unit.angle)
            for on_site in filter(line.serves, (False, True)):
                groups.setdefault((*named, on_site), {})[line.capability_id] = claim
        found: dict[int, list[Finding]] = {}
        for claims in groups.values():
            for number, finding in findings.between_ranges(claims):
                found.setdefault(number, []).append(finding)
        return found

    def review(self, line: ScopeLine) -> LineReview:
        key, assumed = line.capability_id, Assumptions(**line.best_device)
        review = LineReview(line, self.suspensions.get(key), self.confirmations.get(key))
        review.procedures = [each for each in self.procedures if line.is_for(each.code, each.measurand)]
        found = [finding for procedure in review.procedures for finding in self._by(procedure, assumed, review)]
        if not review.procedures:
            text = _("No approved procedure has this line's code and measurand: it has no budget, and covers no work.")
            found.append(Finding("no_procedure", text))
        for cell in line.claim.cells:
            if assumed.resolution and not review.supports:
                share = resolution_share(assumed.resolution, cell.cmc.unit)
                found += findings.against_resolution(cell, dict.fromkeys(findings.checked_points(cell), share))
            for permissible, resolution in self._permissible_errors(review.procedures, assumed):
                found += findings.against_permissible(cell, permissible, resolution)
        found += self.between_ranges.get(key, [])
        review.findings = sorted(dict.fromkeys(found), key=lambda finding: not finding.is_fault)
        return review

    def _permissible_errors(self, procedures: Sequence[Procedure], assumed: Assumptions) -> list[tuple[str, str]]:
        """The best device's, and those of the items that the procedures were lately used on."""
        recent = (section for procedure in procedures for section in self.standards.recent_sections(procedure.code))
        limits = [
            (assumed.permissible_error, assumed.resolution),
            *((s.permissible_error, s.resolution) for s in recent),
        ]
        return [limit for limit in dict.fromkeys(limits) if limit[0]]

    def _by(self, procedure: Procedure, assumed: Assumptions, review: LineReview) -> Iterator[Finding]:
        standards = self.standards.of(procedure, assumed)
        for standard in standards.values():
            if all(standard.instrument != other.instrument for other in review.standards):
                review.standards.append(standard)
            if standard.problem:
                yield Finding("standard_unfit", standard.problem, True)
            for cell in review.line.claim.cells:
                yield from findings.against_standard(cell, standard.instrument.asset, standard.tables)
        revisions = {"": procedure.revision}
        if later := self.later_revision(procedure.revision):
            names = {"new": later.number, "old": procedure.revision.number, "code": procedure.code}
            text = _("Revision %(new)d of the budget is approved, but %(code)s still uses revision %(old)d.")
            yield Finding("budget_revised", text % names)
            revisions[_("With revision %(new)d:") % names + " "] = later
        for prefix, revision in revisions.items():
            try:
                case = best_case(procedure, assumed, standards, _method(procedure, revision))
                supports = list(self._supports(case, review.line.claim, assumed.parameter))
            except InputError as error:
                yield Finding("not_evaluated", prefix + error.cause)
                continue
            review.supports += supports
            yield from (replace(each, text=prefix + each.text) for support in supports for each in support.findings)

    def _supports(self, case: BestCase, claim: Claim, parameter: str) -> Iterator[Support]:
        for cell in claim.cells:
            # Sub-ranges share the steps of their line.
            steps = max(STEPS // sum(other.conditions == cell.conditions for other in claim.cells), 4)
            inputs = (case, cell, parameter, self.lab.rounding, steps)
            key = hashlib.sha256(repr((inputs, get_language())).encode()).hexdigest()
            if (support := MEMORY.get(key)) is None:
                started = time.monotonic()
                MEMORY.set(key, support := _evaluated(*inputs))
                self.seconds_computing += time.monotonic() - started
            yield support

    def reviews(self, seconds: float = math.inf) -> list[LineReview]:
        """Of all lines, or of the first few if their arithmetic takes longer. The next call gets further."""
        return [self.review(line) for line in self.lines if self.seconds_computing <= seconds]


def review_scope(scope: Scope, day: date | None = None) -> list[LineReview]:
    return Reviewer(scope, day).reviews()


def _later_revision(revision: Revision) -> Revision | None:
    latest = revision.budget.approved_revision
    return latest if latest and latest.number > revision.number else None


def _method(procedure: Procedure, revision: Revision) -> Method:
    if revision == procedure.revision:
        return procedure.bound_budget
    if procedure.result not in (revision.result or {}).get("results", {}):
        raise InputError("", _("The budget no longer has the result “%(name)s”.") % {"name": procedure.result})
    method = read_method(revision.document, procedure.result, procedure.bindings)
    check_method(method, procedure.unit, has_tests=bool(procedure.method_parts))
    return method


def _evaluated(case: BestCase, cell: Cell, parameter: str, rounding: str, steps: int) -> Support:
    curve = sweep(cases_within(case, cell.conditions, parameter), cell.range, cell.cmc.unit, steps=steps)
    closest = tightest(curve, cell)
    found = list(findings.against_budget(cell, curve, closest, rounding)) if closest else []
    found += findings.against_resolution(cell, {x: sample.resolution for x, sample in curve.samples.items()})
    try:
        curve.require_whole()
    except InputError as error:
        found.append(Finding("not_covered", error.cause, True))
    budget = tuple((x, curve.samples[x].U) for x in sorted(curve.samples))
    return Support(cell, closest, budget, curve.continuous, tuple(found))
