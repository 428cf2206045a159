"""The consensus of a point's results as its assigned value."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from certificates.engine.comparison import Stated
from certificates.quality.comparisons.models import ComparisonPoint
from certificates.quality.providers.models import name_key
from instruments.engine.consensus import (
    Consensus,
    Equivalence,
    LabResult,
    agreeing,
    find_consensus,
    score_against,
    unknown_lab,
)
from labsite.core.files.headers import is_no_lab
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.figures import figure
from labsite.metrology.numerals import EXACT


@dataclass(frozen=True)
class PointConsensus:
    found: Consensus
    ours: Equivalence | None
    # In the order of the participants, with None for one that states no U.
    others: list[Equivalence | None]
    warnings: list[str]
    # Why a pass of ours would confirm nothing.
    objection: str = ""

    @property
    def assigned(self) -> Stated:
        return Stated(self.found.value, 2 * self.found.u)


def left_out_of(point: ComparisonPoint) -> set[str]:
    """The keys of their names. A misspelt name must not leave its result in."""
    names = [name.strip() for name in point.left_out.split(";") if name.strip()]
    known = {name_key(row["lab"]) for row in point.participants}
    if unknown := [name for name in names if name_key(name) not in known]:
        raise unknown_lab(unknown[0], (row["lab"] for row in point.participants))
    return set(map(name_key, names))


def consensus_at(point: ComparisonPoint, ours: Stated | None, others: list[Stated]) -> PointConsensus:
    left_out, labs = left_out_of(point), [row["lab"] for row in point.participants]
    entries = [(lab, stated, name_key(lab) not in left_out) for lab, stated in zip(labs, others, strict=True)]
    if ours:
        entries.append((_("This lab"), ours, not point.ours_left_out))
    results = [LabResult(lab, x.value, EXACT.divide(x.U, x.k), included) for lab, x, included in entries if x.U]
    if summaries := [each.lab for each in results if each.included and is_no_lab(each.lab)]:
        cause = _("“%(lab)s” is a summary, not a participant. Remove the row.")
        raise InputError("participants", cause % {"lab": excerpt(summaries[0])})
    found = find_consensus(results, point.consensus, point.unit)
    degrees = iter(found.labs)
    theirs = [next(degrees) if stated.U else None for stated in others]
    warnings = list(found.warnings)
    if None in theirs:
        warnings.append(_("Results without U are not in the consensus."))
    if twins := [lab for lab, stated, included in entries[: len(others)] if included and stated == ours]:
        text = _("The result of “%(lab)s” is the same as ours. If that is this lab, remove it from the participants.")
        warnings.append(text % {"lab": twins[0]})
    if (own := next(degrees, None)) is None:
        return PointConsensus(found, None, theirs, warnings)
    if not own.included and found.u > own.u:
        warnings.append(_("The consensus is less certain than our result, so a pass does not confirm our uncertainty."))
    members = [each for each in results[:-1] if each.included and each.lab not in twins[:1]]
    share = max([own.weight, *(each.weight for each in found.labs if each.lab in twins[:1])])
    return PointConsensus(found, own, theirs, warnings, _objection(own, share, results[-1], members))


def _objection(degree: Equivalence, share: Decimal, ours: LabResult, others: list[LabResult]) -> str:
    """A stray result widens τ and moves the mean, so a pass must also hold against the other labs that agree."""
    if 2 * share > 1 + Decimal("1e-20") or not others:
        text = _(
            "Our result makes up %(share)s of the consensus, so it is mostly compared with itself. Leave ours out, or"
            " give the pilot's value."
        )
        return text % {"share": figure(100 * share, "%", 3)}
    core, reasons = agreeing(others), []
    if abs(degree.En_without_tau) > 1:
        text = _("Our result passes only through τ. On the stated uncertainties alone its En is %(En)s.")
        reasons.append(text % {"En": figure(degree.En_without_tau, digits=3)})
    if not core:
        reasons.append(_("No two of the other results agree."))
    elif abs(En := score_against(ours, core)) > 1:
        text = _("Against the other results that agree (%(labs)s), our En is %(En)s.")
        reasons.append(text % {"labs": excerpt("; ".join(each.lab for each in core), 200), "En": figure(En, digits=3)})
    advice = _(
        "Such a pass confirms nothing. Leave out stray results and take the weighted mean, or give the pilot's value."
    )
    return " ".join([*reasons, advice]) if reasons else ""
