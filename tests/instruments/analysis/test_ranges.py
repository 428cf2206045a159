from decimal import Decimal as D

import pytest
from pytest import approx

from instruments.analysis.reports import as_json
from instruments.analysis.tables import read_range_points
from instruments.engine.ranges import RangePoint, analyse_range
from labsite.core.files.tables import TableError
from labsite.evidence.validation.example import EXAMPLES
from labsite.metrology.errors import InputError

POROSITY = read_range_points((EXAMPLES / "range-porosity.csv").read_bytes())[0]
PERMEABILITY = read_range_points((EXAMPLES / "range-permeability.csv").read_bytes())[0]


def points(errors, u=0.1):
    return [RangePoint(10 * x + D(str(error)), D(10 * x), u) for x, error in enumerate(errors)]


def test_porosity_gives_all_six_forms():
    found = analyse_range(POROSITY, (0, 55), unit="%")
    *flat, line = found.forms.values()
    assert [form.constant for form in flat] == approx([0.1567, 0.1568, 0.1683, 0.1614, 0.1619], abs=5e-5)
    assert (line.at_low, line.at_high) == approx((0.0543, 0.1141), abs=5e-5)
    assert (found.advised, found.slope_is_significant) == ("mean_in_quadrature", False)
    assert (flat[1].text, line.text) == ("0.16 %", "0.054 % to 0.11 %, linear over the range")
    assert (flat[1].uncovered, line.uncovered) == ((), (2, 3))


def test_permeability_gives_the_relative_forms():
    found = analyse_range(PERMEABILITY, (0.5, 2000), relative=True)
    assert [form.constant for form in found.forms.values()][:5] == approx([6.49, 6.36, 7.10, 5.69, 5.80], abs=5e-3)
    assert (found.advised, found.slope_is_significant) == ("mean_in_quadrature", False)


def test_the_three_forms_at_a_point():
    (point,) = analyse_range([RangePoint(D("10.8"), D(10), 0.3)]).points
    assert (point.error_in_u, point.error_in_U, point.error_added) == approx((2 * 0.73**0.5, 1.0, 1.4))


def test_a_large_mean_error_is_added_and_a_slope_is_stated_as_proportional():
    assert analyse_range(points([0.5, 0.52, 0.48, 0.5])).advised == "mean_added"
    found = analyse_range(points([0, 0.11, 0.19, 0.3, 0.41]), unit="V")
    assert (found.advised, found.forms[found.advised].text) == ("constant_plus_proportional", "(0.20 + 0.010·X) V")


@pytest.mark.parametrize(("count", "forms"), [(1, 1), (2, 3), (3, 6)])
def test_few_points_give_the_forms_they_can_and_say_why_not_more(count, forms):
    found = as_json(analyse_range(points([0.1] * count, u=0)))
    assert (len(found["forms"]), len(found["unavailable"])) == (forms, 6 - forms)
    assert not found["slope_is_significant"]


def test_points_at_one_indication_have_no_line():
    assert "regression" in analyse_range([RangePoint(D(1), D(1), 0.1)] * 4).unavailable


def test_a_zero_reference_has_no_relative_error():
    with pytest.raises(InputError, match="Row 2: the reference is zero"):
        analyse_range(POROSITY, relative=True)


def test_a_range_far_beyond_the_points_gets_a_warning():
    assert "beyond the points" in analyse_range(POROSITY, (0, 100)).warnings[0]


def test_an_expanded_uncertainty_is_not_taken_for_a_standard_one():
    (point,), unit = read_range_points("indication (mm);reference (mm);U (µm);k\n10,01;10;4;2")
    assert (point.u, unit) == (0.002, "mm")
    with pytest.raises(TableError, match="Add a column k"):
        read_range_points("indication,reference,U\n10.01,10,4")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("indication,reference,u\n1,1,0.1\n2,2,", "Row 3, u: The cell is empty"),
        ("indication,reference,u\n1,,0.1", "Row 2, reference: The cell is empty"),
        ("indication,reference,u\n1,1,-0.1", "Row 2, u: An uncertainty cannot be negative"),
        ("indication (V),reference (V),u (%)\n1,1,0.1", "cannot be converted"),
    ],
)
def test_a_bad_cell_is_named(table, cause):
    with pytest.raises(TableError, match=cause):
        read_range_points(table)
