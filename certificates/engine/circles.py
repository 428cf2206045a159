"""Standards that renew each other: a calibration that rests on an earlier one of the same instrument."""

from collections.abc import Mapping, Sequence


def way_back(start: int, sources: Mapping[int, Sequence[int]], instrument_of: Mapping[int, int]) -> list[int]:
    """The shortest line of calibrations from `start` up to another of its instrument, with both ends; or none."""
    reached_from, waiting = {start: start}, [start]
    for calibration in waiting:
        for source in sources.get(calibration, ()):
            if source in reached_from:
                continue
            reached_from[source] = calibration
            if instrument_of[source] == instrument_of[start]:
                way = [source]
                while way[-1] != start:
                    way.append(reached_from[way[-1]])
                return way[::-1]
            waiting.append(source)
    return []
