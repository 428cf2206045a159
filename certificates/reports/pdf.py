"""A report on paper."""

from typing import Any

from django.utils.translation import gettext as _
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import CondPageBreak

from budgets.templatetags.local import local
from certificates.reports import wording
from certificates.reports.chains import Data
from certificates.reports.printing import CAPTION, GREEN, RED, captioned_table, paragraph, printable
from certificates.reports.room import room_table
from instruments.engine.links import ELEMENTS
from labsite.core.documents import pdf
from labsite.core.jobs.kinds import ReportProgress
from labsite.metrology.figures import figure, written

# Of one standard's uses and check readings. The spreadsheet has them all.
MOST_ROWS = 40
FAULT = ParagraphStyle("fault", pdf.PARAGRAPH, textColor=RED)
# Kept with what follows by a conditional break, since keepWithNext would move a long table whole.
CHAPTER = ParagraphStyle("chapter", pdf.HEADING, fontSize=12, leading=15, spaceBefore=18, keepWithNext=0)


def _lines(*parts: object) -> str:
    return "\n".join(str(part) for part in parts if part)


def _uncertainty(link: Data) -> str:
    if link["U"] is None:
        return "—"
    return figure(link["U"], link["unit"], 3) + ("\nk = " + written(f"{link['k']:.3g}") if link["k"] else "")


def _share(share: float | None) -> str:
    return "—" if share is None else written("< 0.1" if 0 < share < 0.001 else f"{100 * share:.1f}", "%")


def _documents(link: Data) -> str:
    return _lines(wording.reference(link["calibration"]), link["certificate"], wording.retraction(link))


def _use(link: Data) -> str:
    return _lines(link["used_on"], wording.reference(link["used_by"]))


def _chain(caption: str, links: list[Data]) -> list[Any]:
    columns = {_("Step"): 3.6, _("Instrument"): 14.5, _("Calibration, certificate"): 12, _("Date, due"): 6.5}
    columns |= {_("Calibrated by"): 15, _("Used on, for"): 7.4, _("Largest U"): 7, _("Share of u²"): 6, _("Link"): 7}
    rows = [
        [
            link["depth"],
            _lines(wording.named(link["instrument"]), link["instrument"]["serial"]),
            _documents(link),
            _lines(link["date"], link["due_on"]),
            _lines(link["lab"], wording.route(link)),
            _use(link) if link["used_by"] else "",
            *(_uncertainty(link), _share(link["share"]), wording.verdict(link["holds"])),
        ]
        for link in links
    ]
    return captioned_table(caption, columns, rows, (6, 7))


def _doubts(report: Data) -> list[Any]:
    rows = [
        [
            each["on"],
            wording.doubt_state(each),
            each["text"],
            _lines(wording.reached(each, 12), wording.settlement(each)),
        ]
        for each in report.get("doubts", ())
    ]
    last = _("Calibrations, decision") if report["subject"] == "period" else _("Decision")
    return captioned_table(_("Doubts"), {_("Date"): 2, _("Status"): 2.6, _("What happened"): 12, last: 6}, rows)


def _one_chain(report: Data) -> list[Any]:
    story = _chain(_("The chain, from the item up to its ends"), report["links"])
    if result := report["result"]:
        note = _(
            "A share is the part of the variance that arose at that link, for the result at %(point)s (U = %(U)s)."
        )
        shown = {"point": local(result["point"]), "U": written(result["reported_U"], result["unit"])}
        story.append(paragraph(note % shown, pdf.NOTE))
    rows = [
        [
            _lines(link["instrument"]["asset"], wording.reference(link["calibration"]), link["used_on"]),
            *(f"{wording.mark(each['holds'])} {each['reason']}" for each in link["findings"]),
        ]
        for link in report["links"]
    ]
    columns = {_("Link"): 0.55} | {_(label): 1 for label in ELEMENTS.values()}
    return story + captioned_table(_("Each link, on the day it was used"), columns, rows)


def _capped(caption: str, columns: dict[str, float], rows: list[list[object]], notable: list[bool]) -> list[Any]:
    if len(rows) <= MOST_ROWS:
        return captioned_table(caption, columns, rows)
    kept = [row for row, keep in zip(rows, notable, strict=True) if keep]
    note = _("%(caption)s: %(count)d in all, of which %(kept)d with a finding. The spreadsheet lists every one.")
    words = note % {"caption": caption, "count": len(rows), "kept": len(kept)}
    return captioned_table(words, columns, kept) or [paragraph(words, CAPTION)]


def _standard(standard: Data) -> list[Any]:
    story = [CondPageBreak(130), paragraph(wording.named(standard["instrument"]), CHAPTER)]
    rows: list[list[object]] = [
        [
            *(each["from"], each["until"], each["days"], each["uses"], wording.fitness(each)),
            *(wording.reference(each["calibration"]), each["reason"]),
        ]
        for each in standard["validity"]
    ]
    columns = {_("From"): 2, _("Until"): 2, _("Days"): 1.2, _("Uses"): 2, _("Status"): 3.5, _("Calibration"): 2.2}
    story += captioned_table(_("Validity"), columns | {_("Reason"): 9}, rows, (2, 3))
    for each in standard["calibrations"]:
        caption = _("Calibration of %(day)s, and its chain") % {"day": each["date"]}
        as_found = wording.found(each) and ". " + _("As found") + f": {wording.found(each)}"
        story += _chain(caption + as_found, each["links"])
    rows = [[e["date"], e["asset"], wording.event_kind(e), e["note"], e["by"]] for e in standard["events"]]
    columns = {_("Date"): 2, _("Asset number"): 3, _("Event"): 3, _("What happened"): 10, _("Recorded by"): 4}
    story += captioned_table(_("Events"), columns, rows)
    rows = [
        [e["approved_on"], e["until"], wording.reference(e["calibration"]), e["reason"], e["by"]]
        for e in standard["extensions"]
    ]
    columns = {_("Approved on"): 2.5, _("Until"): 2.5, _("Calibration"): 3, _("Reason"): 10, _("Approved by"): 4}
    story += captioned_table(_("Extensions"), columns, rows)
    rows = [
        [e["date"], e["check"], local(f"{e['value']} {e['unit']}"), wording.check_remark(e)] for e in standard["checks"]
    ]
    columns = {_("Date"): 2, _("Check"): 7, _("Reading"): 3, _("Remarks"): 10}
    story += _capped(_("Intermediate checks"), columns, rows, [bool(row[-1]) for row in rows])
    uses = standard["uses"]
    rows = [
        [e["date"], wording.reference(e["calibration"]), e["item"], e["customer"], wording.use_verdict(e)] for e in uses
    ]
    columns = {_("Date"): 2, _("Used for"): 3, _("Item"): 4, _("Customer"): 8, _("Chain"): 5}
    return story + _capped(_("Uses"), columns, rows, [each["in_force"] and not each["holds"] for each in uses])


def _period(report: Data, report_progress: ReportProgress) -> list[Any]:
    rows: list[list[object]] = [
        [wording.named(link["instrument"]), _documents(link), _use(link), f"✕ {wording.faults(link)}"]
        for link in report["broken_links"]
    ]
    columns: dict[str, float] = {_("Instrument"): 5, _("Calibration, certificate"): 4, _("Used on, for"): 2.2}
    story = captioned_table(_("Broken links"), columns | {_("What fails"): 11}, rows)
    rows = [
        [
            *(wording.named(each["instrument"]), each["instrument"]["serial"], wording.level(each["instrument"])),
            *(len(each["calibrations"]), len(each["uses"]), each["gap_days"], wording.fitness(each["validity"][-1])),
        ]
        for each in report["standards"]
    ]
    columns = {_("Instrument"): 9, _("Serial number"): 3, _("Use as a standard"): 4, _("Calibrations"): 2.7}
    columns |= {_("Uses"): 2.4, _("Days in gaps"): 2.6, _("At the period's end"): 4}
    story += captioned_table(_("Standards"), columns, rows, (3, 4, 5))
    for done, standard in enumerate(report["standards"]):
        report_progress(done / len(report["standards"]))
        story += _standard(standard)
    return story


def report_pdf(report: Data, report_progress: ReportProgress = lambda fraction: None) -> bytes:
    tone = ParagraphStyle("conclusion", CHAPTER, spaceBefore=4, textColor=GREEN if report["traceable"] else RED)
    facts = [(label, printable(value)) for label, value in wording.particulars(report)]
    # The story is told twice, the first time to count its pages.
    starts = iter((0.0, 0.5))

    def story() -> list[Any]:
        start = next(starts, 0.5)
        head = [paragraph(_("Traceability report"), pdf.TITLE), pdf.facts(facts, pdf.WIDE_WIDTH)]
        head += [
            paragraph(wording.conclusion(report), tone),
            *(paragraph(each, FAULT) for each in report.get("faults", ())),
        ]
        is_period = report["subject"] == "period"
        body = _period(report, lambda done: report_progress(start + done / 2)) if is_period else _one_chain(report)
        room = captioned_table(_("The room's conditions"), *room_table(report.get("conditions", ()), 12))
        room = room and [CondPageBreak(150), *room]
        return [*head, *_doubts(report), *body, *room, paragraph(_("End of the report"), pdf.CENTRED)]

    return pdf.render(story, title=printable(report["title"]), lab=printable(report["lab"]), wide=True)
