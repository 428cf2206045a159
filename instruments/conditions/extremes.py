"""The columns in which a logger writes the least and the greatest value of each interval."""

from collections.abc import Sequence
from datetime import datetime

from instruments.conditions.coverage import interval_of
from labsite.core.files.logs.channels import Channel
from labsite.core.files.logs.reading import Log
from labsite.core.files.logs.spellings import NAMES, OTHER_QUANTITY, is_extreme, subject_of
from labsite.core.files.refusals import Ambiguous
from labsite.metrology.translation import _

NONE = "none"


def _never_changes(channel: Channel) -> bool:
    return len({row.cell(channel.position) for row in channel.rows}) == 1


def _groups(extremes: Sequence[Channel]) -> list[list[Channel]]:
    """By what they are of. A heading that comes again starts another sensor's columns."""
    groups: list[list[Channel]] = []
    latest: dict[str, list[Channel]] = {}
    for each in extremes:
        subject = subject_of(each.heading)
        if subject not in latest or any(other.heading == each.heading for other in latest[subject]):
            latest[subject] = []
            groups.append(latest[subject])
        latest[subject].append(each)
    return groups


def extremes_beside(channel: Channel, possible: Sequence[Channel], condition: str, answer: str) -> list[Channel]:
    """`possible` are the channels whose unit suits the condition. The answer is a group's first column, or `none`."""
    others = [each for each in possible if each is not channel and not OTHER_QUANTITY.search(each.heading)]
    own = subject_of(channel.heading)
    rivals = {subject_of(each.heading) for each in others if not is_extreme(each.heading)}

    def may_belong(each: Channel) -> bool:
        subject = subject_of(each.heading)
        is_named = any(name.search(subject) for key, name in NAMES.items() if key != condition)
        return subject in (own, "") or (subject not in rivals and bool(each.unit or not is_named))

    groups = _groups([each for each in others if is_extreme(each.heading) and may_belong(each)])
    by_number = {str(group[0].position + 1): group for group in groups}
    if not groups or answer == NONE or answer in by_number:
        return by_number.get(answer, [])
    # Columns that stand still while the readings move may be the alarm's limits.
    are_limits = all(map(_never_changes, groups[0])) and not _never_changes(channel)
    if (
        len(groups) == 1
        and subject_of(groups[0][0].heading) == own
        and own not in rivals
        and not (are_limits or answer)
    ):
        return groups[0]
    choices = {number: f"{number}: " + ", ".join(each.name for each in group) for number, group in by_number.items()}
    text = _("Which columns hold the least and the greatest readings of “%(column)s”?") % {"column": channel.name}
    raise Ambiguous(f"{condition}_extremes", text, choices | {NONE: _("None of these")})


def rows_touching(log: Log, start: datetime, end: datetime) -> list[int]:
    """A row's extremes are of the interval before or after it, which the work may share though the row lies outside."""
    step = interval_of(log)
    return [
        at for at, moment in enumerate(log.times) if start <= moment <= end or max(start - moment, moment - end) < step
    ]
