"""A quantity that went into a standard's certificate and comes into the work again, such as a weight's density.

The procedure's budget gives it the source "standard:NAME": in the standard's input, sized as its part in the
certificate, and in the inputs where it acts today. It becomes the variable that the standard's own calibration
called NAME. So it is never counted twice: either the chain carries it already, or it is split out of the certificate.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from budgets.engine.document.budget import StatedBudget
from budgets.engine.document.inputs import Input
from instruments.engine.bindings import CHAIN, OF_STANDARD, Method, recurring_sources
from instruments.engine.components import combined, shared_source
from instruments.engine.slots import Filling
from labsite.metrology.errors import InputError
from labsite.metrology.rounding import significant, with_unit
from labsite.metrology.translation import _


@contextmanager
def not_evaluable() -> Iterator[None]:
    """The budget's places mean nothing on a worksheet, so its refusal is filed under the point."""
    try:
        yield
    except InputError as error:
        raise InputError("", _("The budget cannot be evaluated here. %(cause)s") % {"cause": error}) from None


def _size(budget: StatedBudget, name: str, source: str) -> float:
    """In the input's unit."""
    with not_evaluable():
        sizes = [each.u for each in budget.resolve().components if (each.owner.name, each.source) == (name, source)]
    return abs(math.fsum(sizes)) / float(budget.inputs[name].unit.factor)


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


def _renamed(method: Method, budget: StatedBudget, source: str, identity: str) -> Iterator[Input]:
    """Outside the standards' inputs a component keeps its position, even in a stored point that has it renamed."""
    for name in budget.inputs.keys() - method.bound_to("standard").keys():
        if source in recurring_sources(method.inputs[name]):
            pairs = zip(method.inputs[name].uncertainty, budget.inputs[name].uncertainty, strict=True)
            yield budget.inputs[name].with_uncertainty(
                replace(now, source=identity) if first.source == source else now for first, now in pairs
            )


def tie_recurring(
    method: Method, budget: StatedBudget, fillings: Mapping[str, Filling]
) -> tuple[StatedBudget, dict[str, Filling]]:
    """The standards' inputs hold their values, and of their components only the budget's own."""
    tied, left = budget, dict(fillings)
    for name, filling in fillings.items():
        for source in recurring_sources(budget.inputs[name]):
            identity = shared_source(filling.calibration, filling.position, source.removeprefix(OF_STANDARD))
            given = tied.inputs[name]
            if any(each.source == identity for each in filling.components):
                own = [each for each in given.uncertainty if each.source != source]
            else:
                left[name] = _split(left[name], _size(budget, name, source), given.unit_text)
                own = [replace(c, source=CHAIN + identity) if c.source == source else c for c in given.uncertainty]
            tied = tied.with_inputs([*_renamed(method, tied, source, CHAIN + identity), given.with_uncertainty(own)])
    return tied, left
