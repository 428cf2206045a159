"""A line's range and CMC in the active language's notation."""

from dataclasses import dataclass

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from budgets.engine.cmc.claims import Claim, read_claim
from budgets.engine.errors import BudgetError
from budgets.engine.local_text import local_figures
from budgets.engine.notation import CYRILLIC_LANGUAGES
from budgets.scope.models import ScopeLine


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


def _meaning(claim: Claim) -> object:
    cells = [
        (cell.range, cell.conditions, [cell.shown_at(x) for x in (low, (low + high) / 2, high)], cell.cmc.shown_unit)
        for cell in claim.cells
        for low, high in [(cell.range.low, cell.range.high)]
    ]
    return claim.range, cells


def local_wording(line: ScopeLine, printed_cmc: str) -> Wording:
    """A claim is what the lab is accredited for, so it stays as typed unless its local form reads back the same."""
    typed = Wording(line.range, printed_cmc, line.parameters)
    local = Wording(*(local_claim_text(text, line.claim) for text in (typed.range, typed.cmc, typed.parameters)))
    if local == typed:
        return typed
    try:
        again = read_claim(local.range, local.cmc, local.parameters, line.remarks, ",")
    except BudgetError:
        return typed
    return local if _meaning(again) == _meaning(line.claim) else typed
