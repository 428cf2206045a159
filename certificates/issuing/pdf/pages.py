"""Lays a certificate out. A draft and the issued file come from this one renderer."""

import io
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from reportlab.lib.enums import TA_CENTER
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, LayoutError, PageBreak, PageTemplate, TopPadder

from certificates.engine.snapshot import Snapshot
from certificates.issuing.pdf import cover
from certificates.issuing.pdf.body import body
from certificates.issuing.pdf.typesetter import LABEL, Typesetter
from labsite.core.documents import pdf

LEFT, RIGHT, TOP, BOTTOM = pdf.MARGIN, A4[0] - pdf.MARGIN, A4[1] - 14 * mm, 19 * mm
END = ParagraphStyle("end", LABEL, fontSize=7.5, alignment=TA_CENTER, spaceBefore=7)
# A certificate with no more results than this is tried on a single page, without a cover of its own.
FEW_ROWS = 4


class _Pages:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.voice = snapshot, Typesetter(snapshot.languages)
        self.name = " · ".join(
            self.voice.each(words)[0] for words in (_("Calibration certificate"), cover.number_of(snapshot))
        )

    def _fitted(self, canvas: Canvas, words: str, room: float, size: float = 7.5) -> str:
        """Sets the font so that the words fit."""
        width = stringWidth(pdf.check_printable(words), pdf.REGULAR, size)
        canvas.setFont(pdf.REGULAR, min(size, size * room / max(width, 1)))
        return words

    def decorate(self, canvas: Canvas, document: Any) -> None:
        canvas.saveState()
        if not self.snapshot.number:
            self._mark_as_draft(canvas)
        canvas.setFillColor(pdf.GREY)
        canvas.setStrokeColor(pdf.RULE)
        canvas.setLineWidth(0.4)
        canvas.line(LEFT, BOTTOM - 3 * mm, RIGHT, BOTTOM - 3 * mm)
        canvas.drawString(LEFT, BOTTOM - 7 * mm, self._fitted(canvas, self.name, 0.6 * pdf.WIDTH))
        # The number of pages is not known yet, so the page refers to a form that is drawn last.
        canvas.doForm(f"page{document.page}")
        if document.page > 1:
            canvas.setFillColor(pdf.BLUE)
            canvas.setFont(pdf.REGULAR, 7.5)
            canvas.drawString(LEFT, TOP - 2 * mm, pdf.shortened(self.snapshot.lab.name, 0.68 * pdf.WIDTH))
            canvas.drawRightString(RIGHT, TOP - 2 * mm, self._fitted(canvas, self.snapshot.number, 0.3 * pdf.WIDTH))
            canvas.setStrokeColor(pdf.BLUE)
            canvas.line(LEFT, TOP - 4 * mm, RIGHT, TOP - 4 * mm)
        canvas.restoreState()

    def _mark_as_draft(self, canvas: Canvas) -> None:
        canvas.saveState()
        canvas.translate(A4[0] / 2, A4[1] / 2)
        canvas.rotate(52)
        canvas.setFillGray(0.92)
        canvas.drawCentredString(0, -35, self._fitted(canvas, self.voice.line(_("DRAFT")), 620, 130))
        canvas.restoreState()

    def number_pages(self, canvas: Canvas, total: int) -> None:
        patterns = self.voice.each(_("Page %(page)d of %(total)d"))
        for page in range(1, total + 1):
            canvas.beginForm(f"page{page}")
            canvas.setFillColor(pdf.GREY)
            words = " / ".join(pattern % {"page": page, "total": total} for pattern in patterns)
            canvas.drawRightString(RIGHT, BOTTOM - 7 * mm, self._fitted(canvas, words, 0.38 * pdf.WIDTH))
            canvas.endForm()
        canvas.beginForm(cover.PAGE_COUNT)
        canvas.setFillColor(pdf.INK)
        canvas.setFont(pdf.REGULAR, 10)
        canvas.drawString(0, 3, str(total))
        canvas.endForm()

    def story(self, pictures: Mapping[str, bytes], roomy: bool) -> list[Flowable]:
        voice, snapshot = self.voice, self.snapshot
        opening = [*cover.letterhead(voice, snapshot, pictures), *cover.title(voice, snapshot, roomy)]
        opening.append(cover.particulars(voice, snapshot, roomy))
        authorisation, content = cover.authorisation(voice, snapshot), body(voice, snapshot)
        end = voice.text(lambda language: "— " + gettext("End of the certificate") + " —", END)
        if roomy:
            return [*opening, TopPadder(authorisation), PageBreak(), *content, end]
        return [*opening, *content, authorisation, end]

    def lay_out(self, story: list[Flowable]) -> tuple[bytes, int]:
        def template(name: str, top: float, **options: Any) -> PageTemplate:
            frame = Frame(LEFT, BOTTOM, pdf.WIDTH, top - BOTTOM, 0, 0, 0, 0)
            return PageTemplate(name, [frame], onPage=self.decorate, **options)

        content = io.BytesIO()
        document: Any = BaseDocTemplate(
            content,
            pagesize=A4,
            pageTemplates=[template("first", TOP, autoNextPageTemplate="later"), template("later", TOP - 9 * mm)],
            title=self.name,
            author=self.snapshot.lab.name,
            subject=self.snapshot.item.description,
            creator="Calchain",
            lang=self.voice.language,
            initialFontName=pdf.REGULAR,
        )
        document._doSave = False
        try:
            document.build(story)
        except LayoutError:
            raise ValidationError(gettext("A name or address is too long for the page. Please shorten it.")) from None
        self.number_pages(document.canv, document.page)
        document.canv.save()
        return content.getvalue(), document.page


def render_certificate(snapshot: Snapshot, pictures: Mapping[str, bytes]) -> bytes:
    """`pictures` holds the logo and the mark by their SHA-256."""
    pages = _Pages(snapshot)
    if len(snapshot.rows) <= FEW_ROWS:
        content, count = pages.lay_out(pages.story(pictures, roomy=False))
        if count == 1:
            return content
    return pages.lay_out(pages.story(pictures, roomy=True))[0]
