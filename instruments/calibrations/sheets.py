"""A calibration's sections and points as plain data, to be read and to be written.

    [{"procedure": 1, "standards": {"Gauge blocks": 7},
      "points": [{"nominal": "71.5", "readings": {"l_ix": ["71.50", "71.51"]},
                  "pieces": {"Gauge blocks": "70 + 1.5"}}]}]

A section or point with an `id` is that stored one; any other is new, and those left out are removed. Records may be
given as objects or by id. Whatever fits its column is stored, sound or not, so that nothing typed is lost.

Under a method a section also has `tests`, such as {"repeatability": [{"I_rep": ["100.0006", "100.0003"]}]}.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from instruments.calibrations.typed_tests import write_tests
from instruments.records.calibrations import Calibration, Point, Section, StandardUse
from instruments.records.members import only_member_at
from instruments.records.procedures import Procedure, States
from instruments.records.register import Instrument
from labsite.metrology.decimal_marks import with_points
from labsite.metrology.numerals import split_number

Sheet = Sequence[Mapping[str, Any]]
M = TypeVar("M", bound=models.Model)

SECTION_FIELDS = (
    *("title", "states", "unit", "result_unit", "interpolates", "low", "high", "resolution", "permissible_error"),
    *("measurand", "parameters", "values", "uncertainty_formula", "k", "correlated"),
    *("function", "coefficients", "reading_unit", "specified_for"),
)
POINT_FIELDS = (
    "nominal",
    "stage",
    "direction",
    "permissible_error",
    "readings",
    "pieces",
    "value",
    "uncertainty",
    "k",
    "dof",
)
MOST_SECTIONS = 100
MOST_POINTS = 2000


def sheet_of(calibration: Calibration) -> list[dict[str, Any]]:
    return [
        {
            "id": section.pk,
            "procedure": section.procedure_id,
            **{name: getattr(section, name) for name in SECTION_FIELDS},
            "tests": section.tests,
            "standards": {use.slot: use.standard_id for use in section.uses.all()},
            "tables": {use.slot: use.table for use in section.uses.all() if use.table},
            "points": [
                {"id": point.pk, "member": point.member_id, **{name: getattr(point, name) for name in POINT_FIELDS}}
                for point in section.points.all()
            ],
        }
        for section in calibration.sections.all()
    ]


def copy_of(sheet: Sheet) -> list[dict[str, Any]]:
    return [{**each, "id": None, "points": [{**point, "id": None} for point in each["points"]]} for each in sheet]


def _record(among: "models.QuerySet[M]", given: M | int | None, place: str) -> M:
    found = among.filter(pk=getattr(given, "pk", given)).first()
    if found is None:
        raise ValidationError({place: _("Choose one of those on offer.")})
    return found


def _stored(known: dict[int, M], given: Mapping[str, Any], place: str) -> M | None:
    if given.get("id") is not None and given["id"] not in known:
        raise ValidationError({f"{place}.id": _("This calibration has no such part, or it is given twice.")})
    return known.pop(given.get("id") or 0, None)


def _fill(record: Section | Point, values: Mapping[str, Any], names: Sequence[str], place: str) -> None:
    for name in names:
        if name in values:
            setattr(record, name, values[name].strip() if isinstance(values[name], str) else values[name])
    try:
        record.clean_fields(exclude=[field.name for field in record._meta.fields if field.name not in names])
    except ValidationError as error:
        raise ValidationError({f"{place}.{name}": found for name, found in error.message_dict.items()}) from None


def _from_the_register(instrument: Instrument, title: str, unit: str | None) -> dict[str, str]:
    """The item's own figures, else those of its type's range with this title, or of its only range."""
    ranges = list(instrument.type.ranges.all()) if instrument.type else []
    named = [each for each in ranges if each.name == title] or (ranges if len(ranges) == 1 else [])
    names = ("unit", "low", "high", "resolution", "permissible_error")
    of_type = {name: getattr(named[0], name) for name in names if getattr(named[0], name)} if named else {}
    if unit and of_type.get("unit", unit) != unit:
        # A bare number is in the range's unit, and would be read in the table's.
        bare = [name for name in names[1:] if name in of_type and not split_number(of_type[name].lstrip("± "))[1]]
        of_type |= {name: f"{of_type[name]} {of_type['unit']}" for name in bare}
    return of_type | {name: getattr(instrument, name) for name in names[3:] if getattr(instrument, name)}


def _section(calibration: Calibration, section: Section | None, given: Mapping[str, Any], place: str) -> Section:
    if section is None:
        section = Section(calibration=calibration)
        registered = _from_the_register(calibration.instrument, given.get("title", ""), given.get("unit"))
        if not calibration.is_outside:
            approved = Procedure.objects.filter(status=Procedure.Status.APPROVED)
            section.procedure = procedure = _record(approved, given.get("procedure"), f"{place}.procedure")
            section.unit, section.result_unit = procedure.unit, procedure.result_unit
        given = registered | dict(given)
    _fill(section, given, SECTION_FIELDS, place)
    if section.procedure:
        section.states, section.interpolates = section.procedure.states, section.procedure.interpolates
        section.measurand = ""
    elif section.function:
        # Its rows are corrections of zero to the function, which no tolerance can judge.
        section.states, section.interpolates, section.permissible_error = States.CORRECTION, True, ""
        section.specified_for = ""
    if section.specified_for:
        section.permissible_error = ""
    section.result_unit = section.result_unit or (section.procedure.result_unit if section.procedure else section.unit)
    return section


def _write_uses(section: Section, given: Mapping[str, Any], place: str) -> None:
    slots = section.procedure.bound_budget.slots if section.procedure else []
    known = {use.slot: use for use in section.uses.all()}
    for slot, standard in given["standards"].items():
        if slot not in slots:
            raise ValidationError({f"{place}.standards.{slot}": _("The procedure has no such slot.")})
        if standard is not None:
            use = known.pop(slot, None) or StandardUse(calibration=section.calibration, section=section, slot=slot)
            use.standard = _record(Instrument.objects.all(), standard, f"{place}.standards.{slot}")
            use.table = given.get("tables", {}).get(slot, "")
            use.save()
    for use in known.values():
        use.delete()


def _cells(point: Point) -> dict[str, str]:
    """What counts as observed. A point's nominal value does once there is a reading at it."""
    cells = {
        f"{name} {index + 1}": cell for name, each in point.readings.items() for index, cell in enumerate(each) if cell
    }
    return cells | ({_("point"): point.nominal} if cells and point.nominal else {})


def _write_points(section: Section, given: Sheet, place: str) -> Iterator[tuple[str, str, str]]:
    known = {point.pk: point for point in section.points.all()}
    added: list[Point] = []
    members = {member.pk: member for member in section.calibration.instrument.members.all()}
    method = section.procedure.bound_budget if section.procedure else None
    further = [column.name for column in section.scheme.points.columns] if section.scheme else []
    readings = [*method.bound_to("readings"), *further] if method else []
    columns = {"readings": readings, "pieces": method.slots if method else []}
    for position, values in enumerate(given):
        here = f"{place}.points.{position}"
        point = _stored(known, values, here) or Point(calibration=section.calibration, section=section)
        before, observed, name = point.logged_values(), _cells(point), f"{section}, {point}"
        _fill(point, values, POINT_FIELDS, here)
        member = values.get("member", point.member_id) or only_member_at(members.values(), point.nominal, section.unit)
        point.position, point.member_id = position, member.pk if isinstance(member, Instrument) else member
        if point.member_id not in (None, before["member"], *members):
            raise ValidationError({f"{here}.member": _("This is not a member of the set.")})
        for kind, names in columns.items():
            if unknown := [key for key in getattr(point, kind) if key not in names]:
                raise ValidationError({f"{here}.{kind}.{unknown[0]}": _("The procedure has no such column.")})
        now = {_("point"): point.nominal} | _cells(point)
        for cell, old in observed.items():
            # To answer that 25,003 is 25.003 changes no reading.
            if (new := now.get(cell, "")) != old and new != with_points(old):
                yield f"{name}, {cell}", old, new
        if point.pk is None:
            added.append(point)
        elif point.logged_values() != before:
            point.save()
    Point.objects.bulk_create(added)
    yield from _remove_points(section, list(known.values()))


def _remove_points(section: Section, points: Sequence[Point]) -> Iterator[tuple[str, str, str]]:
    for point in points:
        yield from ((f"{section}, {point}, {cell}", old, "") for cell, old in _cells(point).items())
        point.delete()


def write_sheet(calibration: Calibration, sheet: Sheet) -> list[tuple[str, str, str]]:
    """Returns the place, old text and new text of each reading that was overwritten or removed."""
    if len(sheet) > MOST_SECTIONS or sum(len(each.get("points", ())) for each in sheet) > MOST_POINTS:
        limits = {"sections": MOST_SECTIONS, "points": MOST_POINTS}
        raise ValidationError(
            {"sections": _("A calibration has at most %(sections)d tables and %(points)d points.") % limits}
        )
    known = {section.pk: section for section in Section.objects.filter(calibration=calibration)}
    overwritten: list[tuple[str, str, str]] = []
    for position, given in enumerate(sheet):
        place = f"sections.{position}"
        stored = _stored(known, given, place)
        unit_before = stored.unit if stored else ""
        section = _section(calibration, stored, given, place)
        # Another unit gives every bare number another meaning.
        if unit_before not in ("", section.unit) and (section.tests or any(map(_cells, section.points.all()))):
            overwritten.append((f"{section}, " + _("unit of the points"), unit_before, section.unit))
        if "tests" in given:
            overwritten += write_tests(section, given["tests"], place)
        section.calibration, section.position = calibration, position
        section.save()
        if "standards" in given:
            _write_uses(section, given, place)
        if "points" in given:
            overwritten += _write_points(section, given["points"], place)
        elif stored is None and section.procedure and section.unit == section.procedure.unit:
            overwritten += _write_points(section, [{"nominal": each} for each in section.procedure.points], place)
    for section in known.values():
        overwritten += _remove_points(section, list(section.points.all()))
        overwritten += write_tests(section, {}, "")
        section.delete()
    return overwritten
