"""A provider's file becomes a draft outside calibration."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from openpyxl import Workbook

from certificates.dcc.importer import CertificateImporter
from certificates.issuing.files import final_files, rendered_pdf, written_dcc
from certificates.issuing.keys import signing_key
from instruments.calibrations.services import complete_calibration, save_calibration
from instruments.models import Calibration
from labsite.core.files.storage import read_file
from labsite.core.imports.importer import Source
from labsite.core.imports.services import read_import, run_import
from labsite.example import building
from tests.certificates.samples import snapshot


@pytest.fixture
def standard(cast):
    return building.instrument(cast, "S-1", "Reference caliper", serial="SN7", level="working")


def read(content, mapping=None, **options):
    preview = read_import(CertificateImporter(Source(content, mapping=mapping or {}), options))
    rows = [(r.nominal, r.unit, r.states, r.value, r.U, r.result_unit, r.k) for r in preview.items.values()]
    return [str(problem) for problem in preview.problems] or rows


def test_a_pdf_with_a_dcc_becomes_the_standards_calibration_with_no_retyping(engineer, standard):
    given = snapshot(rows=3)
    pdf = final_files(given, signing_key("Example")).pdf
    assert run_import(engineer, CertificateImporter(Source(pdf, "theirs.pdf"))).is_ready
    draft = standard.calibrations.get()
    assert (draft.status, draft.certificate_number, draft.provider) == ("draft", given.number, given.lab.name)
    assert (str(draft.performed_on), read_file(draft.file_id)) == (given.performed_on, pdf)
    draft.route = Calibration.Route.NATIONAL_INSTITUTE
    results = complete_calibration(engineer, save_calibration(engineer, draft)).results.all()
    assert [(each.reported_value, each.reported_U) for each in results] == [(row.value, row.U) for row in given.rows]
    assert len(run_import(engineer, CertificateImporter(Source(written_dcc(given)))).skipped) == 3
    assert standard.calibrations.count() == 1


def test_a_pdf_without_a_dcc_is_refused_with_its_cause():
    assert "carries no digital certificate" in read(rendered_pdf(snapshot()))[0]
    assert "damaged" in read(b"%PDF-1.7 and no more")[0]


@pytest.mark.parametrize(
    ("text", "options", "row"),
    [
        ("Nominal (mm),Error (µm),U (nm),k\n1.50,-0.10,30,2", {}, ("1.50", "mm", "error", "-0.10", "0.030", "µm", "2")),
        (
            "Номінал, мм;Поправка, мкм;U (k=2)\n1,5;0,10;0,03",
            {},
            ("1.5", "мм", "correction", "0.10", "0.03", "мкм", "2"),
        ),
        (
            "Point;Value;U (mg, k = 2,1);Unit\n10;10,0002;0,05;g",
            {},
            ("10", "g", "value", "10.0002", "0.00005", "g", "2.1"),
        ),
        (
            "Reference (K),Reading (°C),u (mK)\n373.15,100.02,5",
            {},
            ("373.15", "K", "error", "0.02", "0.005", "°C", "1"),
        ),
        ("Nominal,Error,U,k\nV,mV,µV,\n10,1,20,2", {}, ("10", "V", "error", "1", "0.020", "mV", "2")),
        ("Nominal,Error,U\n10,1,2", {"unit": "V", "result_unit": "mV"}, ("10", "V", "error", "1", "2", "mV", "")),
        ("Nominal (V),Error (µV/V),U\n10,-3,2", {"k": "2"}, ("10", "V", "error", "-0.00003", "0.00002", "V", "2")),
        ("Nominal (kN),Error (%),U\n50,1,0.2", {"relative": True}, ("50", "kN", "error", "0.5", "0.1", "kN", "")),
        (
            "Nominal (mm),Deviation (µm),U\n5,1,2",
            {"deviation_of": "measure"},
            ("5", "mm", "correction", "1", "2", "µm", ""),
        ),
    ],
)
def test_a_table_is_read_with_its_units(text, options, row):
    assert read(text, **options) == [row]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Nominal (mm),Deviation (µm),U\n5,1,2", "Row 2, Deviation (µm): The sign of a deviation"),
        ("Nominal (kN),Error (%),U\n50,1,0.2", "a fraction, but of what"),
        ("Nominal,Error,U\n10,1,2", "Row 2, Nominal: The unit is missing"),
        ("Nominal (mm),Error (µm),U (kg)\n10,1,2", "cannot be converted"),
        ("Nominal (mm),Error (µm),U\n10,1,-2", "negative"),
        ("Nominal (mm),Error (µm),U\n10,1,", "No uncertainty"),
        ("Nominal (mm),Value (mm),U\n,1,2", "Row 2, Nominal (mm): The cell is empty"),
        ("Nominal (mm),Error (µm),u,k\n10,1,2,2", "has no k"),
        ("A,B,C\n1,2,3", "Its headers are: A, B, C"),
    ],
)
def test_a_doubtful_table_is_refused(text, cause):
    assert cause in read(text)[0]


def test_columns_can_be_picked_in_a_workbook():
    workbook, content = Workbook(), io.BytesIO()
    for row in (["L (mm)", "dL (µm)", "MU (µm)"], [1.5, 0.02, 0.03]):
        workbook.active.append(row)
    workbook.save(content)
    picked = {"nominal": "1", "correction": "2", "U": "3"}
    assert read(content.getvalue(), picked, k="2") == [("1.5", "mm", "correction", "0.02", "0.03", "µm", "2")]


def test_the_page_imports_what_it_previewed(pages, engineer, standard):
    browser = pages(engineer)
    page = browser.post("/imports/certificate/", {"file": SimpleUploadedFile("a.xml", written_dcc(snapshot(rows=2)))})
    assert "S-1 Reference caliper" in page.text and "Which column is which" in page.text
    done = browser.post("/imports/certificate/", page.context["form"].kept | {"import": page.context["seen"]})
    assert done.url == standard.calibrations.get().get_absolute_url()


def test_the_command_needs_a_standard_and_a_date_only_to_import(standard, tmp_path):
    (file := tmp_path / "table.csv").write_text("Nominal (mm),Error (um),U,k\n10,1,2,2\n")

    def run(*flags):
        call_command("import_certificate", file, *flags, stdout=io.StringIO())

    run("--dry-run")
    for flags, cause in (((), "asset number"), (("--standard=s-1",), "date of calibration")):
        with pytest.raises(CommandError, match=cause):
            run(*flags)
    run("--standard=s-1", "--date=2025-01-31")
    assert standard.calibrations.get().points.get().uncertainty == "2"


@pytest.mark.parametrize("U", ["0.01 % + 0.2 g", "0.01%+0.2g", "Q[0.24 g; 0.016 %]", "(0.2 + x/10000) g"])
def test_a_formula_for_U_is_worked_out_at_each_row(standard, U):
    assert read(f"Nominal (g),Error (g),U (g),k\n2000,0.1,{U},2".encode())[0][4] == "0.4"


def test_a_doubtful_number_in_a_formula_is_asked_about(standard):
    assert "1000" in read(b"Nominal (g);Error (g);U;k\n2000;0.1;0.01 % + 1,000 mg;2")[0]
