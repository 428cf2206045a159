"""Ties the rows of a set's table to its members."""

from collections.abc import Iterable

from budgets.engine.errors import BudgetError
from instruments.engine.cells import read_cell
from instruments.engine.tables import same_point
from instruments.register.models import Instrument


def has_nominal(member: Instrument, nominal: str, unit: str) -> bool:
    try:
        own, wanted = (float(read_cell("", text, unit, unit, "point")) for text in (member.nominal, nominal))
    except BudgetError:
        return False
    return same_point(own, wanted)


def only_member_at(members: Iterable[Instrument], nominal: str, unit: str) -> Instrument | None:
    found = [member for member in members if has_nominal(member, nominal, unit)]
    return found[0] if len(found) == 1 else None
