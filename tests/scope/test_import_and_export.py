import csv
import io
import json
from datetime import date
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from openpyxl import Workbook, load_workbook
from pypdf import PdfReader

from budgets.scope import services
from budgets.scope.models import Scope, ScopeLine
from certificates.scope.importing import ScopeImporter
from labsite.core.imports.importer import Source
from labsite.core.imports.services import read_import, run_import
from tests.scope.scopes import HIGH, LOW, START, scope_of
from tests.scope.test_reading import OTHER_SPELLINGS, PUBLISHED, rows

SAMPLE = Path(__file__).with_name("scope.csv")
HEAD = "Measurand\tItem\tMethod\tRange\tCMC\n"


def imported(manager, content, answers=None, **options):
    return run_import(manager, ScopeImporter(Source(content, "scope", answers or {}), options))


def read(content, **answers):
    return read_import(ScopeImporter(Source(content, "scope", answers)))


def ends(content, **answers):
    preview = read(content, **answers)
    assert preview.is_ready, (preview.problems, preview.questions)
    return [end for values in preview.values.values() for end in values["ends"]]


def workbook(table):
    book, content = Workbook(), io.BytesIO()
    for row in table:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def test_a_dry_run_prints_each_cmc_at_both_ends_and_changes_nothing(db):
    out = io.StringIO()
    call_command("import_scope", SAMPLE, "--dry-run", "--json", stdout=out)
    found = json.loads(out.getvalue())["rows"]
    assert [(row["cmc_at_low"], row["cmc_at_high"], row["cmc_unit"]) for row in found] == [
        (1.4, 10.4, "µV"),
        (14, 104, "µV"),
        (5.8, pytest.approx(17.48971), "µm"),
        (0.1, 1.45, "Pa"),
        (0.16, 0.16, "mg"),
    ]
    assert found[0]["cmc"] == "5.0 μV/V + 0.40 µV"
    assert found[0]["ends"] == ["1.4 µV at 0.2 V", "10.4 µV at 2 V"]
    assert not Scope.objects.exists()


def test_the_command_fills_a_draft_once_and_keeps_the_text(cast):
    for _twice in range(2):
        call_command("import_scope", SAMPLE, stdout=io.StringIO())
    assert Scope.objects.get().is_draft
    assert [(line.range, line.cmc) for line in ScopeLine.objects.all()] == [
        (row["Range"], row["CMC"]) for row in csv.DictReader(SAMPLE.read_text().splitlines())
    ]
    assert ScopeLine.objects.last().original["CMC"] == "0.16 mg"


def test_one_doubtful_row_stops_the_whole_import(cast, tmp_path):
    (tmp_path / "scope.tsv").write_text(
        HEAD + "Mass\tWeights\tP-20\t1 kg\t0.16 mg\nMass\tWeights\tP-20\t2 kg\t< 1 mg\n"
    )
    with pytest.raises(CommandError, match=r"Row 3, CMC: .*less than"):
        call_command("import_scope", tmp_path / "scope.tsv")
    assert not Scope.objects.exists()


def test_every_spelling_goes_in_and_comes_back_from_both_sheets(manager, api):
    spellings = dict.fromkeys(row[:2] for row in rows(PUBLISHED) + rows(OTHER_SPELLINGS))
    table = [[f"Quantity {index}", "", "P-1", *texts] for index, texts in enumerate(spellings)]
    assert imported(manager, workbook([HEAD.split(), *table])).is_ready
    scope = Scope.objects.get()
    assert scope.lines.count() == len(spellings)
    for kind in ("csv", "xlsx"):
        again = imported(manager, api(manager).get(f"/api/v1/scopes/{scope.pk}/{kind}/").content)
        assert (again.problems, again.questions, again.new_items()) == ([], [], [])
        assert len(again.skipped) == len(spellings)
    assert api(manager).get(f"/api/v1/scopes/{scope.pk}/pdf/").status_code == 200


def test_a_changed_cmc_keeps_its_line_and_replacing_removes_the_rest(manager):
    approved = scope_of(manager, LOW, HIGH)
    sheet = HEAD + "DC voltage\t\tP-12\t(2000 to 20000) mV\t20 µV\n"
    assert "1 line of the scope changes." in imported(manager, sheet).notes
    draft = services.current_draft()
    assert [line.cmc for line in draft.lines.all()] == [LOW["cmc"], "20 µV"]
    assert imported(manager, sheet, replace=True).is_ready
    assert draft.lines.get().capability_id == approved.lines.last().capability_id
    assert approved.lines.count() == 2


def test_headings_merged_cells_stacked_ranges_and_footnotes_are_understood(manager):
    sheet = [
        ["Schedule of accreditation"],
        ["Parameter/Equipment", "Range", "CMC (±)", "Method", "Location"],
        ["DIMENSIONAL"],
        ["Gauge blocks", "0.5 mm to 100 mm", "(0.05 + 0.5L) µm", "P-02", "Lab and on site"],
        [None, ">100 mm to 1 m", "(0.1 + 0.5L) µm"],
        ["ELECTRICAL"],
        ["DC voltage"],
        [None, "0 V to 1 V\n>1 V to 10 V", "2 µV\n5 ppm", "P-12"],
        ["Note 1: L is the nominal length in metres."],
    ]
    assert ends(workbook(sheet))[:4] == [
        "0.05025 µm at 0.5 mm",
        "0.1 µm at 100 mm",
        "0.15 µm at 0.1 m",
        "0.6 µm at 1 m",
    ]
    imported(manager, workbook(sheet))
    assert [(line.field, line.measurand, line.method, line.site, line.cmc) for line in ScopeLine.objects.all()] == [
        ("DIMENSIONAL", "Gauge blocks", "P-02", "both", "(0.05 + 0.5L) µm"),
        ("DIMENSIONAL", "Gauge blocks", "P-02", "both", "(0.1 + 0.5L) µm"),
        ("ELECTRICAL", "DC voltage", "P-12", "lab", "2 µV"),
        ("ELECTRICAL", "DC voltage", "P-12", "lab", "5 ppm"),
    ]


def test_a_merged_remark_gives_the_symbol_its_unit_in_the_rows_below():
    sheet = "Measurand;Range;CMC;Remarks\nLength;0 to 100 mm;(1 + 2L) µm;L in m\n;>100 to 500 mm;(2 + 2L) µm;\n"
    assert ends(sheet)[-1] == "3 µm at 500 mm"


def test_a_row_that_is_left_out_still_names_the_rows_below():
    sheet = "Measurand;Range;CMC\nLength;1 m;1 µm\nMass;on request;see note\n;1 kg;1 mg\n"
    preview = read_import(ScopeImporter(Source(sheet, leave_out="3")))
    assert preview.is_ready
    assert [values["measurand"] for values in preview.values.values()] == ["Length", "Mass"]


def test_columns_headed_by_a_parameter_are_a_matrix():
    sheet = (
        "Measurand;Range;40 Hz to 1 kHz;>1 kHz to 20 kHz\nAC voltage;1 V to 10 V;0.01 %;2 mV\n;>10 V to 100 V;9 mV;–\n"
    )
    assert ends(sheet) == [
        "0.1 mV at 1 V, 0.04 kHz to 1 kHz",
        "1 mV at 10 V, 0.04 kHz to 1 kHz",
        "2 mV at 1 V, >1 kHz to 20 kHz",
        "2 mV at 10 V, >1 kHz to 20 kHz",
        "9 mV at 10 V, 0.04 kHz to 1 kHz",
        "9 mV at 100 V, 0.04 kHz to 1 kHz",
    ]


@pytest.mark.parametrize(
    ("sheet", "encoding"),
    [
        ("Величина;Об’єкт калібрування;Діапазон вимірювань;Розширена невизначеність\n"
         "Довжина;Штангенциркулі;від 0 мм до 150 мм;0,01 мм", "cp1251"),
        ("Измеряемая величина;Диапазон, мм;Расширенная неопределённость, мм\nДлина;0 – 150;0,01", "utf-16"),
        ("Messgröße;Messbereich;Erweiterte Messunsicherheit\nLänge;0 mm bis 150 mm;0,01 mm", "cp1252"),
        ("Quantity,Min,Max,Unit,CMC [mm]\nLength,0,150,mm,0.01", "utf-8-sig"),
    ],
)  # fmt: skip
def test_headers_in_any_language_may_carry_the_unit(sheet, encoding):
    (values,) = read(sheet.encode(encoding)).values.values()
    assert (values["low"], values["high"], values["cmc_at_high"]) == (0, 150, 0.01)
    assert {values["unit"], values["cmc_unit"]} <= {"mm", "мм"}


def test_a_doubtful_number_is_settled_by_the_table_or_asked_about():
    sheet = HEAD + "Voltage\t\tP-12\t1 V to 1,200 V\t5 mV\n"
    assert [question.key for question in read(sheet).questions] == ["decimal"]
    assert ends(sheet, decimal="point")[1] == "5 mV at 1200 V"
    assert ends(sheet, decimal="comma")[1] == "5 mV at 1.2 V"
    assert ends(sheet + "Mass\t\tP-20\t1 kg\t0.16 mg")[1] == "5 mV at 1200 V"
    assert ends(sheet + "Mass\t\tP-20\t1 kg\t0,16 mg")[1] == "5 mV at 1.2 V"


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("Measurand;CMC\nMass;1 mg", "Which column holds: range"),
        ("Measurand;Range;CMC (k = 1)\nMass;1 kg;1 mg", "coverage factor"),
        ("Measurand;Range;CMC\nMass;1 kg;1 mg\nMass;1 kg;2 mg", "Which holds"),
        ("Measurand;Range;CMC\n;1 kg;1 mg", "blank"),
        ("Measurand;Range;CMC\nMass;1 kg;", "blank"),
        ("Measurand;Range;CMC;Site\nMass;1 kg;1 mg;B", "at the lab, on site or both"),
        ("Measurand,Range,CMC\nMass,1 kg,0,16 mg\nMass,2 kg,1 mg", "more cells"),
    ],
)
def test_a_table_that_is_unclear_is_refused_with_the_cause(sheet, cause):
    assert cause in " ".join(map(str, read(sheet).problems))


@pytest.fixture
def exported(manager, auditor, api):
    matrix = (
        "1 V to 10 V, 50 Hz: 1 mV\n1 V to 10 V, 1 kHz: 2 mV\n>10 V to 20 V, 50 Hz: 3 mV\n>10 V to 20 V, 1 kHz: 4 mV"
    )
    scope = scope_of(
        manager,
        HIGH | {"cmc": "5 ppm + 4 µV", "item": "=1+1"},
        {"measurand": "Length", "item": "<b>Штангенциркулі</b>", "range": "Up to 4 in", "cmc": "Q[58, 0.25L] µin"},
        LOW,
        {"measurand": "AC voltage", "range": "1 V to 20 V", "cmc": matrix},
    )
    services.suspend_line(manager, scope.lines.get(**LOW).capability, date(2021, 5, 4), "Repair")
    return lambda kind: api(auditor).get(f"/api/v1/scopes/{scope.pk}/{kind}/").content


def test_the_pdf_groups_by_field_and_explains_its_symbols(exported):
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(exported("pdf"))).pages).split())
    order = ["EX-0001", f"From {START}", "Electrical", "5 µV/V + 4 µV", "Suspended since 2021-05-04", "3 mV 4 mV"]
    order += ["Dimensional", "<b>Штангенциркулі</b>", "L: the measured value [in]", "√(a² + b²)", "End of the scope"]
    assert [text.index(words) for words in order] == sorted(text.index(words) for words in order)
    assert "ppm" not in text


def test_in_the_sheets_a_formula_stays_text(exported):
    cells = [cell for row in load_workbook(io.BytesIO(exported("xlsx"))).active.iter_rows() for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]
    first = next(csv.DictReader(io.StringIO(exported("csv").decode("utf-8-sig"))))
    assert (first["Field"], first["Item"], first["CMC"]) == ("Electrical", "'=1+1", "5 µV/V + 4 µV")
