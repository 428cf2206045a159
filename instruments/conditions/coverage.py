"""Whether a channel's readings are enough to speak for the time of the work."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median

from labsite.core.files.logs.channels import Channel
from labsite.core.files.logs.reading import Log
from labsite.metrology.translation import _

GAP_IN_STEPS = 2.5
# A stretch with no reading is never asked about up to the first, and always beyond the second.
SHORTEST_GAP, LONGEST_GAP = timedelta(minutes=5), timedelta(minutes=60, seconds=30)
# Half of the work is too long a gap, once it is longer than this.
SHORTEST_HALF = timedelta(minutes=15)
MOST_MISSING = 0.1


def minute(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M}"


def interval_of(log: Log) -> timedelta:
    steps = [(later - earlier).total_seconds() for earlier, later in pairwise(log.times) if later > earlier]
    return timedelta(seconds=median(steps or [0]))


def _long_gaps(
    log: Log, taken: Sequence[datetime], start: datetime, end: datetime
) -> Iterator[tuple[datetime, datetime]]:
    allowed = min(GAP_IN_STEPS * interval_of(log), LONGEST_GAP, max((end - start) / 2, SHORTEST_HALF))
    is_thin = len(set(taken)) < 2
    for since, until in pairwise([start, *taken, end]):
        # The logger's interval is no excuse for a time at which it did not run.
        is_outside = since < log.times[0] or until > log.times[-1]
        if until - since > SHORTEST_GAP and (is_thin or is_outside or until - since > allowed):
            yield since, until


def shortfalls(log: Log, channel: Channel, start: datetime, end: datetime) -> Iterator[str]:
    """A sentence for each reason why the channel may have missed an extreme."""
    indexes = log.between(start, end)
    missing = {at for at, value in zip(indexes, channel.values(indexes), strict=True) if value is None}
    taken = [log.times[at] for at in indexes if at not in missing]
    if gap := max(_long_gaps(log, taken, start, end), key=lambda pair: pair[1] - pair[0], default=None):
        text = _("“%(column)s” has no reading from %(since)s to %(until)s.")
        yield text % {"column": channel.name, "since": minute(gap[0]), "until": minute(gap[1])}
    if len(missing) > max(1, MOST_MISSING * len(indexes)):
        text = _("“%(column)s” has no reading in %(missing)d of %(all)d rows.")
        yield text % {"column": channel.name, "missing": len(missing), "all": len(indexes)}
    if marks := channel.unknown_marks(sorted(missing)):
        yield _("“%(column)s” has “%(text)s” in place of a reading.") % {"column": channel.name, "text": marks[0]}
