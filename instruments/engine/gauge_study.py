"""Gauge repeatability and reproducibility: a crossed two-way analysis of variance with random parts and operators."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, product

from instruments.engine.mean_squares import (
    Estimate,
    GroupSummary,
    SourceRow,
    Squares,
    VarianceComponent,
    as_float,
    between,
    components_of,
    mean_of,
    merged,
    negative_warnings,
    no_scatter_warnings,
    stands_out,
    within,
)
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.translation import _, gettext_noop

POOL_ABOVE = 0.25
MOST_CELLS_NAMED = 5
SOURCES = {
    "repeatability": gettext_noop("Repeatability"),
    "operator": gettext_noop("Between operators"),
    "interaction": gettext_noop("Part × operator"),
    "part": gettext_noop("Between parts"),
}

# By part and operator.
Cells = Mapping[tuple[str, str], GroupSummary]


@dataclass(frozen=True)
class GaugeStudy:
    design: str
    unit: str
    n: int
    parts: tuple[str, ...]
    operators: tuple[str, ...]
    trials: int
    grand_mean: float
    # By operator, in the order of `parts`.
    means: dict[str, tuple[float, ...]]
    # The sums and the interaction's test are those before pooling, and the table is that after it.
    sums_of_squares: dict[str, float]
    F_interaction: float | None
    p_interaction: float | None
    pooled: bool
    table: tuple[SourceRow, ...]
    variances: dict[str, float]
    variance_reproducibility: float
    variance_grr: float
    variance_total: float
    s_grr: float
    # Of the total standard deviation.
    percent_grr: float
    # 6·s_grr, of the tolerance's width.
    percent_tolerance: float | None
    # The number of distinct categories.
    ndc: int | None
    components: tuple[VarianceComponent, ...]
    warnings: tuple[str, ...]


def analyse_gauge(
    cells: Cells, unit: str = "", *, averaged: int = 1, pool_above: float = POOL_ABOVE, tolerance: float | None = None
) -> GaugeStudy:
    """The components are those of one operator's later mean of `averaged` readings of one part."""
    parts, operators = (tuple(dict.fromkeys(names)) for names in zip(*cells, strict=True))
    trials, everything = _trials(cells, parts, operators), list(cells.values())
    of_parts = between([merged([cells[part, operator] for operator in operators]) for part in parts])
    of_operators = between([merged([cells[part, operator] for part in parts]) for operator in operators])
    repeats, of_cells = within(everything), between(everything)
    if not (repeats + of_cells).total:
        raise InputError("", _("All readings are equal, so there is no variance to analyse."))
    crossed = Squares(of_cells.total - of_parts.total - of_operators.total, of_parts.dof * of_operators.dof)
    test = crossed.row("interaction", repeats)
    pooled = trials == 1 or (test.p is not None and test.p > pool_above)
    error, against = (repeats + crossed, repeats + crossed) if pooled else (repeats, crossed)
    estimates = {
        "repeatability": Estimate((Fraction(1), error)),
        "interaction": Estimate() if pooled else Estimate.excess(crossed, repeats, trials),
        "operator": Estimate.excess(of_operators, against, len(parts) * trials),
        "part": Estimate.excess(of_parts, against, len(operators) * trials),
    }
    variances = {key: estimate.variance for key, estimate in estimates.items()}
    reproducibility = variances["operator"] + variances["interaction"]
    grr = variances["repeatability"] + reproducibility
    total = grr + variances["part"]
    later = estimates | {"repeatability": Estimate((Fraction(1, averaged), error))}
    components, doubts = components_of({key: (_(name), later[key]) for key, name in SOURCES.items() if key != "part"})
    unrepeated = _("No reading was repeated, so the repeatability includes any interaction of parts and operators.")
    sums = {"part": of_parts, "operator": of_operators, "interaction": crossed, "repeat": repeats}
    return GaugeStudy(
        design="gauge_rr",
        unit=unit,
        n=len(cells) * trials,
        parts=parts,
        operators=operators,
        trials=trials,
        grand_mean=as_float(mean_of(everything)),
        means={operator: tuple(as_float(cells[part, operator].mean) for part in parts) for operator in operators},
        sums_of_squares={key: as_float(squares.total) for key, squares in sums.items()},
        F_interaction=test.F,
        p_interaction=test.p,
        pooled=pooled,
        table=(
            of_parts.row("part", against),
            of_operators.row("operator", against),
            *([] if pooled else [test]),
            error.row("repeatability"),
        ),
        variances=variances,
        variance_reproducibility=reproducibility,
        variance_grr=grr,
        variance_total=total,
        s_grr=math.sqrt(grr),
        percent_grr=100 * math.sqrt(grr / total),
        percent_tolerance=600 * math.sqrt(grr) / tolerance if tolerance else None,
        ndc=math.floor(1.41 * estimates["part"].s / math.sqrt(grr)) if grr else None,
        components=components,
        warnings=(
            *([unrepeated] if trials == 1 else no_scatter_warnings(repeats)),
            *_stray_cell_warnings(cells, parts, operators, repeats if trials > 1 else crossed),
            *negative_warnings({_(SOURCES[key]): estimate for key, estimate in estimates.items()}),
            *doubts,
        ),
    )


def _stray_cell_warnings(cells: Cells, parts: Sequence[str], operators: Sequence[str], whole: Squares) -> list[str]:
    """A wrong reading shows in its cell's scatter or, where none was repeated, in its cell's interaction."""
    shares = {pair: within([cell]) for pair, cell in cells.items()}
    if not any(share.dof for share in shares.values()):
        of_part = {a: mean_of([cells[a, b] for b in operators]) for a in parts}
        of_operator = {b: mean_of([cells[a, b] for a in parts]) for b in operators}
        grand, scale = mean_of(list(cells.values())), Fraction(len(cells), whole.dof)
        shares = {
            (a, b): Squares(scale * (cell.mean - of_part[a] - of_operator[b] + grand) ** 2, 1)
            for (a, b), cell in cells.items()
        }
    part, operator = max(shares, key=lambda pair: shares[pair].total)
    if not stands_out(shares[part, operator], whole, len(cells)):
        return []
    text = _(
        "Part %(part)s, operator %(operator)s: a reading lies far from the rest. Check it, as it enlarges the result."
    )
    return [text % {"part": excerpt(part), "operator": excerpt(operator)}]


def _trials(cells: Cells, parts: Sequence[str], operators: Sequence[str]) -> int:
    """The sums of squares part the variance only where every operator read every part equally often."""
    if min(len(parts), len(operators)) < 2:
        raise InputError("", _("A gauge study needs two parts and two operators. With one, leave out its column."))
    usual = Counter(cell.n for cell in cells.values()).most_common(1)[0][0]
    counts = ((pair, cells[pair].n if pair in cells else 0) for pair in product(parts, operators))
    if odd := list(islice((each for each in counts if each[1] != usual), MOST_CELLS_NAMED + 1)):
        rule = _("Every operator must read every part equally often. The usual number of readings is %(usual)d.")
        line = _("Part %(part)s, operator %(operator)s: %(count)d.")
        named = [line % {"part": excerpt(a), "operator": excerpt(b), "count": count} for (a, b), count in odd]
        more = ["…"] if len(odd) > MOST_CELLS_NAMED else []
        raise InputError("", "\n".join([rule % {"usual": usual}, *named[:MOST_CELLS_NAMED], *more]))
    return usual
