"""The error chart, drawn as vectors: it stays sharp in print and takes a few milliseconds."""

import math
from dataclasses import dataclass
from decimal import Decimal

from reportlab.lib import colors
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable

from certificates.issuing.pdf.typesetter import Typesetter
from labsite.core.documents import charts, pdf
from labsite.metrology.rounding import plain

HEIGHT, FONT_SIZE = 58 * mm, 7
RED = colors.HexColor(charts.RED)
# With more points than this, markers shrink to dots and the bars lose their caps.
CROWDED = 80


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    U: float
    lower: float | None
    upper: float | None
    # Before an adjustment: drawn hollow and grey.
    is_earlier: bool = False
    direction: str = ""


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: list[Decimal]

    @classmethod
    def over(cls, values: list[float], margin: float, most_ticks: int) -> "Axis":
        """Ticks at 1, 2 or 5 times a power of ten."""
        span = max(values) - min(values) or abs(values[0]) or 1.0
        low, high = min(values) - margin * span, max(values) + margin * span
        power = math.floor(math.log10((high - low) / most_ticks))
        steps = (Decimal(factor).scaleb(power).normalize() for factor in (1, 2, 5, 10, 20))
        step = next(step for step in steps if (high - low) / float(step) <= most_ticks)
        multiples = range(math.ceil(low / float(step)), math.floor(high / float(step)) + 1)
        return cls(low, high, [step * multiple for multiple in multiples])

    def fraction(self, value: float | Decimal) -> float:
        return (float(value) - self.low) / (self.high - self.low)


class ErrorChart(Flowable):
    def __init__(self, voice: Typesetter, marks: list[Mark], x_title: str, y_title: str) -> None:
        super().__init__()
        self.voice, self.marks, self.x_title, self.y_title = voice, marks, x_title, y_title
        self.width, self.height = pdf.WIDTH, HEIGHT
        ends = [end for mark in marks for end in (mark.y - mark.U, mark.y + mark.U, mark.lower, mark.upper)]
        self.x = Axis.over([mark.x for mark in marks], 0.04, 9)
        self.y = Axis.over([0.0, *(end for end in ends if end is not None)], 0.1, 7)
        self.left = 6 + max(stringWidth(self._label(tick), pdf.REGULAR, FONT_SIZE) for tick in self.y.ticks)
        self.bottom, self.top = 24.0, HEIGHT - 16

    def _label(self, tick: Decimal) -> str:
        return self.voice.number(plain(tick))

    def _across(self, x: float | Decimal) -> float:
        return self.left + self.x.fraction(x) * (self.width - self.left)

    def _up(self, y: float | Decimal) -> float:
        return self.bottom + self.y.fraction(y) * (self.top - self.bottom)

    def draw(self) -> None:
        self._draw_axes()
        self._draw_limits()
        for mark in sorted(self.marks, key=lambda mark: not mark.is_earlier):
            self._draw_mark(mark)

    def _draw_axes(self) -> None:
        canvas = self.canv
        canvas.setFont(pdf.REGULAR, FONT_SIZE)
        canvas.setFillColor(pdf.INK)
        canvas.setLineWidth(0.25)
        canvas.setStrokeColor(pdf.RULE)
        for tick in self.x.ticks:
            canvas.line(self._across(tick), self.bottom, self._across(tick), self.top)
            canvas.drawCentredString(self._across(tick), self.bottom - 10, self._label(tick))
        for tick in self.y.ticks:
            canvas.line(self.left, self._up(tick), self.width, self._up(tick))
            canvas.drawRightString(self.left - 4, self._up(tick) - 2.4, self._label(tick))
        canvas.drawRightString(self.width, 3, pdf.check_printable(self.x_title))
        canvas.drawString(0, self.top + 6, pdf.check_printable(self.y_title))
        canvas.setStrokeColor(pdf.GREY)
        canvas.setLineWidth(0.5)
        canvas.line(self.left, self._up(0), self.width, self._up(0))
        canvas.rect(self.left, self.bottom, self.width - self.left, self.top - self.bottom)

    def _draw_limits(self) -> None:
        canvas = self.canv
        canvas.setStrokeColor(RED)
        canvas.setLineWidth(0.8)
        canvas.setDash(4, 2.5)
        for side in ("lower", "upper"):
            limits = sorted({(mark.x, limit) for mark in self.marks if (limit := getattr(mark, side)) is not None})
            corners = [(self._across(x), self._up(limit)) for x, limit in limits]
            if corners:
                path = canvas.beginPath()
                path.moveTo(corners[0][0] - 6, corners[0][1])
                for corner in [*corners, (corners[-1][0] + 6, corners[-1][1])]:
                    path.lineTo(*corner)
                canvas.drawPath(path)
        canvas.setDash()

    def _draw_mark(self, mark: Mark) -> None:
        canvas, crowded = self.canv, len(self.marks) > CROWDED
        x, low, high = self._across(mark.x), self._up(mark.y - mark.U), self._up(mark.y + mark.U)
        colour = pdf.GREY if mark.is_earlier else pdf.BLUE
        canvas.setStrokeColor(pdf.RULE if crowded else colour)
        canvas.setLineWidth(0.3 if crowded else 0.7)
        canvas.line(x, low, x, high)
        if not crowded:
            canvas.lines([(x - 2, end, x + 2, end) for end in (low, high)])
        canvas.setStrokeColor(colour)
        canvas.setFillColor(colors.white if mark.is_earlier else colour)
        if crowded:
            canvas.rect(x - 0.5, self._up(mark.y) - 0.5, 1, 1, fill=1)
        elif mark.direction:
            y, tip, path = self._up(mark.y), 2.6 if mark.direction == "up" else -2.6, canvas.beginPath()
            path.moveTo(x, y + tip)
            path.lineTo(x - 2.3, y - tip / 2)
            path.lineTo(x + 2.3, y - tip / 2)
            path.close()
            canvas.drawPath(path, fill=1)
        else:
            canvas.circle(x, self._up(mark.y), 1.9, fill=1)
