import math
from pathlib import Path

import pytest

from budgets.engine.calculation import calculate
from budgets.importing.sheet import BudgetSheetImporter
from budgets.models import Revision

SHEET = (Path(__file__).parent / "samples" / "budget.csv").read_bytes()
HEADER = "Source;Value;Distribution;Divisor;Sensitivity\n"


def test_a_sheet_becomes_a_draft_with_the_sheet_s_own_arithmetic(bring):
    assert bring(BudgetSheetImporter, SHEET).is_ready
    draft = Revision.objects.get()
    result = calculate(draft.document)["results"]["y"]
    u = math.hypot(0.30 / 2, 0.5 / 3**0.5, 1.15 * 0.2 / 3**0.5, 0.12)
    assert (draft.status, draft.title, result["unit"]) == ("draft", "Example budget: gauge at 100 mm", "µm")
    assert (result["u"], result["dof"]) == pytest.approx((u, 9 * (u / 0.12) ** 4))
    assert draft.document["inputs"]["x1"]["uncertainty"] == [
        {"label": "Reference standard", "expanded": "0.30 µm", "k": "2"}
    ]


def test_importing_twice_makes_one_budget(bring):
    bring(BudgetSheetImporter, SHEET)
    assert len(bring(BudgetSheetImporter, SHEET).skipped) == 4
    assert "Another budget is titled" in bring(BudgetSheetImporter, SHEET.replace(b"0.30", b"0.4")).problems[0].cause
    assert Revision.objects.count() == 1


@pytest.mark.parametrize(
    ("row", "unit", "u"),
    [
        ("a;±0,6 мВ;рівномірний;;", "", 0.6 / 3**0.5),
        ("a;0,6;Normal (k=2);;3", "", 0.9),
        ("a;0,6;Normal;2;3", "mV", 0.9),
        ("a;0,6;Normal;2;-1", "mV", 0.3),
        ("a;0,6 mV;triangular;2,45;1", "", 0.6 / 6**0.5),
        ("a;0,6 mV;U-shaped;sqrt(2);1", "", 0.6 / 2**0.5),
        ("a;0,6 mV;rectangular;2√3;1", "", 0.6 / 12**0.5),
        ("a;0,6 mV;rectangular;1;1", "", 0.6),
        ("a;0,6 mV;normal;√10;1", "", 0.6 / 10**0.5),
        ("a;30 nm;normal;1;1", "µm", 0.03),
        ("a;30 nm;normal;1;0,001", "µm", 0.03),
        ("a;30 nm;normal;1;0,002 µm/nm", "µm", 0.06),
        ("a;0,5 %;normal;1;20", "mV", 10),
        ("a;0,5 %;normal;1;2", "%", 1),
        ("a;5 µV/V;normal;1;10", "µV", 50),
        ("a;0,5 °C;normal;1;1", "mK", 500),
        ("a;0,5 Ω;normal;1;2,5", "°C", 1.25),
        ("Expanded uncertainty;0,6 mV;normal;2;1", "", 0.3),
    ],
)
def test_a_row_contributes_its_value_over_its_divisor_times_its_sensitivity(bring, row, unit, u):
    preview = bring(BudgetSheetImporter, HEADER + row, unit=unit)
    assert (preview.problems, preview.facts.get("u_c")) == ([], pytest.approx(u))


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("a;1 µm;normal;;1", "Divisor"),
        ("a;1 µm;normal;0;1", "Divisor"),
        ("a;1 µm;lumpy;1;1", "Distribution"),
        ("a;-1 µm;normal;1;1", "Value"),
        ("a;1 blob;normal;1;1", "Value"),
        ("a;30 nm;normal;1;0,5", "Sensitivity"),
        ("a;1 K;normal;1;2 V/K", "Sensitivity"),
    ],
)
def test_a_row_that_leaves_its_meaning_open_is_refused(bring, row, column):
    preview = bring(BudgetSheetImporter, HEADER + row, unit="µm")
    assert [(problem.row, problem.column) for problem in preview.problems] == [(2, column)]


def test_a_slip_in_the_sheet_s_own_contributions_is_pointed_out(bring):
    preview = bring(BudgetSheetImporter, "Source,Value,Divisor,ui (µm)\na,1.0,√3,0.58\nb,1.0,2,0.58")
    assert preview.notes == ["Row 3: the sheet's contribution is 0.58, but its figures give 0.5."]


def test_an_estimate_is_not_taken_for_its_uncertainty(bring):
    preview = bring(BudgetSheetImporter, "Source,Value,Limits,Divisor\nBlock,100,0.3,2")
    assert "Both “Value” and “Limits”" in preview.problems[0].cause
