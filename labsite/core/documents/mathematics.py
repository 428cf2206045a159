"""Sets in a PDF the MathML that the pages show, so that a formula is laid out by one set of rules."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring

from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from labsite.core.documents import math_boxes as boxes
from labsite.core.documents import pdf
from labsite.core.documents.math_boxes import Box

SIZE, SMALLEST_SIZE, SCRIPT = 10.5, 6.0, 0.72
INDENT, LINE_GAP, TALLEST = 24, 5, 300
# How far a line may be shrunk to fit.
LEAST_SCALE = 0.6

_SPACES = dict.fromkeys("=<>≤≥", 0.3) | dict.fromkeys("+−", 0.22) | dict.fromkeys("·×", 0.1)


class _Line(Flowable):
    def __init__(self, box: Box, scale: float) -> None:
        super().__init__()
        self.box, self.scale = box, scale
        self.width, self.height = box.width * scale, (box.above + box.below) * scale + LINE_GAP

    def draw(self) -> None:
        self.canv.setFillColor(pdf.INK)
        self.canv.setStrokeColor(pdf.INK)
        self.canv.setLineWidth(0.55)
        self.canv.scale(self.scale, self.scale)
        _draw(self.canv, self.box, 0, self.box.below + LINE_GAP / 2)


def formula_lines(mathml: str, width: float) -> list[Flowable] | None:
    """Broken before the signs of its outermost sum or product. None if a part is too large to be read even so."""
    lines: list[list[Box]] = [[]]
    used = 0.0
    for piece in _pieces(fromstring(mathml)):
        if len(lines) + len(lines[-1]) > 2 and used + piece.width > width:  # a name does not stand alone
            lines.append([Box(INDENT)])
            used = INDENT
        lines[-1].append(piece)
        used += piece.width
    whole = [boxes.beside(line) for line in lines]
    scale = min(1, *(min(width / box.width, TALLEST / (box.above + box.below)) for box in whole))
    return [_Line(box, scale) for box in whole] if scale >= LEAST_SCALE else None


def _pieces(math: Element) -> Iterator[Box]:
    run: list[Element] = []
    for element in _unwrapped(math):
        if run and element.tag == "mo" and element.text in _SPACES and run[-1].tag != "mo":
            yield _row(run, SIZE, follows=run[0].tag == "mo")
            run = []
        run.append(element)
    yield _row(run, SIZE, follows=True)


def _unwrapped(math: Element) -> Iterator[Element]:
    """Opens the outermost sum or product, unless it is in brackets."""
    for side in math[0]:
        is_open = side.tag == "mrow" and not any(map(_is_fence, side))
        yield from side if is_open and any(each.text in ("+", "−", "·") for each in side) else [side]


def _is_fence(element: Element) -> bool:
    return element.tag == "mo" and element.text in boxes.FENCES


def _row(elements: list[Element], size: float, *, follows: bool = False) -> Box:
    """`follows` where a value stands before the row, so that a first sign is no prefix."""
    inner = {id(each): _box(each, size) for each in elements if not _is_fence(each)}
    around, row = boxes.beside(list(inner.values())), []
    for index, each in enumerate(elements):
        sign = each.text if each.tag == "mo" else None
        is_prefix = elements[index - 1].tag == "mo" and not _is_fence(elements[index - 1]) if index else not follows
        space = Box(0 if is_prefix or size < SIZE else _SPACES.get(sign or "", 0) * size)
        box = inner.get(id(each)) or boxes.fence(sign or "", around, size)
        row += [space, box, Box(0.2 * size) if sign == "," and size == SIZE else space]
    return boxes.beside(row)


def _box(element: Element, size: float) -> Box:
    small = max(size * SCRIPT, SMALLEST_SIZE)
    match element.tag:
        case "mi" | "mn" | "mo" | "mtext":
            text = element.text or ""
            is_variable = element.tag == "mi" and len(text) == 1 and element.get("mathvariant") != "normal"
            return boxes.letters(text, pdf.font_for(text, pdf.ITALIC if is_variable else pdf.SERIF), size)
        case "mspace":
            return Box(float(element.attrib["width"].removesuffix("em")) * size)
        case "mfrac":
            return boxes.fraction(_box(element[0], size), _box(element[1], size), size)
        case "msqrt":
            return boxes.root(_row(list(element), size), size)
        case "msup":
            return boxes.raised(_box(element[0], size), _box(element[1], small), size)
        case "msub":
            return boxes.lowered(_box(element[0], size), _box(element[1], small), size)
        case "mtable":
            return boxes.grid([[_box(cell, size) for cell in row] for row in element], size)
    return _row(list(element), size)


def _draw(canvas: Canvas, box: Box, x: float, y: float) -> None:
    if box.text:
        canvas.setFont(*box.text[1:])
        canvas.drawString(x, y, box.text[0])
    if box.stroke:
        start, *points = [(x + right, y + up) for right, up in box.stroke]
        path = canvas.beginPath()
        path.moveTo(*start)
        for index in range(0, len(points), 3 if box.is_curved else 1):
            if box.is_curved:
                path.curveTo(*points[index], *points[index + 1], *points[index + 2])
            else:
                path.lineTo(*points[index])
        canvas.drawPath(path)
    for right, up, part in box.parts:
        _draw(canvas, part, x + right, y + up)
