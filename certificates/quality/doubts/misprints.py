"""Results that relied on a line of a maker's specification which was corrected since."""

from collections.abc import Iterator

from django.utils import timezone
from django.utils.translation import gettext as _

from instruments.doubts.doubt import Doubt, Kind
from instruments.records.calibrations import Calibration
from instruments.records.specifications import Specification, SpecificationUse


def _is_changed(use: SpecificationUse, now: Specification) -> bool:
    """An item's tolerance does not depend on the level of confidence."""
    then = use.specification
    if use.slot and then.confidence != now.confidence:
        return True
    return not {then.read.lines[index] for index in use.lines} <= set(now.read.lines)


def of_specifications(calibration: Calibration, *, of_standards: bool) -> Iterator[Doubt]:
    """Those of its standards reach the work below it too. That of its item concerns only its own verdicts."""
    for use in (use for use in calibration.specificationuses.all() if bool(use.slot) == of_standards):
        now = use.specification.as_corrected()
        if now != use.specification and _is_changed(use, now):
            text = _(
                "%(calibration)s relied on figures in the specification of %(type)s that were corrected: %(reason)s"
            )
            yield Doubt(
                key=f"specification:{use.specification_id}:{now.pk}:{int(of_standards)}",
                kind=Kind.SPECIFICATION,
                on=timezone.localdate(now.at),
                text=text % {"calibration": calibration.reference, "type": now.type, "reason": now.reason[:300]},
                url=now.get_absolute_url(),
                step=_(
                    "Correct that calibration, which then takes the new figures, or have a quality manager accept it."
                ),
                step_url=calibration.get_absolute_url(),
                can_be_accepted=True,
            )
