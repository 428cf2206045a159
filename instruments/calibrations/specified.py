"""The makers' specifications that a calibration relies on: its standards', and its item's as the tolerance."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from django.utils.translation import gettext as _

from instruments.chain.specifications import specification_for, subject_of
from instruments.engine.slots import RowUsed
from instruments.engine.specifications import line_for_item, read_period
from instruments.engine.specified import wanted_by
from instruments.records.calibrations import Calibration, Section
from instruments.records.register import Instrument
from instruments.records.specifications import Specification, SpecificationUse
from labsite.metrology.errors import InputError, at
from labsite.metrology.quantities import parse_quantity

ITEM = ""
_PLACE = "section.specified_for"


@dataclass
class SpecificationsUsed:
    """By section and slot."""

    editions: dict[tuple[int, str], Specification | None] = field(default_factory=dict)
    item_lines: dict[int, set[int]] = field(default_factory=dict)

    def of(self, calibration: Calibration, section: Section, slot: str, instrument: Instrument) -> Specification | None:
        if (section.pk, slot) not in self.editions:
            self.editions[section.pk, slot] = specification_for(calibration, section, slot, instrument)
        return self.editions[section.pk, slot]

    def item_limits(
        self, calibration: Calibration, section: Section, applied: Decimal, reading: Decimal
    ) -> tuple[Decimal, Decimal]:
        """`reading` is what "of reading" means in this lab."""
        item, unit = calibration.instrument, section.unit
        if (edition := self.of(calibration, section, ITEM, item)) is None:
            raise InputError(_PLACE, _("The item's type has no specification."))
        with at(_PLACE):
            period = read_period(section.specified_for)
        if period.length < 30 * (item.interval_months or 0):
            cause = _("The item's interval is %(months)d months, and these limits hold for only %(interval)s.")
            raise InputError(_PLACE, cause % {"months": item.interval_months, "interval": section.specified_for})
        wanted, step = wanted_by(subject_of(section), unit), section.resolution
        labels = section.title, section.parameters
        with at("section.resolution"):
            step = f"{step} {unit}" if step and not parse_quantity(step).unit else step
        with at("nominal"):
            line = line_for_item(edition.read, wanted, float(applied), unit, section.high, period, labels)
            self.item_lines.setdefault(section.pk, set()).add(edition.read.lines.index(line))
            return line.limits(applied, unit, section.result_unit, reading, step)

    def pinned(self, section: Section, rows: Iterable[RowUsed]) -> Iterator[SpecificationUse]:
        """Unsaved."""
        lines = {ITEM: self.item_lines.get(section.pk, set())}
        for row in rows:
            if row.line is not None:
                lines.setdefault(row.slot, set()).add(row.line)
        for slot, used in lines.items():
            if used and (edition := self.editions[section.pk, slot]):
                yield SpecificationUse(
                    calibration=section.calibration,
                    section=section,
                    slot=slot,
                    specification=edition,
                    lines=sorted(used),
                )


def intervals_on_offer(calibration: Calibration) -> list[str]:
    """Those of the item's specification, and any that a table has chosen already."""
    edition = specification_for(calibration, Section(), ITEM, calibration.instrument)
    lines = sorted(edition.read.lines, key=lambda line: line.period.length) if edition else []
    chosen = (section.specified_for for section in calibration.sections.all() if section.specified_for)
    return list(dict.fromkeys([*(line.interval for line in lines), *chosen]))
