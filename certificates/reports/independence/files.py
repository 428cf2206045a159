"""The independence report on paper and as a spreadsheet."""

from typing import Any

from django.utils.translation import gettext as _

from certificates.reports.chains import Data
from certificates.reports.printing import captioned_table, paragraph, printable
from labsite.core.documents import pdf
from labsite.core.documents.sheets import to_csv, to_xlsx
from labsite.core.files.storage import CSV, PDF, XLSX
from labsite.core.jobs.kinds import JobFile

# Of one section. The spreadsheet has them all.
MOST_PRINTED = 200
CELLS = ("on", "record", "text", "by", "reason")


def _columns() -> dict[str, float]:
    return {_("Entered on"): 2.2, _("Record"): 5, _("Finding"): 10, _("Who"): 3.5, _("Reason"): 4}


def _particulars(report: Data) -> list[tuple[str, object]]:
    about = _("The whole lab") if report["whole_lab"] else _("The records of this bundle")
    made = f"{report['made_at']:%Y-%m-%d %H:%M}, {report['made_by']}"
    pairs = [(_("Subject"), about), (_("From"), report["start"]), (_("Until"), report["end"]), (_("Report made"), made)]
    return [(label, value) for label, value in pairs if value]


def _count(section: Data) -> str:
    return f"{'> ' if section['is_cut'] else ''}{len(section['findings'])}"


def _rows(report: Data) -> list[list[object]]:
    rows: list[list[object]] = [[_("Section"), *_columns()]]
    for section in report["sections"]:
        rows += [[section["title"], *(each[cell] for cell in CELLS)] for each in section["findings"]]
        if section["is_cut"]:
            rows.append([section["title"], None, None, _("There are more. Choose a shorter period.")])
    return rows


def _workbook(report: Data) -> bytes:
    cover = [(_("Report"), report["title"]), (_("Lab"), report["lab"]), *_particulars(report)]
    cover += [(each["title"], _count(each)) for each in report["sections"]]
    return to_xlsx({_("Report"): cover, _("Findings"): _rows(report)})


def _pdf(report: Data) -> bytes:
    def story() -> list[Any]:
        facts = [(label, printable(value)) for label, value in _particulars(report)]
        told = [paragraph(report["title"], pdf.TITLE), pdf.facts(facts, pdf.WIDE_WIDTH)]
        summary = [[each["title"], each["explanation"], _count(each)] for each in report["sections"]]
        told += captioned_table(
            _("Overview"), {_("Section"): 7, _("What is listed"): 15, _("Findings"): 2}, summary, (2,)
        )
        for section in report["sections"]:
            rows = [[each[cell] for cell in CELLS] for each in section["findings"]]
            told += captioned_table(section["title"], _columns(), rows[:MOST_PRINTED])
            if len(rows) > MOST_PRINTED:
                told.append(
                    paragraph(_("There are more. Export the spreadsheet, or choose a shorter period."), pdf.NOTE)
                )
        return [*told, paragraph(_("End of the report"), pdf.CENTRED)]

    return pdf.render(story, title=report["title"], lab=printable(report["lab"]), wide=True)


def independence_file(report: Data, kind: str) -> JobFile:
    """`kind` is pdf, xlsx or csv."""
    name = f"independence-{report['made_at']:%Y-%m-%d}.{kind}"
    if kind == "pdf":
        return JobFile(_pdf(report), name, PDF)
    return JobFile(_workbook(report), name, XLSX) if kind == "xlsx" else JobFile(to_csv(_rows(report)), name, CSV)
