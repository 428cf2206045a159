"""What a nonconformity's decisions say about the results that it concerns."""

from collections.abc import Iterable
from datetime import datetime

from certificates.quality.nonconformities.models import Decision, Nonconformity

Kind = Decision.Kind
CONFIRMING = (Kind.AMEND, Kind.RECALL)
ABOUT_RESULTS = (Kind.ACCEPT, Kind.HALT, *CONFIRMING)


def ruling_since(nonconformity: Nonconformity, moment: datetime) -> Decision | None:
    """The last word on the results. A decision from before the evidence cannot have weighed it."""
    made = [each for each in nonconformity.decisions.all() if each.kind in ABOUT_RESULTS and each.at >= moment]
    return made[-1] if made else None


def latest(decisions: Iterable[Decision | None]) -> Decision | None:
    return max(filter(None, decisions), key=lambda each: each.pk, default=None)


def accepts(ruling: Decision | None) -> bool:
    return ruling is not None and ruling.kind == Kind.ACCEPT


def confirms(ruling: Decision | None) -> bool:
    return ruling is not None and ruling.kind in CONFIRMING


def decides(ruling: Decision | None) -> bool:
    """A halt leaves the results open."""
    return accepts(ruling) or confirms(ruling)


def halts_new_work(nonconformity: Nonconformity) -> bool:
    """Only closing it allows work to resume, whatever becomes of the results."""
    return nonconformity.is_open and any(each.kind == Kind.HALT for each in nonconformity.decisions.all())
