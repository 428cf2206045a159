"""Pieces of a formula with their sizes, and the ways to put them together. Heights count from the baseline."""

from collections.abc import Sequence
from dataclasses import dataclass

from reportlab.pdfbase.pdfmetrics import stringWidth

# In units of the font's size.
ASCENT, DESCENT, AXIS, GAP = 0.78, 0.24, 0.31, 0.16

Point = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Box:
    """Text, or a stroke, or other boxes at their offsets."""

    width: float
    above: float = 0
    below: float = 0
    text: tuple[str, str, float] | None = None  # with its font and size
    stroke: tuple[Point, ...] = ()
    is_curved: bool = False  # after its start, the stroke has three points for each Bézier curve
    parts: tuple[tuple[float, float, "Box"], ...] = ()


def letters(text: str, font: str, size: float) -> Box:
    return Box(stringWidth(text, font, size), ASCENT * size, DESCENT * size, (text, font, size))


def placed(parts: Sequence[tuple[float, float, Box]]) -> Box:
    width = max((x + box.width for x, _y, box in parts), default=0)
    above = max((y + box.above for _x, y, box in parts), default=0)
    below = max((box.below - y for _x, y, box in parts), default=0)
    return Box(width, above, below, parts=tuple(parts))


def beside(boxes: Sequence[Box]) -> Box:
    parts, x = [], 0.0
    for box in boxes:
        parts.append((x, 0.0, box))
        x += box.width
    return placed(parts)


def fraction(top: Box, bottom: Box, size: float) -> Box:
    axis, gap = AXIS * size, GAP * size
    width = max(top.width, bottom.width) + 3 * gap
    rule = Box(width, stroke=((gap / 2, 0), (width - gap / 2, 0)))
    upper = ((width - top.width) / 2, axis + gap + top.below, top)
    return placed([upper, (0, axis, rule), ((width - bottom.width) / 2, axis - gap - bottom.above, bottom)])


def root(inner: Box, size: float) -> Box:
    top, bottom, hook = inner.above + GAP * size, -inner.below, 0.65 * size
    start, end = bottom + 0.5 * size, hook + inner.width + 0.1 * size
    sign = ((0.05 * size, start), (0.17 * size, start + 0.07 * size), (0.35 * size, bottom), (0.58 * size, top))
    return placed([(0, 0, Box(end, top + 0.05 * size, inner.below, stroke=(*sign, (end, top)))), (hook, 0, inner)])


def raised(base: Box, power: Box, size: float) -> Box:
    lift = max(base.above - 0.38 * size, power.below + 0.25 * size)
    return placed([(0, 0, base), (base.width + 0.06 * size, lift, power)])


def lowered(base: Box, index: Box, size: float) -> Box:
    return placed([(0, 0, base), (base.width, -0.2 * size, index)])


def grid(rows: Sequence[Sequence[Box]], size: float) -> Box:
    """Its cells are flush left, and its middle is level with a minus sign."""
    widths = [max(cell.width for cell in column) + size for column in zip(*rows, strict=True)]
    parts, y = [], 0.0
    for row in rows:
        y -= max(cell.above for cell in row) + GAP * size
        parts += [(sum(widths[:index]), y, cell) for index, cell in enumerate(row)]
        y -= max(cell.below for cell in row) + GAP * size
    return placed([(x, level - y / 2 + AXIS * size, cell) for x, level, cell in parts])


# Each in a square of side 1, as it opens.
_BRACE = (
    *((1, 1), (0.5, 1), (0.5, 0.95), (0.5, 0.75), (0.5, 0.55), (0.5, 0.5), (0, 0.5)),
    *((0.5, 0.5), (0.5, 0.45), (0.5, 0.25), (0.5, 0.05), (0.5, 0), (1, 0)),
)
_OPENING: dict[str, tuple[Point, ...]] = {
    "(": ((1, 1), (-0.1, 0.75), (-0.1, 0.25), (1, 0)),
    "{": _BRACE,
    "|": ((0.5, 1), (0.5, 0)),
    "⌊": ((0.2, 1), (0.2, 0), (1, 0)),
    "⌈": ((1, 1), (0.2, 1), (0.2, 0)),
}
_CLOSING = {")": "(", "⌋": "⌊", "⌉": "⌈"}
FENCES = frozenset({*_OPENING, *_CLOSING})


def fence(sign: str, around: Box, size: float) -> Box:
    """Drawn, since the fonts have brackets of one height only."""
    opening, height = _CLOSING.get(sign, sign), around.above + around.below
    width, margin = (0.55 if sign == "{" else 0.3) * size, 0.1 * size
    points = tuple(
        (margin + width * (1 - x if sign in _CLOSING else x), y * height - around.below) for x, y in _OPENING[opening]
    )
    return Box(width + 2 * margin, around.above, around.below, stroke=points, is_curved=opening in "({")
