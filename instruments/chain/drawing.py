"""Lays a chain out as boxes and arrows, with the ends of the chain on top."""

from dataclasses import dataclass
from statistics import fmean

from instruments.chain.graph import Chain
from instruments.records.calibrations import Calibration
from labsite.metrology.rounding import significant, with_unit

BOX_WIDTH, BOX_HEIGHT, GAP_X, GAP_Y = 290, 108, 24, 38
BAR_WIDTH = 150


@dataclass(frozen=True)
class Box:
    calibration: Calibration
    x: int
    y: int
    holds: bool
    uncertainty: str
    # Of the shown result's u²: the part that arose at this link.
    share: float | None

    @property
    def per_cent(self) -> str:
        return "< 0.1" if 0 < (self.share or 0) < 0.001 else f"{100 * (self.share or 0):.1f}"

    @property
    def bar(self) -> int:
        return max(round(BAR_WIDTH * (self.share or 0)), 1)


@dataclass(frozen=True)
class Drawing:
    width: int
    height: int
    boxes: list[Box]
    # Each path with whether its link holds.
    arrows: list[tuple[str, bool]]


def uncertainty_span(calibration: Calibration) -> str:
    """U over the points of each table of a calibration that `load_ancestry` read."""
    spans = []
    for section in calibration.sections.all():
        ends = [getattr(section, name) for name in ("least_U", "largest_U") if getattr(section, name)]
        if ends:
            figures = dict.fromkeys(significant(end) for end in ends)
            spans.append(with_unit(" … ".join(figures), section.result_unit))
    return "; ".join(spans) or "—"


def _arrow(source: Box, user: Box) -> str:
    x1, y1, x2, y2 = source.x + BOX_WIDTH // 2, source.y + BOX_HEIGHT, user.x + BOX_WIDTH // 2, user.y - 2
    if y2 - y1 <= GAP_Y:
        return f"M{x1} {y1} C{x1} {y1 + 24} {x2} {y2 - 28} {x2} {y2}"
    # Round the boxes in between, through the gap at their left.
    side, start, end = min(source.x, user.x) - GAP_X // 2, source.x + 30, user.x + 30
    return f"M{start} {y1} Q{start} {y1 + 18} {side} {y1 + 18} V{y2 - 22} Q{end} {y2 - 22} {end} {y2}"


def draw(chain: Chain, shares: dict[int, float]) -> Drawing:
    depths = chain.depths()
    levels = [
        [each for each in chain.calibrations if depths[each.pk] == depth] for depth in range(max(depths.values()) + 1)
    ]
    width = max(map(len, levels)) * (BOX_WIDTH + GAP_X) + GAP_X
    boxes: dict[int, Box] = {}

    def users_centre(calibration: Calibration) -> float:
        return fmean(
            [boxes[link.user.pk].x for link in chain.links if link.user and link.calibration == calibration] or [0]
        )

    for depth, level in enumerate(levels):
        left = (width - len(level) * (BOX_WIDTH + GAP_X) + GAP_X) // 2
        for column, calibration in enumerate(sorted(level, key=users_centre)):
            boxes[calibration.pk] = Box(
                calibration,
                left + column * (BOX_WIDTH + GAP_X),
                (len(levels) - 1 - depth) * (BOX_HEIGHT + GAP_Y) + 2,
                all(link.holds for link in chain.links if link.calibration == calibration),
                uncertainty_span(calibration),
                shares.get(calibration.lineage, 0.0) if shares else None,
            )
    arrows = [
        (_arrow(boxes[link.calibration.pk], boxes[link.user.pk]), link.holds) for link in chain.links if link.user
    ]
    return Drawing(width, len(levels) * (BOX_HEIGHT + GAP_Y) - GAP_Y + 4, list(boxes.values()), arrows)
