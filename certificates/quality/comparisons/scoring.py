"""A point's scores. A draft's follow the chain and the settings of today; an evaluated round's those of its day."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from certificates.engine.comparison import Scores, Stated, score, score_against_consensus
from certificates.quality.comparisons.consensus import consensus_at
from certificates.quality.comparisons.models import Comparison, ComparisonPoint
from certificates.quality.comparisons.sharing import SharedUncertainty, assumption, sharing_of
from instruments.engine.consensus import Consensus, Equivalence
from instruments.engine.printed import LARGEST_K
from labsite.core.lab.models import LabSettings
from labsite.metrology.errors import InputError, at
from labsite.metrology.figures import figure, to_uncertainty, written
from labsite.metrology.numerals import parse_number
from labsite.metrology.rounding import statement


@dataclass(frozen=True)
class ParticipantResult:
    # Its `lab`, `value`, `U` and `k`, as typed.
    typed: Mapping[str, str]
    stated: Stated
    # None until there is an assigned value.
    scores: Scores | None = None
    passes: bool | None = None
    # Only against a consensus.
    equivalence: Equivalence | None = None

    @property
    def equivalence_cells(self) -> list[str]:
        """The difference from the consensus, its U and the result's share, to be read."""
        if (degree := self.equivalence) is None:
            return [figure(self.scores.difference if self.scores else None, digits=2), figure(None), _("Left out")]
        share = figure(100 * degree.weight, "%", 3) if degree.included else _("Left out")
        return [to_uncertainty(degree.d, degree.U_d), figure(degree.U_d, digits=2), share]


@dataclass
class ScoredPoint:
    point: ComparisonPoint
    sharing: SharedUncertainty
    assigned: Stated | None
    others: list[ParticipantResult]
    ours: ParticipantResult | None = None
    # What our En would be with nothing shared, where something is.
    independent_En: float | None = None
    # Why the round cannot be evaluated yet.
    problem: str = ""
    consensus: Consensus | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def consensus_text(self) -> str:
        if (found := self.consensus) is None:
            return ""
        text = _("%(value)s, k = 2, from %(count)d results. τ = %(tau)s, and the Birge ratio is %(ratio)s.")
        return text % {
            "value": written(statement(found.value, 2 * found.u), found.unit),
            "count": found.n,
            "tau": figure(found.tau, found.unit, 2),
            "ratio": figure(found.birge_ratio, digits=3),
        }

    @property
    def assumption(self) -> str:
        return assumption(self.point, self.sharing) if self.ours else ""

    @property
    def lines(self) -> list[ParticipantResult]:
        return [*filter(None, [self.ours]), *self.others]


def read_size(place: str, text: str, *, may_be_zero: bool = False) -> Decimal:
    with at(place):
        size = parse_number(text)
    if size < 0 or not (size or may_be_zero):
        raise InputError(place, _("This cannot be negative.") if may_be_zero else _("This must be greater than zero."))
    return size


def read_stated(value: str, U: str, k: str, prefix: str = "", *, needs_U: bool = True) -> Stated:
    with at(f"{prefix}value"):
        number = parse_number(value)
    if not (U or needs_U):
        return Stated(number)
    size = read_size(f"{prefix}U", U)
    if not 1 <= (factor := read_size(f"{prefix}k", k)) <= LARGEST_K:
        raise InputError(f"{prefix}k", _("A coverage factor lies between 1 and %(most)d.") % {"most": LARGEST_K})
    return Stated(number, size, factor)


def assigned_of(point: ComparisonPoint) -> Stated | None:
    given = point.assigned_value or point.assigned_U
    return read_stated(point.assigned_value, point.assigned_U, point.assigned_k, "assigned_") if given else None


def ours_of(point: ComparisonPoint) -> Stated | None:
    return read_stated(point.value, point.U, point.k) if point.value or point.U else None


def participant_of(row: Mapping[str, str], prefix: str = "") -> Stated:
    return read_stated(row.get("value", ""), row.get("U", ""), row.get("k", ""), prefix, needs_U=False)


def limit_passes(comparison: Comparison) -> bool:
    return LabSettings.load().en_limit_passes if comparison.limit_passes is None else comparison.limit_passes


def score_point(point: ComparisonPoint, at_the_limit: bool) -> ScoredPoint:
    scored = _against_the_pilot(point, at_the_limit)
    if point.consensus:
        try:
            _against_the_consensus(scored, at_the_limit)
        except InputError as error:
            scored.problem = error.cause
    if scored.ours is None and scored.assigned:
        scored.problem = _("Our result is missing.")
    elif scored.assigned is None:
        scored.problem = scored.problem or _("The assigned value is missing.")
    elif point.comparison.is_draft and point.source and point.source.calibration.is_retracted:
        scored.problem = _("Our calibration has been corrected or withdrawn. Choose our result again.")
    return scored


def _against_the_consensus(scored: ScoredPoint, at_the_limit: bool) -> None:
    point, ours = scored.point, scored.ours
    sigma = parse_number(point.sigma) if point.sigma else None
    consensus = consensus_at(point, ours.stated if ours else None, [each.stated for each in scored.others])

    def line(result: ParticipantResult, degree: Equivalence | None) -> ParticipantResult:
        d, U_d = (degree.d, degree.U_d) if degree else (result.stated.value - consensus.found.value, None)
        scores = score_against_consensus(d, U_d, sigma)
        return ParticipantResult(result.typed, result.stated, scores, scores.passes(at_the_limit), degree)

    scored.assigned, scored.consensus = consensus.assigned, consensus.found
    scored.ours = line(ours, consensus.ours) if ours else None
    scored.others = list(map(line, scored.others, consensus.others))
    scored.warnings = list(consensus.warnings)
    if scored.ours and scored.ours.passes and consensus.objection:
        scored.ours, scored.problem = replace(scored.ours, passes=None), consensus.objection


def _against_the_pilot(point: ComparisonPoint, at_the_limit: bool) -> ScoredPoint:
    """Without the pilot's value the results are listed, but not scored."""
    assigned, sigma = assigned_of(point), parse_number(point.sigma) if point.sigma else None

    def line(typed: Mapping[str, str], stated: Stated, shared: Decimal = Decimal(0)) -> ParticipantResult:
        scores = score(stated, assigned, sigma, shared) if assigned else None
        return ParticipantResult(typed, stated, scores, scores.passes(at_the_limit) if scores else None)

    scored = ScoredPoint(
        point, sharing_of(point), assigned, [line(row, participant_of(row)) for row in point.participants]
    )
    if ours := ours_of(point):
        typed, shared = (
            {"lab": _("This lab"), "value": point.value, "U": point.U, "k": point.k},
            Decimal(scored.sharing.u),
        )
        try:
            scored.ours = line(typed, ours, shared)
        except InputError as error:
            scored.ours, scored.problem = (
                ParticipantResult(typed, ours),
                error.cause + " " + _("State the part that is shared."),
            )
        if shared and assigned and (alone := score(ours, assigned).En):
            scored.independent_En = alone.value
    return scored


def score_round(comparison: Comparison) -> list[ScoredPoint]:
    at_the_limit = limit_passes(comparison)
    points = comparison.points.select_related("source__section", "source__calibration__instrument")
    return [score_point(point, at_the_limit) for point in points]
