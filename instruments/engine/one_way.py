"""One-way analysis of variance with random effects (JCGM 100, H.5), for groups of equal or unequal size."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from instruments.engine.mean_squares import (
    Estimate,
    GroupSummary,
    SourceRow,
    VarianceComponent,
    as_float,
    between,
    components_of,
    mean_of,
    negative_warnings,
    no_scatter_warnings,
    stands_out,
    within,
)
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.translation import _

UNEQUAL_SCATTER_BELOW = 0.01


@dataclass(frozen=True)
class Group:
    name: str
    n: int
    mean: float
    s: float | None


@dataclass(frozen=True)
class OneWay:
    design: str
    unit: str
    n: int
    groups: tuple[Group, ...]
    # The size of a group, or what stands for it where the sizes differ.
    effective_group_size: float
    grand_mean: float
    table: tuple[SourceRow, ...]
    ms_between: float
    ms_within: float
    dof_between: int
    dof_within: int
    F: float | None
    p: float | None
    s_within: float
    s_between: float
    # Of one reading in any group.
    s_total: float
    u_mean_with_between_effect: float
    dof_mean_with_between_effect: float
    u_mean_without: float
    dof_mean_without: int
    components: tuple[VarianceComponent, ...]
    warnings: tuple[str, ...]


def analyse_groups(
    groups: Mapping[str, GroupSummary],
    unit: str = "",
    *,
    averaged: int = 1,
    of_the_mean: bool = False,
    of_parts: bool = False,
) -> OneWay:
    """The components are those of a later mean of `averaged` readings in one group, or else of the grand mean.

    The scatter between groups that are parts is no uncertainty of a later measurement.
    """
    summaries = list(groups.values())
    if len(groups) < 2:
        raise InputError("", _("An analysis of variance needs at least two groups."))
    among, repeats, n = between(summaries), within(summaries), sum(group.n for group in summaries)
    if not repeats.dof:
        raise InputError("", _("Every group has one reading, so the scatter within a group is unknown."))
    if not (total := among + repeats).total:
        raise InputError("", _("All readings are equal, so there is no variance to analyse."))
    concentration = Fraction(sum(group.n**2 for group in summaries), n * n)
    size = n * (1 - concentration) / among.dof
    effect, repeatability = Estimate.excess(among, repeats, size), Estimate((Fraction(1), repeats))
    # The mean's variance is s_b²·Σnᵢ²/n² + s_w²/n, which for equal groups is the mean square between them over n.
    share = concentration / size if effect.raw >= 0 else Fraction(0)
    of_mean, without = Estimate((share, among), (Fraction(1, n) - share, repeats)), Estimate((Fraction(1, n), total))
    later = {
        "repeatability": (_("Repeatability"), Estimate((Fraction(1, averaged), repeats))),
        "between": (_("Between groups"), effect),
    }
    notes = []
    if of_parts and not of_the_mean:
        del later["between"]
        notes.append(
            _(
                "The scatter between parts is not the measurement's, so it is no component. If it should be one,"
                " head the column group."
            )
        )
    components, doubts = components_of({"mean": (_("Mean of the groups"), of_mean)} if of_the_mean else later)
    test = among.row("between", repeats)
    return OneWay(
        design="one_way",
        unit=unit,
        n=n,
        groups=tuple(_group(name, group) for name, group in groups.items()),
        effective_group_size=float(size),
        grand_mean=as_float(mean_of(summaries)),
        table=(test, repeats.row("within")),
        ms_between=test.mean_square,
        ms_within=repeatability.variance,
        dof_between=among.dof,
        dof_within=repeats.dof,
        F=test.F,
        p=test.p,
        s_within=repeatability.s,
        s_between=effect.s,
        s_total=math.hypot(repeatability.s, effect.s),
        u_mean_with_between_effect=of_mean.s,
        dof_mean_with_between_effect=of_mean.dof,
        u_mean_without=without.s,
        dof_mean_without=total.dof,
        components=components,
        warnings=(
            *_design_warnings(groups),
            *notes,
            *no_scatter_warnings(repeats),
            *negative_warnings({_("Between groups"): effect}),
            *doubts,
        ),
    )


def _group(name: str, group: GroupSummary) -> Group:
    s = math.sqrt(as_float(group.squares / (group.n - 1))) if group.n > 1 else None
    return Group(name, group.n, as_float(group.mean), s)


def _design_warnings(named: Mapping[str, GroupSummary]) -> list[str]:
    groups = list(named.values())
    warnings, sizes = [], {group.n for group in groups}
    if len(sizes) > 1:
        text = _("The groups hold from %(least)d to %(most)d readings. Each reading counts alike in the grand mean.")
        warnings.append(text % {"least": min(sizes), "most": max(sizes)})
    if _equal_scatter_probability(groups) < UNEQUAL_SCATTER_BELOW:
        warnings.append(_("The groups scatter unequally by Bartlett's test, so one repeatability may not suit all."))
        widest = max((name for name in named if named[name].squares), key=lambda name: within([named[name]]).mean)
        if stands_out(within([named[widest]]), within(groups), len(groups)):
            warnings[-1] += " " + _("Check the readings of “%(group)s”.") % {"group": excerpt(widest)}
    return warnings


def _equal_scatter_probability(groups: list[GroupSummary]) -> float:
    """Bartlett's test. It cannot take a group without scatter, which a coarse display often gives."""
    from scipy.special import chdtrc

    tested = [group for group in groups if group.squares]
    if len(tested) < 2:
        return 1
    pooled, dof = within(tested), len(tested) - 1
    spread = pooled.dof * _log(pooled.mean) - sum((g.n - 1) * _log(g.squares / (g.n - 1)) for g in tested)
    correction = 1 + (sum(1 / (group.n - 1) for group in tested) - 1 / pooled.dof) / (3 * dof)
    return float(chdtrc(dof, max(spread, 0) / correction))


def _log(number: Fraction) -> float:
    """Also of what is too small for a float."""
    return math.log(number.numerator) - math.log(number.denominator)
