"""A first guess at what each column of a DCC's table is. The user sees it, and can overrule it."""

import re

from certificates.engine.provided import ProviderColumn, ProviderTable

# A table's result, in order of preference.
RESULTS = ("error", "correction", "deviation", "indication", "value")

_REF_TYPES = {
    "nominal": ("referenceValue", "nominalValue"),
    "error": ("measurementError",),
    "correction": ("correction",),
    "value": ("measuredValue", "measurementValue"),
    "member": ("member",),
    "direction": ("direction",),
}
# The first that fits wins: a repeatability error is not the error, and a correction factor is not a correction.
_NAMES = {
    "": "repeatab|reproduc|hyster|limit|grenze|toleran|factor|faktor|marking|resolution",
    "U": "uncertaint|unsicherheit|incert|невизначен|неопредел",
    "correction": "correction|korrektion|correç|correcci|поправка",
    "error": r"error|\berro\b|messabweichung|похибк|погрешн",
    "deviation": "deviation|abweichung|desvi|відхил|отклонен",
    "indication": "indicat|display|reading|anzeige|показ",
    "nominal": "nominal|nennwert|reference|applied|bezug|^calibration|номінал|номинал",
}


def _role(column: ProviderColumn) -> str | None:
    """The empty text for a column that is known not to be needed; None for one that is not known."""
    tokens = [token.rpartition("_")[2] for token in column.ref_type.split()]
    for role, ref_types in _REF_TYPES.items():
        if any(token in ref_types for token in tokens):
            return role
    role_by_name = next((role for role, words in _NAMES.items() if re.search(words, column.name.casefold())), None)
    return "" if column.is_text and role_by_name != "nominal" else role_by_name


def guess_roles(table: ProviderTable) -> dict[str, int]:
    """Positions by role, with at most one result among them."""
    found = {at: _role(column) for at, column in enumerate(table.columns) if not column.is_alternative}
    named: dict[str, int] = {}
    for at, role in found.items():
        if role:
            named.setdefault(role, at)
    unknown = [at for at, role in found.items() if role is None]
    uncertain = [at for at in (found if len(found) == 1 else unknown) if table.columns[at].has_uncertainty]
    if uncertain:
        named.setdefault("value", uncertain[-1])
    # What is measured against a reference value is the item's indication; against a nominal one, the item's value.
    if "value" in named and "nominal" in named and "referenceValue" in table.columns[named["nominal"]].ref_type:
        named.setdefault("indication", named["value"])
    offered = [role for role in RESULTS if role in named]
    result = next((role for role in offered if table.columns[named[role]].has_uncertainty), None)
    roles = {role: at for role, at in named.items() if role not in RESULTS}
    if result:
        roles.pop("U", None)
    if result := result or next(iter(offered), None):
        roles[result] = named[result]
        # Columns before the result run from the slowest to change to the fastest: range, voltage, frequency.
        before = [at for at in unknown if at < roles[result]]
        for role in ("nominal", "parameters", "range"):
            if before and role not in roles:
                roles[role] = before.pop()
    return roles


def states_a_result(table: ProviderTable) -> bool:
    """Whether there is a figure with an uncertainty, unlike in a list of coefficients."""
    return any(column.has_uncertainty for column in table.columns) or "U" in guess_roles(table)
