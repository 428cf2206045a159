"""Ties the rows of a set's table to its members."""

from collections.abc import Iterable
from typing import Any

from instruments.engine.cells import read_cell
from instruments.engine.slots import RowUsed
from instruments.engine.tables import same_point
from instruments.records.register import Instrument
from labsite.metrology.errors import InputError


def has_nominal(member: Instrument, nominal: str, unit: str) -> bool:
    try:
        own, wanted = (float(read_cell("", text, unit, unit, "point")) for text in (member.nominal, nominal))
    except InputError:
        return False
    return same_point(own, wanted)


def only_member_at(members: Iterable[Instrument], nominal: str, unit: str) -> Instrument | None:
    found = [member for member in members if has_nominal(member, nominal, unit)]
    return found[0] if len(found) == 1 else None


def pieces_in(standard: Instrument, rows: Iterable[RowUsed]) -> list[Any]:
    """A member's id; or a nominal value and its unit where the row names none, as it may be registered later."""
    ids = dict(standard.members.values_list("asset", "pk"))
    return list(dict.fromkeys(ids.get(row.member) or (repr(row.at), row.unit) for row in rows))


def is_among(member: Instrument, pieces: Iterable[Any]) -> bool:
    return any(piece == member.pk if isinstance(piece, int) else has_nominal(member, *piece) for piece in pieces)
