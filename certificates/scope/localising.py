"""A line's range and CMC in the active language's notation."""

from dataclasses import dataclass

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from budgets.engine.cmc.claims import Claim, read_claim
from budgets.scope.models import ScopeLine
from labsite.metrology.errors import InputError
from labsite.metrology.local_text import local_figures
from labsite.metrology.notation import CYRILLIC_LANGUAGES, international_unit


@dataclass(frozen=True)
class Wording:
    range: str
    cmc: str
    parameters: str


def local_claim_text(text: str, claim: Claim) -> str:
    if get_language() not in CYRILLIC_LANGUAGES:
        return text
    text = text.replace(" to ", " … ").replace(" of reading", " " + _("of reading"))
    return local_figures(text, get_language(), {"in", *(cell.cmc.symbol for cell in claim.cells)})


def _meaning(claim: Claim) -> list[object]:
    """Each range, and the CMC at its ends and in its middle, whatever the alphabet of the units."""
    meaning: list[object] = []
    for cell in claim.cells:
        low, high = cell.range.low, cell.range.high
        meaning += [
            (each.intervals, international_unit(each.unit)) for each in (claim.range, cell.range, *cell.conditions)
        ]
        meaning += [
            *(cell.cmc.function.at(x) for x in (low, (low + high) / 2, high)),
            international_unit(cell.cmc.unit),
        ]
    return meaning


def local_wording(line: ScopeLine, printed_cmc: str) -> Wording:
    """A claim is what the lab is accredited for, so it stays as typed unless its local form reads back the same."""
    typed = Wording(line.range, printed_cmc, line.parameters)
    local = Wording(*(local_claim_text(text, line.claim) for text in (typed.range, typed.cmc, typed.parameters)))
    if local == typed:
        return typed
    try:
        again = read_claim(local.range, local.cmc, local.parameters, line.remarks, ",")
    except InputError:
        return typed
    return local if _meaning(again) == _meaning(line.claim) else typed
