"""Doubts as a report's plain data."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from instruments.doubts.doubt import Doubt, Kind

Data = dict[str, Any]


def doubt_data(doubt: Doubt) -> Data:
    said = {name: getattr(doubt, name) for name in ("key", "on", "text", "holds", "nonconformity")}
    settlement = asdict(doubt.settlement) if doubt.settlement else None
    return said | {"kind": doubt.kind.value, "state": doubt.state.value, "settlement": settlement}


def about_results(doubts: Iterable[Doubt]) -> list[Doubt]:
    return [each for each in doubts if each.is_about_results]


def with_doubts(chain: Data, doubts: Sequence[Doubt]) -> Data:
    """A result that is in doubt is not shown to be traceable, however whole its chain is."""
    # The chain's own faults say the same as a broken link's doubt.
    holding = [each.text for each in doubts if each.holds and each.kind != Kind.LINK]
    return chain | {
        "traceable": chain["traceable"] and not any(each.holds for each in doubts),
        "unbroken": chain["traceable"],
        "faults": [*chain["faults"], *holding],
        "doubts": list(map(doubt_data, doubts)),
    }


def gathered_by_evidence(doubts: Mapping[int, Sequence[Doubt]]) -> list[Data]:
    """Each doubt once for each of its states and consequences, with the calibrations that it reaches."""
    rows: dict[tuple[str, str, str], Data] = {}
    for calibration, found in sorted(doubts.items()):
        for doubt in found:
            row = rows.setdefault((doubt.key, doubt.state, doubt.text), doubt_data(doubt) | {"calibrations": []})
            row["calibrations"].append(calibration)
    return sorted(rows.values(), key=lambda row: (not row["holds"], row["on"]))
