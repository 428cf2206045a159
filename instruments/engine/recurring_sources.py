"""A quantity that went into a standard's certificate and comes into the work again, such as a weight's density.

The procedure's budget gives it the source "standard:NAME": in the standard's input, sized as its part in the
certificate, and in the inputs where it acts today. It becomes the variable that the standard's own calibration
called NAME. So it is never counted twice: either the chain carries it already, or it is split out of the certificate.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from budgets.engine.document.budget import read_budget
from instruments.engine.bindings import CHAIN, OF_STANDARD, Method, components_of, contained_sources, source_of
from instruments.engine.components import combined, shared_source
from instruments.engine.slots import Filling
from labsite.metrology.errors import InputError
from labsite.metrology.rounding import significant, with_unit
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

Inputs = dict[str, dict[str, Any]]


def _size(method: Method, inputs: Inputs, name: str, source: str) -> float:
    """In the input's unit."""
    try:
        budget = read_budget({**method.document, "inputs": inputs})
    except InputError as error:
        raise InputError("", _("The budget cannot be evaluated here. %(cause)s") % {"cause": error}) from None
    sizes = (each.u for each in budget.components if (each.owner.name, each.source) == (name, source))
    return abs(math.fsum(sizes)) / float(parse_unit(method.unit_of(name)).factor)


def _split(filling: Filling, part: float, unit: str) -> Filling:
    """What arose in the standard's calibration shrinks by the part, so that their total stays as certified."""
    whole = combined(each for each in filling.components if each.source in filling.certified)
    if part > whole:
        cause = _(
            "The standard's calibration has u = %(whole)s, so it cannot contain the %(part)s that the figures typed "
            "for it give. Check them against its certificate."
        )
        sizes = {"whole": whole, "part": part}
        raise InputError("", cause % {key: with_unit(significant(size), unit) for key, size in sizes.items()})
    left = math.sqrt(1 - (part / whole) ** 2) if part else 1.0
    components = (c.sized(c.standard * left) if c.source in filling.certified else c for c in filling.components)
    return replace(filling, components=tuple(components))


def _renamed(method: Method, inputs: Inputs, source: str, identity: str) -> Inputs:
    """Outside the standards' inputs a component keeps its position, even in a stored point that has it renamed."""
    renamed = dict(inputs)
    for name in inputs.keys() - method.bound_to("standard").keys():
        written = components_of(method.document["inputs"][name])
        if source in map(source_of, written):
            pairs = zip(written, components_of(inputs[name]), strict=True)
            components = [now | {"source": identity} if source_of(first) == source else now for first, now in pairs]
            renamed[name] = inputs[name] | {"uncertainty": components}
    return renamed


def tie_contained(method: Method, inputs: Inputs, fillings: Mapping[str, Filling]) -> tuple[Inputs, dict[str, Filling]]:
    """The standards' inputs hold their values, and of their components only the budget's own."""
    tied, left = inputs, dict(fillings)
    for name, filling in fillings.items():
        for source in contained_sources(inputs[name]):
            identity = shared_source(filling.calibration, filling.position, source.removeprefix(OF_STANDARD))
            own = components_of(tied[name])
            if any(each.source == identity for each in filling.components):
                own = [each for each in own if source_of(each) != source]
            else:
                left[name] = _split(left[name], _size(method, inputs, name, source), method.unit_of(name))
                own = [each | {"source": CHAIN + identity} if source_of(each) == source else each for each in own]
            tied = _renamed(method, tied, source, CHAIN + identity) | {name: tied[name] | {"uncertainty": own}}
    return tied, left
