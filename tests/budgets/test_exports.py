import io
from math import inf

import formulas
import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from budgets.engine.calculation import calculate
from budgets.engine.document.reading import read_document
from budgets.exports.files import export_revision
from budgets.revisions.comparing import Difference, differences
from budgets.revisions.services import approve_revision, create_budget, submit_revision
from tests.budgets.documents import EVERY_KEY, GROUPS_AND_ELLIPSE, JOINT_ESTIMATE, caliper, template, valid_documents

DOCUMENTS = valid_documents()
TOTALS = {
    "u": "Combined standard uncertainty u",
    "dof": "Effective degrees of freedom",
    "k": "Coverage factor k",
    "U": "Expanded uncertainty U",
}


def exported(user, document, kind):
    return export_revision(create_budget(user, document), kind).content


def recalculated(book, folder):
    """By an evaluator of its own. Saving through openpyxl first drops the values that the file carried."""
    book.save(folder / "book.xlsx")
    solution = formulas.ExcelModel().loads(str(folder / "book.xlsx")).finish().calculate()
    cells = {key.upper(): found for key, found in solution.items() if isinstance(key, str)}
    return lambda sheet, place: cells[f"'[book.xlsx]{sheet.title}'!{place}".upper()].value[0, 0]


def totals(sheet, value_at):
    rows = {cell.value: cell.row for cell in sheet["A"]}
    return {key: finite_or_not(value_at(sheet, f"D{rows[label]}")) for key, label in TOTALS.items()}


def finite_or_not(value):
    return inf if value in ("∞", None) else value


def close_to(figures):
    return pytest.approx({key: finite_or_not(value) for key, value in figures.items()}, rel=1e-8, abs=0)


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_workbooks_formulas_give_the_engines_figures_and_the_values_it_carries(engineer, tmp_path, name):
    content = exported(engineer, DOCUMENTS[name], "xlsx")
    book, carried = (load_workbook(io.BytesIO(content), data_only=flag) for flag in (False, True))
    value_at = recalculated(book, tmp_path)
    for sheet, found in zip(book, calculate(DOCUMENTS[name], monte_carlo=False)["results"].values(), strict=True):
        assert totals(sheet, value_at) == close_to(found["first_order"])
        places = [cell.coordinate for row in sheet for cell in row if cell.data_type == "f"]
        live = {place: finite_or_not(value_at(sheet, place)) for place in places}
        assert live == close_to({place: carried[sheet.title][place].value for place in places})


def test_a_size_changed_in_the_workbook_has_the_effect_it_has_in_the_engine(engineer, tmp_path):
    document = read_document(EVERY_KEY)
    book = load_workbook(io.BytesIO(exported(engineer, document, "xlsx")))
    sheet = book.worksheets[0]
    row = next(cell.row for cell in sheet["D"] if cell.value == "u = -1.0 µm")
    sheet[f"F{row}"] = 0.009
    document["inputs"]["a"]["uncertainty"][1]["standard"] = "9 µm"
    expected = calculate(document, monte_carlo=False)["results"]["items"]["first_order"]
    assert totals(sheet, recalculated(book, tmp_path)) == close_to(expected)
    assert [cell.data_type for cell in sheet["C"] if cell.value == "=SUM(A1)"] == ["s"]


@pytest.mark.parametrize("name", DOCUMENTS)
def test_yaml_reads_back_as_the_same_document(engineer, name):
    assert repr(read_document(exported(engineer, DOCUMENTS[name], "yaml"))) == repr(DOCUMENTS[name])


def text_of(content):
    return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)


def test_the_pdf_has_the_table_and_says_whether_it_is_approved(engineer, manager):
    revision = submit_revision(engineer, create_budget(engineer, caliper(title="<b>Штангенциркуль</b>")))
    assert "NOT APPROVED" in text_of(export_revision(revision, "pdf").content)
    text = text_of(export_revision(approve_revision(manager, revision), "pdf").content)
    assert "NOT APPROVED" not in text
    for words in ("<b>Штангенциркуль</b>", "(0.0 ± 9.7) µm", "Beam flexure", "64.8 %", "843.75", "Example Manager"):
        assert words in text


def test_the_pdf_has_the_monte_carlo_verdict(engineer):
    revision = submit_revision(engineer, create_budget(engineer, template("multimeter")))
    assert "First order is not validated" in text_of(export_revision(revision, "pdf").content)


def test_subtotals_and_ellipses_are_exported(engineer):
    document = read_document(GROUPS_AND_ELLIPSE)
    revision, result = submit_revision(engineer, create_budget(engineer, document)), calculate(document)
    text = text_of(export_revision(revision, "pdf").content)
    for words in ("=Analyser <b>", "Correlations between groups", "ellipse of re and im", "k from the convolution"):
        assert words in text
    sheet = load_workbook(io.BytesIO(export_revision(revision, "xlsx").content), data_only=True).worksheets[1]
    figures = {row[0].value: row[3].value for row in sheet}
    for group in result["results"]["im"]["groups"]:
        assert figures[group["name"] or "In no group"] == pytest.approx(group["u"])
    assert figures["Joint coverage factor"] == f"{result['ellipses'][0]['k']:.2f}"


def test_the_pdf_typesets_the_model_and_prints_its_tables(engineer):
    rows = {"x": [f"{row} GHz" for row in range(1, 15)], "y": [f"0.{row + 20} dB" for row in range(14)]}
    inputs = {"f": {"value": "2.5 GHz", "uncertainty": [{"standard": "0.1 GHz"}]}, "alpha": {"value": "2"}}
    model = ["y = if(f <= [9 GHz], loss(f)/sqrt(alpha), [1 dB])", "z = y/(" + " + ".join(["alpha"] * 150) + ")"]
    content = exported(engineer, {"model": model, "tables": {"loss": rows}, "inputs": inputs}, "pdf")
    text = text_of(content)
    for words in ("α", "≤", "otherwise", "Table loss, linear", *rows["x"], *rows["y"], model[0]):
        assert words in text
    assert text.count("z = y/(alpha") == 2


def test_a_joint_estimate_shows_in_the_pdf_and_in_a_comparison(engineer):
    document, changed = read_document(JOINT_ESTIMATE), read_document(JOINT_ESTIMATE.replace("-0.930", "-0.5"))
    text = " ".join(PdfReader(io.BytesIO(exported(engineer, document, "pdf"))).pages[0].extract_text().split())
    assert "b0, b1 estimated together (=Fit <b>)" in text and "r(b0, b1) = " in text
    where = "Estimated together · =Fit <b> · Correlations · b0, b1 · r"
    assert differences(document, changed) == [Difference(where, "-0.930", "-0.5")]
