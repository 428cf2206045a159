"""Which edition of a maker's specification counts for a piece of work."""

from instruments.chain.standards import tables_of, with_results
from instruments.engine.specified import SpecifiedUse
from instruments.engine.suitability import MeasuredSubject
from instruments.records.calibrations import Calibration, Section
from instruments.records.register import Instrument
from instruments.records.specifications import Specification, SpecificationUse


def newest_specification(instrument: Instrument) -> Specification | None:
    return Specification.objects.filter(type=instrument.type_id).last() if instrument.type_id else None


def specification_for(
    calibration: Calibration, section: Section, slot: str, instrument: Instrument
) -> Specification | None:
    """A completed calibration keeps its edition. A correction does too, unless that edition was itself corrected."""
    uses = SpecificationUse.objects.select_related("specification")
    if not calibration.is_draft:
        kept = uses.filter(section=section, slot=slot).first()
        return kept.specification if kept else None
    if calibration.replaces_id and instrument.type_id:
        kept = uses.filter(calibration=calibration.replaces_id, specification__type=instrument.type_id).first()
        if kept:
            return kept.specification.as_corrected()
    return newest_specification(instrument)


def subject_of(section: Section) -> MeasuredSubject:
    procedure = section.procedure
    title, measurand = (procedure.title, procedure.measurand) if procedure else ("", section.measurand)
    return MeasuredSubject(title, measurand, section.unit, section.title, section.parameters)


def specified_use(
    specification: Specification, calibration: Calibration, section: Section, revalued: Calibration | None
) -> SpecifiedUse:
    """`revalued` is the standard's calibration, where other values are taken in place of its own."""
    certified = tables_of(with_results(Calibration.objects.filter(pk=revalued.pk)).get()) if revalued else None
    return SpecifiedUse(specification.read, calibration.performed_on, subject_of(section), certified)
