"""What our result has in common with the assigned value."""

import math
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from certificates.engine.comparison import inherited
from certificates.quality.comparisons.models import ComparisonPoint
from certificates.quality.providers.models import name_key
from certificates.quality.providers.selection import spellings_of
from instruments.chain.graph import load_ancestry
from instruments.engine.cells import digits
from instruments.engine.components import components_from
from labsite.metrology.numerals import parse_number
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import significant, with_unit


@dataclass(frozen=True)
class SharedUncertainty:
    # stated, chain, unrelated (nothing in the chain is the pilot's), unknown (our result was typed) or consensus
    basis: str
    u: str = "0"
    # The pilot's certificates that the result rests on; where it rests on none, the labs at the chain's ends.
    names: list[str] = field(default_factory=list)


def sharing_of(point: ComparisonPoint) -> SharedUncertainty:
    if point.sharing:
        return SharedUncertainty(**point.sharing)
    found = _with_the_pilot(point)
    return (
        SharedUncertainty("consensus", names=found.names if found.basis == "chain" else [])
        if point.consensus
        else found
    )


def _with_the_pilot(point: ComparisonPoint) -> SharedUncertainty:
    if point.shared_u:
        return SharedUncertainty("stated", str(parse_number(point.shared_u)))
    if point.source is None:
        return SharedUncertainty("unknown")
    outside = [each for each in load_ancestry([point.source.calibration_id]).values() if each.is_outside]
    spellings = spellings_of(point.comparison.pilot)
    pilots = {each.lineage: each for each in outside if name_key(each.provider) in spellings}
    parts = inherited(components_from(point.source.result.components), pilots)
    if not parts:
        return SharedUncertainty("unrelated", names=sorted({each.provider for each in outside}))
    u = convert(math.hypot(*parts.values()), point.source.section.result_unit, point.unit)
    return SharedUncertainty("chain", digits(u), [str(pilots[lineage]) for lineage in parts])


def assumption(point: ComparisonPoint, sharing: SharedUncertainty) -> str:
    named = {
        "u": with_unit(significant(parse_number(sharing.u)), point.unit),
        "names": "; ".join(sharing.names) or "—",
        "reason": point.shared_reason,
    }
    sentences = {
        "stated": _("Shared with the assigned value, as stated by the lab: u = %(u)s (%(reason)s)."),
        "chain": _(
            "The pilot calibrated our standard (%(names)s). All that our result inherits from there, u = %(u)s, is"
            " assumed to be in the assigned value too, with the same sign; drift and interpolation are not. This is"
            " the most that a certificate can share. If the pilot names another part, state it."
        ),
        "unrelated": _(
            "Taken as independent of the assigned value: this result inherits nothing from a certificate in the"
            " pilot's name. Its chain ends at: %(names)s. If they share a source beyond that, state the shared part."
        ),
        "unknown": _(
            "Taken as independent of the assigned value: our result was typed, so it has no chain. If the pilot"
            " calibrated our standard, state the shared part."
        ),
        "consensus": _(
            "The labs are taken as independent of each other. The uncertainty of each difference allows for that"
            " result's own share in the consensus."
        ),
    }
    if sharing.basis == "consensus" and sharing.names:
        sentences["consensus"] += " " + _("That the pilot calibrated our standard (%(names)s) is not allowed for.")
    return sentences[sharing.basis] % named
