"""Instruments and entries that the library's methods must fail or refuse."""

from copy import deepcopy

import pytest

from tests.methods.cases import chamber, dimensional, pressure, torque, volume, weighing
from tests.methods.test_library import given
from tests.methods.test_work import problems


def refusals(lab, method, section, room=None):
    """Gives a function from changes of the section to what the worksheet then says."""
    procedure = lab.approve(method)

    def of(values=(), tests=(), **fields):
        changed = section | {
            part: section.get(part, {}) | dict(new) for part, new in (("values", values), ("tests", tests))
        }
        found = problems(lab.draft(procedure, changed | fields, **(room or {})))
        return "\n".join(f"{where}: {message}" for where, message in found.items())

    return of


@pytest.mark.parametrize(
    ("case", "readings", "u_rep", "passes"),
    [
        ("own-micrometer", [14.980, 15.020, 15.001], 11.552, False),
        ("own-micrometer", [15.001, 15.009, 15.001], 2.667, False),
        ("own-micrometer", [15.001, 15.001, 15.001], 0.506, True),
        ("ea402-s10-caliper", [14.95, 15.05, 15.0], 28.868, False),
    ],
)
def test_scatter_at_a_point_is_in_U_and_each_reading_is_judged(lab, case, readings, u_rep, passes):
    repeats = given("own-micrometer")["repeatability_mm"]
    tool = given(case, points=[{"standard_mm": 15, "readings_mm": readings}], limit_um=4, repeatability_mm=repeats)
    done = lab.calibrate(*dimensional.hand_tool_sheet(lab, tool))
    assert done.share(lambda row: row["label"] == "Repeatability") == [pytest.approx(u_rep, abs=0.001)]
    assert 2 * u_rep < done.results[0].U
    assert (done.passes("single_error"), done.calibration.verdict_left) == ([passes], "pass" if passes else "fail")


def offset_gauge(lab):
    shown = [0.1, 2.6, 5.2, 7.6, 10.1]
    gauge = given("dkd-bourdon-sequence-c", span=10, resolution=0.02, limit_percent_of_span=1.6)
    return pressure.gauge_sheet(lab, gauge | {"reference": [0, 2.5, 5, 7.5, 10], "series": {"M1": shown, "M2": shown}})


def test_a_zero_that_was_not_set_stays_in_the_errors(lab):
    method, section = offset_gauge(lab)
    section["values"]["zeroing"] = "zero_not_set"
    done = lab.calibrate(method, section)
    assert done.each("value") == pytest.approx([0.1, 0.1, 0.2, 0.1, 0.1])
    assert done.calibration.verdict_left == "fail"
    assert "readings count as shown" in str(done.findings.stated)


def test_a_zero_that_wanders_between_cycles_is_judged(lab):
    gauge = deepcopy(given("own-oil-head-sequence-b"))
    gauge["series"]["M3"] = [each + 0.3 for each in gauge["series"]["M3"]]
    done = lab.calibrate(*pressure.gauge_sheet(lab, gauge))
    assert (done.passes("at_zero")[0], done.calibration.verdict_left) == (False, "fail")


def test_a_gauge_needs_a_true_word_on_its_zero(lab):
    said = refusals(lab, *offset_gauge(lab))
    assert "the zero was not set" in said()
    assert "Zero: Choose one" in said({"zeroing": ""})


@pytest.mark.parametrize(
    ("sheet", "case"),
    [(pressure.gauge_sheet, "own-oil-head-sequence-b"), (pressure.transducer_sheet, "dkd-transducer-sequence-a")],
)
def test_an_impossible_head_is_refused(lab, sheet, case):
    said = refusals(lab, *sheet(lab, given(case)))
    assert "A liquid's density" in said({"medium": "liquid", "density": "1.15"})
    found = said({"medium": "gas", "density": "860", "air": "0.0012", "gravity": "981", "height": "20"})
    assert all(each in found for each in ("A gas's density", "density of air", "Gravity lies", "at most 5 m"))


def test_a_chamber_fails_by_a_locations_extremes_though_its_mean_is_good(lab):
    oven = given("own-oven-120")
    readings = {name: [120.1, 119.9] * 15 for name in oven["readings_degC"]} | {"corner 3": [115.4, 125] * 15}
    method, section = chamber.sheet(lab, oven | {"readings_degC": readings})
    done = lab.calibrate(method, section | {"permissible_error": "2 K"})
    assert done.passes("location_error") == [True] * 9
    assert done.passes("lowest_error") == done.passes("highest_error") == [True, True, False, *[True] * 6]
    assert done.calibration.verdict_left == "fail"


def test_a_slip_in_a_log_is_named_at_its_row(lab):
    method, section = chamber.sheet(lab, given("own-oven-120"))
    section["tests"]["log"][5]["t"][2] = "11.96"
    section["tests"]["log"][7]["shown"] = ["12.0"]
    found = refusals(lab, method, section)()
    assert "row 6: The sensors in this row" in found and "row 8, Indication" in found


R76 = {"r76": {"class": "I", "e": [0.001]}}


@pytest.mark.parametrize(
    ("limits", "typed", "corner", "repeats"),
    [(R76, "", "ecc_error", ("spread", "rep_error")), ({}, "1.5 mg", "off_centre", ("spread",))],
)
def test_a_balance_fails_by_a_corner_and_by_its_repeatability(lab, limits, typed, corner, repeats):
    method, section = weighing.sheet(lab, given("cg18-h1a-unadjusted", **limits))
    section["tests"]["eccentricity"][2]["I_ecc"] = ["100.0026"]
    section["tests"]["repeatability"][0]["I_rep"][2] = "100.0025"
    done = lab.calibrate(method, section | {"permissible_error": typed})
    assert done.passes(corner) == [True, True, False, True, True]
    assert all(done.passes(name) == [False] for name in repeats)
    assert (all(done.points_pass), done.calibration.verdict_left) == (True, "fail")


def test_a_balances_tests_must_fit_their_loads_and_e_must_fit_d(lab):
    said = refusals(lab, *weighing.sheet(lab, given("cg18-h1a-measured-air")))
    assert said(permissible_error="2 mg") == ""
    found = said({"L_ecc": "1000", "air": "0.0012", "density": "7.95"})
    assert all(each in found for each in ("above Max", "10 % from the load", "density of air", "density of weights"))
    off = {"repeatability": [{"L_rep": ["100"], "I_rep": ["100.0507"] * 5}]}
    assert "further from their load" in said(tests=off, permissible_error="2 mg")
    r76 = {"r76": "class_I", "r76_stage": "initial"}
    assert "e lies between" in said(r76, {"intervals": [{"Max_i": ["220"], "d_i": ["0.0001"], "e_i": ["1"]}]})
    assert said(r76, {"intervals": [{"Max_i": ["220"], "d_i": ["0.00001"], "e_i": ["0.001"]}]}) == ""


def test_a_pipettes_impossible_values_and_missing_volumes_are_refused(lab):
    method, section, room = volume.pipette_sheet(lab, given("own-pipette-1000-uL"))
    said = refusals(lab, method, section, room)
    found = said({"nominal": "10000", "Z_typed": "0.9971", "air_typed": "0.0012", "evaporation": "-0.5"})
    assert all(each in found for each in ("No point is at", "Z for water", "density of air", "cannot be negative"))
    for points in (section["points"][:1], section["points"][:1] * 3):
        assert "needs three volumes" in said(points=points)
    assert "A fixed pipette" in said({"setting_step": "0"})


def test_glassware_refuses_impossible_values(lab):
    said = refusals(lab, *volume.glassware_sheet(lab, given("cg19-flask-1000-mL"), 0.04))
    found = said({"air_typed": "0.0012", "expansion": "9.9"})
    assert "density of air" in found and "cubic expansion lies" in found


def test_a_wrench_with_a_scale_needs_three_targets(lab):
    method, section = torque.sheet(lab, given("own-click-wrench"))
    said = refusals(lab, method, section)
    for points in (section["points"][2:], section["points"][1:], section["points"][2:] * 3):
        assert "needs three targets" in said(points=points)
