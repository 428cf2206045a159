"""Charts of groups, gauge studies and consensus values."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from instruments.engine.consensus import Consensus
from instruments.engine.gauge_study import GaugeStudy
from instruments.engine.one_way import OneWay
from labsite.core.documents.charts import AMBER, BLUE, GREEN, GREY, INK, PALE_BLUE, RED, literal, new_chart, with_legend
from labsite.metrology.rounding import headed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_NAMED = 45
MOST_DRAWN = 1_000
MOST_OPERATORS_DRAWN = 12


def _named_chart(names: Sequence[str], x_label: str, y_label: str) -> "Axes":
    axes = new_chart(x_label, y_label)
    labels = [literal(name[:14]) for name in names] if len(names) <= MOST_NAMED else []
    axes.set_xticks(range(len(labels)), labels, rotation=90 if sum(len(each) + 2 for each in labels) > 90 else 0)
    axes.set_xlim(-0.7, len(names) - 0.3)
    axes.ticklabel_format(axis="y", useOffset=False)
    return axes


def groups_chart(found: OneWay) -> "Axes":
    axes = _named_chart([group.name for group in found.groups], _("Group"), headed(_("Reading"), found.unit))
    means, bars = [group.mean for group in found.groups], [group.s or 0 for group in found.groups]
    axes.axhline(found.grand_mean, color=INK, linewidth=0.9, label=_("Grand mean"))
    axes.errorbar(range(len(means)), means, bars, fmt="o", color=BLUE, ms=4, lw=1, capsize=2, label=_("Mean ± s"))
    return with_legend(axes)


def operators_chart(found: GaugeStudy) -> "Axes":
    axes = _named_chart(found.parts, _("Part"), headed(_("Mean"), found.unit))
    styles = zip(cycle((BLUE, AMBER, GREEN, GREY, RED)), cycle("os^Dvx"))
    for (operator, means), (colour, marker) in zip(found.means.items(), styles, strict=False):
        # The space keeps a name that starts with _ in the legend.
        axes.plot(means, color=colour, marker=marker, ms=4, lw=0.9, label=" " + literal(operator[:20]))
    return with_legend(axes)


def labs_chart(found: Consensus) -> "Axes":
    axes = _named_chart([each.lab for each in found.labs], "", headed(_("Value"), found.unit))
    centre, U = float(found.value), float(2 * found.u)
    axes.axhspan(centre - U, centre + U, color=PALE_BLUE, alpha=0.6, lw=0, label=_("Consensus ± 2u"))
    axes.axhline(centre, color=BLUE, lw=1)
    for included, label, marker, colour in ((True, _("Result ± 2u"), "o", INK), (False, _("Left out"), "x", RED)):
        rows = [(at, float(x.value), float(2 * x.u)) for at, x in enumerate(found.labs) if x.included == included]
        if rows:
            places, values, bars = zip(*rows, strict=True)
            axes.errorbar(places, values, bars, fmt=marker, color=colour, ms=4, lw=1, capsize=2, label=label)
    return with_legend(axes)
