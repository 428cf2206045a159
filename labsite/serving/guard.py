"""Ends the lab's processes if `serve` is killed before it can. Run as a script, with the standard library alone.

Each line of its input lists the process groups that exist now. The input ends when `serve` does, however it ends.
"""

import os
import signal
import sys
import time
from collections.abc import Callable, Sequence

GRACE_SECONDS = 4


def signal_group(group: int, number: int) -> bool:
    try:
        os.killpg(group, number)
    except (ProcessLookupError, PermissionError):
        return False
    return True


def end_groups(groups: Sequence[int], reap: Callable[[], object] = lambda: None) -> None:
    """Asks each group's leader to stop, and kills what is left after a while. A job cut short is run again later."""
    for group in groups:
        try:
            os.kill(group, signal.SIGTERM)
        except ProcessLookupError:
            signal_group(group, signal.SIGKILL)
    for patience in (GRACE_SECONDS, 1):
        deadline = time.monotonic() + patience
        while groups and time.monotonic() < deadline:
            time.sleep(0.02)
            reap()
            groups = [group for group in groups if signal_group(group, 0)]
        for group in groups:
            signal_group(group, signal.SIGKILL)


def end_in_order(groups: Sequence[int], reap: Callable[[], object] = lambda: None) -> None:
    """The first to start is the broker, which the others need until they have stopped."""
    end_groups(groups[1:], reap)
    end_groups(groups[:1], reap)


if __name__ == "__main__":
    latest = ""
    for line in sys.stdin:
        latest = line
    end_in_order([int(group) for group in latest.split()])
