"""The consensus of a point's results as its assigned value."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from certificates.engine.comparison import Stated
from certificates.quality.comparisons.models import ComparisonPoint
from certificates.quality.providers.models import name_key
from instruments.engine.consensus import MOST_THAT_CANNOT_FAIL, Consensus, Equivalence, LabResult, find_consensus
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.numerals import EXACT


@dataclass(frozen=True)
class PointConsensus:
    found: Consensus
    ours: Equivalence | None
    # In the order of the participants, with None for one that states no U.
    others: list[Equivalence | None]
    warnings: list[str]

    @property
    def assigned(self) -> Stated:
        return Stated(self.found.value, 2 * self.found.u)

    @property
    def excuses_ours(self) -> bool:
        """Whether our result passes only through τ."""
        return self.ours is not None and abs(self.ours.En) <= 1 < abs(self.ours.En_without_tau)

    @property
    def problem(self) -> str:
        if self.ours and self.ours.included and self.excuses_ours and self.found.n <= MOST_THAT_CANNOT_FAIL:
            return _(
                "Among so few results, ours widens τ so much that it can hardly fail. Leave ours out of the consensus,"
                " or take the weighted mean."
            )
        return ""


def left_out_of(point: ComparisonPoint) -> set[str]:
    """The keys of their names. A misspelt name must not leave its result in."""
    names = [name.strip() for name in point.left_out.split(";") if name.strip()]
    known = {name_key(row["lab"]) for row in point.participants}
    if unknown := [name for name in names if name_key(name) not in known]:
        raise InputError("left_out", _("No participant is named “%(lab)s”.") % {"lab": excerpt(unknown[0])})
    return set(map(name_key, names))


def consensus_at(point: ComparisonPoint, ours: Stated | None, others: list[Stated]) -> PointConsensus:
    left_out, labs = left_out_of(point), [row["lab"] for row in point.participants]
    entries = [(lab, stated, name_key(lab) not in left_out) for lab, stated in zip(labs, others, strict=True)]
    if ours:
        entries.append((_("This lab"), ours, not point.ours_left_out))
    results = [LabResult(lab, x.value, EXACT.divide(x.U, x.k), included) for lab, x, included in entries if x.U]
    found = find_consensus(results, point.consensus, point.unit)
    degrees = iter(found.labs)
    theirs = [next(degrees) if stated.U else None for stated in others]
    warnings = list(found.warnings)
    if None in theirs:
        warnings.append(_("Results without U are not in the consensus."))
    if twins := [lab for lab, stated, included in entries[: len(others)] if included and stated == ours]:
        text = _("The result of “%(lab)s” is the same as ours. If that is this lab, remove it from the participants.")
        warnings.append(text % {"lab": twins[0]})
    return PointConsensus(found, next(degrees, None), theirs, warnings)
