"""What a new worksheet starts with. All of it is on show there, and can be changed."""

from typing import Any

from instruments.records.calibrations import Calibration, StandardUse
from instruments.records.procedures import Procedure
from instruments.records.register import Instrument
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import parse_quantity


def _member_points(instrument: Instrument, unit: str) -> list[dict[str, Any]]:
    members = instrument.members.exclude(hold=Instrument.Status.RETIRED).order_by("id")
    return [{"member": member, "nominal": member.nominal.removesuffix(f" {unit}")} for member in members]


def first_section(instrument: Instrument, procedure: Procedure) -> dict[str, Any]:
    """With the standards that the procedure last used, and a set's members as the points."""
    uses = StandardUse.objects.filter(
        section__procedure__in=Procedure.ids_of(procedure.code), calibration__status=Calibration.Status.COMPLETED
    )
    latest = {slot: uses.filter(slot=slot).exclude(standard=instrument).last() for slot in procedure.bound_budget.slots}
    section = {"procedure": procedure, "standards": {slot: use.standard_id for slot, use in latest.items() if use}}
    return section | ({"points": points} if (points := _member_points(instrument, procedure.unit)) else {})


def first_outside_sections(instrument: Instrument) -> list[dict[str, Any]]:
    """The layout and nominal values of the item's last certificate, never its results or what they mean."""
    if last := instrument.calibrations.filter(
        kind=Calibration.Kind.OUTSIDE, sections__isnull=False, status="completed"
    ).first():
        names = (
            "title",
            "measurand",
            "parameters",
            "unit",
            "result_unit",
            "interpolates",
            "permissible_error",
            "low",
            "high",
            "function",
            "specified_for",
            "reading_unit",
        )
        return [
            {name: getattr(section, name) for name in names}
            | {
                "states": "",
                "points": [
                    {"nominal": point.nominal, "member": point.member_id}
                    for point in section.points.filter(stage="found")
                ],
            }
            for section in last.sections.all()
        ]
    member = instrument.members.order_by("id").first()
    try:
        unit = parse_quantity(member.nominal).unit if member else ""
    except InputError:
        unit = ""
    return [{"states": "", "points": _member_points(instrument, unit)} | ({"unit": unit} if unit else {})]
