"""The values that a set of gauge blocks or weights can make up, and the pieces to take for each."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations

from instruments.engine.cells import digits, same_kind
from instruments.engine.components import combined
from instruments.engine.reach import adds_up as adds_up
from instruments.engine.reach import is_set as is_set
from instruments.engine.tables import CertifiedRow, Table, same_point

MOST_PIECES = 3
MOST_STACKS = 150_000


@dataclass(frozen=True)
class Stack:
    # In the table's unit.
    size: float
    # The pieces' uncertainties added up, which is enough to rank stacks.
    u: float
    pieces: tuple[CertifiedRow, ...]


@lru_cache(maxsize=16)
def stacks_of(table: Table, most_pieces: int) -> tuple[Stack, ...]:
    """For each size the fewest pieces, and of those the least uncertain; in ascending order."""
    singles = [Stack(row.at, combined(row.components), (row,)) for row in table.merged_rows if not row.unfit]
    best: dict[float, Stack] = {}
    for count in range(1, most_pieces + 1):
        if count > 1 and math.comb(len(singles), count) > MOST_STACKS:
            break
        level: dict[float, Stack] = {}
        for chosen in combinations(singles, count):
            size, u = float(digits(sum(each.size for each in chosen))), sum(each.u for each in chosen)
            if size not in best and (size not in level or u < level[size].u):
                level[size] = Stack(size, u, tuple(each.pieces[0] for each in chosen))
        best |= level
    return tuple(best[size] for size in sorted(best))


def stack_from(stacks: Sequence[Stack], size: float) -> Stack | None:
    """The stack of that size, or else the next larger."""
    index = bisect_left(stacks, size - abs(size) * 1e-12, key=lambda stack: stack.size)
    return stacks[index] if index < len(stacks) else None


def as_table(table: Table, stack: Stack, size: float) -> tuple[Table, str]:
    """A table of the stack's pieces alone, with the last one cut so that they make up `size`, and their names."""
    *others, last = (replace(row, member=f"#{index}") for index, row in enumerate(stack.pieces))
    cut = last if same_point(stack.size, size) else replace(last, at=size - sum(row.at for row in others))
    if table.states == "value" and same_kind(table.unit, table.result_unit):
        cut = replace(cut, value=table.deviation(last) + table.nominal_as_result(cut.at))
    return replace(table, rows=(*others, cut)), " + ".join(row.member for row in (*others, cut))


def telling_sizes(stacks: Sequence[Stack], edges: Sequence[float]) -> set[float]:
    """Between each two edges: the first stack, the last, and every one more uncertain than all before it there."""
    sizes = set()
    for low, high in zip(edges, edges[1:] or edges, strict=False):
        start, end = (
            bisect_left(stacks, size, key=lambda stack: stack.size) for size in (low, math.nextafter(high, math.inf))
        )
        worst = -1.0
        for stack in stacks[start:end]:
            if stack.u > worst * (1 + 1e-9) or stack is stacks[end - 1]:
                sizes.add(stack.size)
                worst = max(worst, stack.u)
    return sizes
