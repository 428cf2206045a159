"""Doubts and flags as pages show them."""

from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString

from instruments.doubts.doubt import TONES, Doubt, State
from instruments.records.calibrations import Calibration
from instruments.records.register import Instrument
from labsite.core.pages.lists import StatusColumn
from labsite.core.pages.registry import registered_url
from labsite.core.templatetags.frame import badge


def notices(record: Calibration | Instrument, doubts: list[Doubt]) -> dict[str, Any]:
    """The context of instruments/doubts/notices.html."""
    holding = [each for each in doubts if each.holds]
    accepting = "accept for a calibration" if isinstance(record, Calibration) else "accept for a standard"
    return {
        "holding_doubts": holding,
        "settled_doubts": [each for each in doubts if not each.holds],
        "gravest_doubt": next((each for each in holding if not each.only_before_issue), None),
        "accept_url": registered_url(accepting, record.pk),
    }


def flag_label(record: Any) -> str:
    """For a record that was annotated with `doubt_state`."""
    state = getattr(record, "doubt_state", None)
    return str(State(state).label) if state else ""


def flag_badge(record: Any) -> str:
    label = flag_label(record)
    return label and badge(TONES[State(record.doubt_state)], label)


def with_flag(shown: str, record: Any) -> SafeString:
    return format_html("{} {}", shown, flag_badge(record))


class DoubtedStatusColumn(StatusColumn):
    def render(self, record: Any) -> str:
        return with_flag(super().render(record), record)

    def value(self, record: Any) -> str:
        return ", ".join(filter(None, [super().value(record), flag_label(record)]))
