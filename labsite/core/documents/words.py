"""Keeps words whole in a PDF: a column widens for its longest word, and failing that the type gets smaller."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Paragraph

# A longer run of characters, such as a digest or a web address, is no word and may be broken.
LONGEST_WORD = 60
SMALLEST_TYPE = 4.0
# Against the rounding of sums of widths.
SPARE = 0.05
_BREAKS = re.compile(r"[^\S\u00a0]+")


@lru_cache(maxsize=4096)
def widest_word(text: str, font: str) -> float:
    """At a size of one point. A no-break space joins words."""
    return max((stringWidth(word, font, 1) for word in _BREAKS.split(text) if len(word) <= LONGEST_WORD), default=0)


class WholeWords(Paragraph):
    def __init__(self, text: str | None, *args: Any, **options: Any) -> None:
        super().__init__(text, *args, **options)  # type: ignore[arg-type]
        # The parts of a paragraph that was split between pages come without text, and are fitted already.
        self.runs: list[Any] = [run for run in self.frags if getattr(run, "text", "")] if text else []

    @property
    def least_width(self) -> float:
        return max((widest_word(run.text, run.fontName) * run.fontSize + SPARE for run in self.runs), default=0)

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        if 0 < width < self.least_width - SPARE / 2:
            scale = (width - SPARE) / self.least_width
            for run in self.runs:
                run.fontSize = max(run.fontSize * scale, SMALLEST_TYPE)
        return super().wrap(width, height)


def widths_for_words(rows: Sequence[Sequence[object]], widths: Sequence[float], padding: float) -> list[float]:
    """The columns that have room to spare give it to those whose longest word does not fit. Pictures keep theirs."""
    needs = [
        max(padding + cell.least_width if isinstance(cell, WholeWords) else width for cell in column)
        for column, width in zip(zip(*rows, strict=True), widths, strict=True)
    ]
    if sum(needs) >= sum(widths):
        scale = (sum(widths) - padding * len(needs)) / (sum(needs) - padding * len(needs))
        return [padding + (need - padding) * scale for need in needs]
    spare = [max(width - need, 0) for width, need in zip(widths, needs, strict=True)]
    kept = (sum(widths) - sum(needs)) / sum(spare)
    return [need + kept * room for need, room in zip(needs, spare, strict=True)]
