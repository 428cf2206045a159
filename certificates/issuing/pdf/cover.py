"""What opens a certificate: the lab, the title, the item and its customer, and who authorised it."""

import io
from collections.abc import Mapping
from datetime import date

import segno
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from reportlab.lib import colors
from reportlab.lib.enums import TA_CENTER, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, HRFlowable, Image, Spacer

from certificates.engine import wording
from certificates.engine.changes import SUBJECTS
from certificates.engine.snapshot import Snapshot
from certificates.issuing.pdf.typesetter import BODY, LABEL, SMALL, Typesetter, Words, grid
from labsite.core.documents import pdf
from labsite.metrology.notation import local_date

LAB = ParagraphStyle("lab", pdf.STRONG, fontSize=12.5, leading=15.5, textColor=pdf.BLUE, spaceAfter=2)
ADDRESS = ParagraphStyle("address", SMALL, textColor=pdf.GREY, spaceAfter=0)
CLAIM = ParagraphStyle("claim", ADDRESS, alignment=TA_RIGHT)
QR_SIDE = 25 * mm
PAGE_COUNT = "pagecount"


class PageCount(Flowable):
    """Refers to a form that is drawn last, when the number of pages is known."""

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        return width, 13

    def draw(self) -> None:
        self.canv.doForm(PAGE_COUNT)


class QrCode(Flowable):
    def __init__(self, url: str) -> None:
        super().__init__()
        self.url, self.width, self.height = url, QR_SIDE, QR_SIDE

    def draw(self) -> None:
        matrix = segno.make(self.url, error="m", micro=False).matrix
        module, path = QR_SIDE / len(matrix), self.canv.beginPath()
        for y, row in enumerate(matrix):
            for x, dark in enumerate(row):
                if dark:
                    path.rect(x * module, QR_SIDE - (y + 1) * module, module, module)
        self.canv.setFillColor(colors.black)
        self.canv.drawPath(path, stroke=0, fill=1, fillMode=1)


def _picture(content: bytes, width: float) -> Image:
    picture = Image(io.BytesIO(content), width, 20 * mm, kind="proportional")
    picture.wrap(width, 20 * mm)
    return picture


def letterhead(voice: Typesetter, snapshot: Snapshot, pictures: Mapping[str, bytes]) -> list[Flowable]:
    lab, claim = snapshot.lab, snapshot.accreditation
    address = "\n".join(filter(None, [_one_line(lab.address), lab.contact]))
    cells: list[object] = [[voice.text(lab.name, LAB), voice.text(address, ADDRESS)]]
    widths = [pdf.WIDTH]
    if snapshot.logo:
        logo = _picture(pictures[snapshot.logo], 42 * mm)
        cells.insert(0, logo)
        widths = [logo.drawWidth + 5 * mm, pdf.WIDTH - logo.drawWidth - 5 * mm]
    if claim:
        beside = [_picture(pictures[claim.mark], 38 * mm), Spacer(0, 2)] if claim.mark else []
        cells.append([*beside, voice.text(f"{claim.number}\n{snapshot.competence_standard}", CLAIM)])
        widths[-1:] = [widths[-1] - 42 * mm, 42 * mm]
    return [
        grid([cells], widths, ("VALIGN", (0, 0), (-1, -1), "MIDDLE"), ("ALIGN", (-1, 0), (-1, 0), "RIGHT")),
        HRFlowable("100%", 1.6, "butt", pdf.BLUE, spaceBefore=8, spaceAfter=1.4),
        HRFlowable("100%", 0.4, "butt", pdf.BLUE, spaceBefore=0, spaceAfter=0),
    ]


def number_of(snapshot: Snapshot) -> Words:
    if snapshot.number:
        return lambda language: gettext("No. %(number)s") % {"number": snapshot.number}
    return _("Draft, not issued")


def title(voice: Typesetter, snapshot: Snapshot, roomy: bool) -> list[Flowable]:
    size = 25 if roomy else 18
    main = ParagraphStyle(
        "title", pdf.TITLE, fontName=pdf.SERIF, fontSize=size, leading=1.25 * size, alignment=TA_CENTER
    )
    second = ParagraphStyle("second", main, fontSize=0.6 * size, leading=0.8 * size, textColor=pdf.GREY)
    number = ParagraphStyle("number", pdf.STRONG, fontSize=0.5 * size + 1, leading=0.7 * size, alignment=TA_CENTER)
    notice = ParagraphStyle("notice", BODY, alignment=TA_CENTER, spaceBefore=4)
    story: list[Flowable] = [Spacer(0, (13 if len(voice.languages) == 1 else 7) * mm if roomy else 3 * mm)]
    story += map(pdf.text, voice.each(_("Calibration certificate")), (main, second))
    story.append(pdf.text(voice.each(number_of(snapshot))[0], number))
    if amendment := snapshot.amendment:

        def replaces(language: str) -> str:
            named = {"number": amendment.replaces, "day": local_date(date.fromisoformat(amendment.issued_on), language)}
            return gettext("Amendment: replaces certificate %(number)s of %(day)s.") % named

        story.append(voice.text(replaces, notice))
    if snapshot.is_example:
        story.append(
            voice.text(_("Example data: not a real calibration"), ParagraphStyle("", notice, textColor=pdf.GREY))
        )
    return [*story, Spacer(0, (10 if len(voice.languages) == 1 else 6) * mm if roomy else 3 * mm)]


def particulars(voice: Typesetter, snapshot: Snapshot, roomy: bool) -> Flowable:
    item, customer = snapshot.item, snapshot.customer
    values: dict[str, Words] = {
        "item": item.description,
        "manufacturer": item.manufacturer,
        "model": item.model,
        "serial": item.serial,
        "asset": item.asset,
        "firmware": item.firmware,
        "customer": "\n".join(
            filter(None, [customer.name, customer.address if roomy else _one_line(customer.address)])
        ),
        "condition": item.condition,
        "received_on": voice.day(snapshot.received_on),
        "performed_on": voice.day(snapshot.performed_on),
        "place": snapshot.place or _("At the laboratory"),
        "methods": (lambda language: "\n".join(each.name_in(language) for each in snapshot.methods)) if roomy else "",
        "due_on": voice.day(snapshot.due_on),
    }
    style = ParagraphStyle("value", BODY, fontSize=10, leading=13) if roomy else BODY
    strong = ParagraphStyle("item", style, fontName=pdf.BOLD)
    label = ParagraphStyle("label", LABEL, leading=10.5) if len(voice.languages) > 1 else LABEL
    rows: list[list[Flowable]] = [
        [voice.text(_(SUBJECTS[name]), label), voice.text(value, strong if name == "item" else style)]
        for name, value in values.items()
        if voice.line(value)
    ]
    if roomy:
        rows.append([voice.text(_("Number of pages"), label), PageCount()])
    lines = [("LINEBELOW", (0, 0), (-1, -2), 0.25, pdf.RULE)] if roomy else []
    padding = (5.5 if len(voice.languages) == 1 else 2.2) if roomy else 0.4
    gap = ("RIGHTPADDING", (0, 0), (0, -1), 8)
    return grid(rows, [56 * mm, pdf.WIDTH - 56 * mm], gap, *lines, padding=padding, splitInRow=1)


def _one_line(address: str) -> str:
    return ", ".join(filter(None, address.splitlines()))


def authorisation(voice: Typesetter, snapshot: Snapshot) -> Flowable:
    """Who vouches for the certificate, and how to check it."""
    signed = (
        (_("Date of issue"), voice.day(snapshot.issued_on)),
        (_("Calibrated by"), snapshot.operator),
        (_("Authorised by"), snapshot.authorised_by),
    )
    url, room = snapshot.verification_url, pdf.WIDTH - QR_SIDE - 6 * mm
    people = grid(
        [
            [voice.text(label, ADDRESS) for label, _value in signed],
            [voice.text(value or "—", BODY) for _label, value in signed],
        ],
        [0.24 * room, 0.38 * room, 0.38 * room],
        ("RIGHTPADDING", (0, 0), (-1, -1), 6),
        padding=1,
        spaceAfter=6,
    )

    def statements(language: str) -> str:
        signature = wording.signature(snapshot) if snapshot.number else ""
        return " ".join(filter(None, [wording.accreditation(snapshot), wording.this_item_only(), signature]))

    left = [people, voice.text(statements, SMALL)]
    if url:
        check = voice.line(_("Check that it is valid"))
        left.append(voice.text(f"{check}: {url}", SMALL))
    return grid(
        [[left, QrCode(url) if url else ""]],
        [room, QR_SIDE + 6 * mm],
        ("LINEABOVE", (0, 0), (-1, 0), 0.8, pdf.BLUE),
        ("TOPPADDING", (0, 0), (-1, 0), 7),
        ("LEFTPADDING", (1, 0), (1, 0), 6 * mm),
        spaceBefore=8,
    )
