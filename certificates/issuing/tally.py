"""The last certificate number of each series, kept beside the audit trail's head so that it outlives the database."""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path

from django.conf import settings
from filelock import FileLock

Counts = dict[str, int]


@dataclass(frozen=True)
class Tally:
    last: Counts = field(default_factory=dict)
    # False while numbers may have been given that this folder never saw.
    is_complete: bool = False


def highest(*counts: Mapping[str, int]) -> Counts:
    return {series: max(each.get(series, 0) for each in counts) for some in counts for series in some}


def _path() -> Path:
    return Path(settings.AUDIT_HEAD_FILE).with_name("certificate.numbers")


def read_tally() -> Tally | None:
    """A file that cannot be understood vouches for nothing, as if it were missing."""
    try:
        stored = json.loads(_path().read_bytes())
        return Tally({series: int(count) for series, count in stored["last"].items()}, stored["is_complete"] is True)
    except (FileNotFoundError, ValueError, LookupError, TypeError, AttributeError):
        return None


def raise_tally(last: Mapping[str, int], *, is_complete: bool) -> None:
    """No count ever falls."""
    path = _path()
    with FileLock(f"{path}.lock"):
        tally = Tally(highest((read_tally() or Tally()).last, last), is_complete)
        unfinished = path.with_suffix(".new")
        with unfinished.open("w") as file:
            json.dump(asdict(tally), file)
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(path)
