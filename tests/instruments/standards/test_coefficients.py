"""A standard whose certificate states coefficients."""

import math

import pytest
from django.core.exceptions import ValidationError

from certificates.engine.capability.best_device import BestCase
from instruments.chain.standards import tables_on
from instruments.engine.coefficients import check_curve, read_curve
from instruments.models import Procedure
from labsite.metrology.errors import InputError

BUDGET = """
format: 1
title: Thermometer against a platinum standard
model: E = t_x - t_s%s
results: {E: {unit: mK}}
inputs:
  t_x: {value: 100 °C}
  t_s: {value: 100 °C, uncertainty: [{expanded: 0.015 K, k: 2}]}
  R: {value: 138.5 Ω, uncertainty: [{label: Bridge, standard: 2 mΩ}]}
%s
coverage: {k: 2}
"""
CONVERTED = {"source": "standard", "slot": "PRT", "gives": "converted", "at": "R", "certificate": [0]}
BINDINGS = {"t_x": {"source": "readings"}, "R": {"source": "readings", "count": 2}, "t_s": CONVERTED}
IEC = "R0 = 100; A = 3.9083e-3; B = -5.775e-7"
SLOPE = 1 / (100 * (3.9083e-3 - 2 * 5.775e-7 * 100))  # K/Ω at 100 °C


def rows(*readings):
    return [{"nominal": str(t), "value": str(R), "uncertainty": "10"} for t, R in readings]


def rows_of(coefficients):
    R0, A, B = (float(part.partition("=")[2]) for part in coefficients.split(";"))
    return [
        {"nominal": str(t), "value": f"{R0 * (1 + A * t + B * t * t):.6f}", "uncertainty": U}
        for t, U in ((0, "10"), (100, "15"), (200, "20"))
    ]


def certificate(true=IEC, **table):
    coefficients, points = true, rows_of(true)
    about = {"function": "cvd", "coefficients": coefficients, "reading_unit": "Ω", "k": "2"}
    return about | {"unit": "°C", "result_unit": "mK", "points": points} | table


def work(
    shop, standard, nominal="100", R=("138.5045", "138.5065"), budget=BUDGET % ("", ""), bindings=BINDINGS, **more
):
    procedure = shop.procedure(budget, bindings, measurand="Temperature", unit="°C")
    points = [{"nominal": nominal, "readings": {"t_x": ["100.05"], "R": list(R)}}]
    table = {"procedure": procedure.pk, "standards": {"PRT": standard.pk} | more, "points": points}
    return shop.draft(shop.item(), [table], performed_on=shop.cast.today.fromordinal(shop.cast.today.toordinal() - 5))


def test_the_temperature_comes_with_the_certificates_u_and_the_readings(shop):
    standard = shop.standard([certificate()])
    done = shop.complete(work(shop, standard))
    [result] = done["results"]
    assert result["value"] == pytest.approx(50, abs=1e-6)
    assert result["u"] == pytest.approx(math.hypot(7.5, 2 * SLOPE, 1 * SLOPE), rel=1e-6)

    report = shop.get(f"instruments/{done['instrument']}/traceability/")
    assert report["traceable"]
    assert report["links"][1]["share"] == pytest.approx(7.5**2 / result["u"] ** 2)
    assert shop.issue(done).column("reference")[0].startswith("100.0")


@pytest.mark.parametrize(
    ("nominal", "R", "words"),
    [("200", "175.9", "outside the range of the standard's coefficients"), ("100", "150", "this row is the point 100")],
)
def test_a_reading_outside_the_range_or_away_from_the_point_is_refused(shop, nominal, R, words):
    [cause] = shop.refusal(work(shop, shop.standard([certificate()]), nominal, (R, R))).values()
    assert words in cause


def test_coefficients_do_not_pass_for_a_table_of_zero_corrections(shop):
    plain = BINDINGS | {"t_s": CONVERTED | {"gives": "value", "at": ""}}
    [cause] = shop.refusal(work(shop, shop.standard([certificate()]), bindings=plain)).values()
    assert "states coefficients" in cause


def test_the_slope_carries_a_bridges_correction(shop):
    budget = BUDGET % (" - S*c_R", "  S: {value: 2.6 K/Ω}\n  c_R: {value: 0 mΩ}")
    bindings = BINDINGS | {
        "S": {"source": "standard", "slot": "PRT", "gives": "slope", "at": "R"},
        "c_R": {"source": "standard", "slot": "Bridge", "gives": "correction", "at": "R"},
    }
    rows = [{"nominal": at, "value": "3", "uncertainty": "1"} for at in ("100", "200")]
    table = {"states": "correction", "unit": "Ω", "result_unit": "mΩ", "k": "2", "interpolates": True, "points": rows}
    draft = work(
        shop, shop.standard([certificate()]), budget=budget, bindings=bindings, Bridge=shop.standard([table]).pk
    )
    assert shop.complete(draft)["results"][0]["value"] == pytest.approx(50 - 3 * SLOPE)


def test_a_converted_reading_stays_out_of_the_model(shop):
    with pytest.raises(ValidationError, match="Keep R out of the model"):
        shop.procedure(BUDGET % (" + R*[0.001 K/Ω]", ""), BINDINGS, measurand="Temperature", unit="°C")


@pytest.mark.parametrize(
    ("table", "place", "words"),
    [
        ({"coefficients": "R0 = 100; A = 3.9e-3"}, "coefficients", "R0 = …; A = …; B = …"),
        ({"coefficients": f"{IEC}; D = 1"}, "coefficients", "“D” is not"),
        ({"coefficients": IEC.replace("e-7", "e-4")}, "coefficients", "steadily"),
        ({"coefficients": IEC.replace("100", "abc")}, "coefficients", "abc"),
        ({"reading_unit": "V"}, "function", "resistances"),
        ({"result_unit": "Ω"}, "result_unit", "points' kind"),
        ({"function": "its90:H2O-In", "coefficients": "Rtpw = 25.5; a = -1e-4"}, "function", "0 to 156.5985"),
        ({"points": [{"nominal": "0", "uncertainty": "10"}]}, "points", "each end"),
        ({"points": [{"nominal": t, "uncertainty": "10"} for t in ("-40", "0")]}, "coefficients", "needs C"),
        (
            {"points": [{"nominal": t, "value": R, "uncertainty": "10"} for t, R in (("0", "100"), ("100", "138.52"))]},
            "points.1.value",
            "give 138.5055 Ω",
        ),
    ],
)
def test_a_fault_in_the_certificate_is_named_at_its_place(shop, table, place, words):
    draft = shop.outside_draft(shop.item(level="reference"), [certificate(**table)])
    assert words in shop.refusal(draft)[f"sections.0.{place}"]


PT100 = rows((-100, 60.25584), (0, 100), (100, 138.5055), (200, 175.856))
SPRT = rows((0.01, 25.319871), (231.928, 47.922451), (419.527, 65.039218))
ZINC = "Rtpw = 25.319871; a = -1.2134e-4; b = -9.9190e-6"


@pytest.mark.parametrize(
    ("function", "right", "points", "slips"),
    [
        ("cvd", f"{IEC}; C = -4.183e-12", PT100, [("e-7", "e-8"), ("-5.7", "5.7"), ("e-12", "e-11")]),
        ("its90:H2O-Zn", ZINC, SPRT, [("e-4", "e-3"), ("e-6", "e-4")]),
        ("reading_polynomial", "c0 = 100; c1 = 0.39083; c2 = -5.775e-5", PT100[1:], [("e-5", "e-6")]),
    ],
)
def test_a_wrong_power_or_sign_is_refused_with_or_without_readings(shop, function, right, points, slips):
    shop.standard([certificate(function=function, coefficients=right, points=points)])
    for slip in slips:
        for typed, words in ((points, "more than U"), ([each | {"value": ""} for each in points], "own table")):
            table = certificate(function=function, coefficients=right.replace(*slip), points=typed)
            assert words in str(shop.refusal(shop.outside_draft(shop.item(level="reference"), [table])))


@pytest.mark.parametrize("read", [(0,), (0, 200), (0, 50, 100), (50, 100, 200)])
def test_check_readings_reach_both_ends_and_are_as_many_as_the_coefficients(shop, read):
    table = ((0, 100), (50, 119.397125), (100, 138.5055), (200, 175.856))
    points = rows(*((t, R if t in read else "") for t, R in table))
    draft = shop.outside_draft(shop.item(level="reference"), [certificate(points=points)])
    assert "at 3 or more different points" in shop.refusal(draft)["sections.0.points"]


def test_a_corrected_coefficient_puts_the_work_in_doubt_and_leaves_its_result(shop):
    standard = shop.standard([certificate()])
    done = shop.complete(work(shop, standard))
    shop.correct({"id": standard.calibrations.get().pk}, **certificate(IEC.replace("100", "100.02")))
    assert shop.states(done) == [("corrected", "open")]
    assert shop.get(f"calibrations/{done['id']}/")["results"] == done["results"]
    [point] = shop.impact(standard)
    assert point["after"]["value"] - 50 == pytest.approx(1000 * 138.5055 * 2e-4 * SLOPE, rel=1e-3)


def test_later_coefficients_are_weighed_between_the_rows_too(shop):
    standard = shop.standard([certificate()])
    done = shop.complete(work(shop, standard))
    # The same at 0 °C and at 200 °C, and 0.02 Ω more at 100 °C.
    shop.complete(shop.outside_draft(standard, [certificate("R0 = 100; A = 3.9123e-3; B = -5.975e-7")], days=1))
    assert shop.states(done) == [("found", "open")]
    assert shop.impact(standard)[0]["after"]["value"] == pytest.approx(50 + 20 * SLOPE, rel=1e-4)
    shifted = shop.impact(standard, shift="+0.01 K")[0]
    assert (shifted["after"]["value"], shifted["after"]["U"]) == pytest.approx((40, shifted["before"]["U"]))


def test_drift_is_followed_through_the_coefficients(shop):
    standard = shop.item(level="reference", interval_months=12)
    for days, R0 in ((305, "100"), (205, "100.001"), (105, "100.002")):
        shop.complete(shop.outside_draft(standard, [certificate(IEC.replace("100", R0))], days=days))
    values = [
        shop.complete(work(shop, standard, bindings=BINDINGS | {"t_s": CONVERTED | drift}))["results"][0]["value"]
        for drift in ({}, {"drift": "correct"})
    ]
    assert values[1] - values[0] == pytest.approx(1.385 * SLOPE, rel=0.02)


def test_a_cmc_takes_the_standards_u_at_each_point(shop):
    standard = shop.standard([certificate()])
    work(shop, standard)
    tables = {"PRT": tables_on(standard.calibrations.get(), shop.cast.today)}
    case = BestCase(Procedure.objects.get().bound_budget, "°C", "mK", tables)
    assert pytest.approx(2 * math.hypot(5, 2 / 0.39083)) == case.at(0, "°C", "mK").U
    assert pytest.approx(2 * math.hypot(10, 2 / 0.36773)) == case.at(200, "°C", "mK").U


@pytest.mark.parametrize(
    ("function", "text", "span", "reading", "value"),
    [
        # Coefficients of IPQ certificate 501.20/1241312, and of the sample report in NIST SP 250-81.
        ("its90:H2O-Zn", "Rtpw = 25.319871; a = -1.2134e-4; b = -9.9190e-6", (0, 419.527), 47.922451, 231.928),
        ("its90:H2O-Zn", "Rtpw = 25.319871; a = -1.2134e-4; b = -9.9190e-6", (0, 419.527), 65.039218, 419.527),
        ("its90:Ar-H2O", "Rtpw = 1; a = -1.2579994e-4; b = 1.0678395e-5", (-189.3442, 0.01), 0.59459406676, -100),
        ("cvd", "R₀ = 100, A = 3,9083e-3, B = −5,775e-7, C = −4,183e-12", (-200, 850), 60.25584, -100),
        ("reading_polynomial", "c1 = -2; c2 = -0.01", (0, 50), -21, 10),
        ("value_polynomial", "c0 = -245; c1 = 2.35; c2 = 0.001", (0, 200), 120, 51.4),
    ],
)
def test_each_function_turns_a_reading_into_its_value_and_back(function, text, span, reading, value):
    curve = read_curve(function, text, "°C", "Ω", span)
    check_curve(curve)
    assert curve.value_at(reading) == pytest.approx(value, abs=3e-5)
    assert curve.reading_at(value) == pytest.approx(reading, rel=1e-7)


def test_a_polynomials_other_branch_is_outside_its_range():
    curve = read_curve("value_polynomial", "c0 = -245; c1 = 2.35; c2 = 0.001", "°C", "Ω", (0, 200))
    with pytest.raises(InputError, match="outside the range"):
        curve.value_at(-2470)
