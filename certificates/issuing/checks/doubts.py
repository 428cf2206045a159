"""Whether anything on record speaks against the results."""

from collections.abc import Iterator

from certificates.issuing.checks.remarks import Candidate, Remark
from instruments.doubts.asking import doubt_source
from instruments.doubts.doubt import Doubt, Kind, State

# The checks of the chain and of the calibration say these, and no acceptance mends them.
SAID_ELSEWHERE = (Kind.LINK, Kind.RETRACTED)


def _is_under_discussion(doubt: Doubt) -> bool:
    """Small, but in a nonconformity that nobody has decided on."""
    if doubt.state != State.HARMLESS or doubt.settlement or doubt.nonconformity is None:
        return False
    return doubt_source().is_open(doubt.nonconformity)


def check_doubts(review: Candidate) -> Iterator[Remark]:
    for doubt in review.doubts:
        if doubt.kind in SAID_ELSEWHERE:
            continue
        if doubt.holds:
            # A manager accepts it on the calibration's page.
            url = review.work.calibration.get_absolute_url() if doubt.can_be_accepted else doubt.step_url or doubt.url
            yield Remark(doubt.message, True, url)
        elif _is_under_discussion(doubt):
            yield Remark(doubt.text, url=doubt.url)
