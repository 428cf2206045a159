"""A function fitted to the lab's own results, and handed down."""

import pytest

from instruments.engine.components import Component, combined
from instruments.engine.own_fits import as_fitted
from instruments.engine.tables import CertifiedRow, Table, look_up_reading
from labsite.example import building
from tests.instruments.standards.test_coefficients import SLOPE, work

BUDGET = """
format: 1
title: Resistance of a thermometer at a temperature
model: R_t = R - [0.385 Ω/K]*c_s
results: {R_t: {unit: Ω}}
inputs:
  R: {value: 138.5 Ω, uncertainty: [{standard: 0.1 mΩ}]}
  c_s: {value: 0 mK, uncertainty: [{expanded: 0.01 K, k: 2}]}
coverage: {k: 2}
"""
BINDINGS = {
    "R": {"source": "readings"},
    "c_s": {"source": "standard", "slot": "Bath", "gives": "correction", "certificate": [0]},
}
READINGS = {"0": "100.0000", "50": "119.397125", "150": "157.325125", "200": "175.8560"}


def fitted(shop, readings=READINGS, **table):
    rows = [{"nominal": at, "value": "0", "uncertainty": "10"} for at in ("-50", "200")]
    about = {"states": "correction", "unit": "°C", "result_unit": "mK", "k": "2", "interpolates": True}
    bath = shop.standard([about | {"correlated": True, "points": rows}])
    procedure = shop.procedure(BUDGET, BINDINGS, measurand="Temperature", unit="°C", states="value")
    points = [{"nominal": at, "readings": {"R": [R]}} for at, R in readings.items()]
    section = {"procedure": procedure.pk, "standards": {"Bath": bath.pk}, "points": points}
    section |= {"function": "cvd", "coefficients": "R0; A; B"} | table
    thermometer = shop.item(level="working")
    return bath, thermometer, shop.draft(thermometer, [section], performed_on=building.ago(shop.cast, days=30))


def test_a_fit_is_printed_handed_down_and_made_again_when_a_standard_above_moves(shop):
    bath, thermometer, draft = fitted(shop)
    assert "Residual of the fit" in shop.worksheet(draft)["results"][0][0]["fact"]
    printed = shop.issue(shop.complete(draft)).pdf
    assert "R0 = 100; A = 0.0039083; B = " in printed
    done = shop.complete(work(shop, thermometer))
    assert done["results"][0]["value"] == pytest.approx(50, abs=1e-6)

    # The bath's uncertainty is common to the points, so the fit takes nothing off it.
    links = shop.get(f"instruments/{done['instrument']}/traceability/")["links"]
    [share] = [link["share"] for link in links if link["instrument"]["id"] == bath.pk]
    assert share**0.5 * done["results"][0]["u"] == pytest.approx(5 * 0.385 * SLOPE, rel=1e-4)
    [below] = [point for point in shop.impact(bath, shift="+0.02 K") if point["unit"] == "mK"]
    assert below["after"]["value"] == pytest.approx(50 - 20 * 0.385 * SLOPE, rel=1e-4)


@pytest.mark.parametrize(
    ("table", "place", "words"),
    [
        ({"coefficients": "R0; A; B; C"}, "points", "at least 5 different points"),
        ({"coefficients": "R0 = 100"}, "coefficients", "Name the coefficients"),
        ({"function": "its90:H2O-Sn"}, "function", "outside certificate"),
        ({"readings": READINGS | {"100": "138.5"}, "coefficients": "R0 A B C"}, "coefficients", "do not determine"),
        ({"readings": READINGS | {"-40": "84.27"}}, "coefficients", "needs C"),
    ],
)
def test_a_fit_that_cannot_be_made_stops_the_calibration(shop, table, place, words):
    assert words in shop.refusal(fitted(shop, **table)[2])[f"sections.0.{place}"]


def test_the_curve_and_its_uncertainty_agree_with_a_separate_calculation():
    """Made-up figures, with results that were worked out without this code."""
    t = [-80.04, -39.988, -0.083, 50.033, 100.057, 199.977, 300.022]
    R = [68.3015, 84.2883, 99.9972, 119.4573, 138.5975, 175.9452, 212.1824]
    own = [0.0056, 0.0048, 0.004, 0.005, 0.006, 0.008, 0.01]
    common = [0.0058, 0.0054, 0.005, 0.0055, 0.006, 0.007, 0.008]

    def as_curve(components):
        rows = tuple(map(CertifiedRow, t, R, components))
        return as_fitted(Table(1, 0, "", "value", "°C", "Ω", True, True, rows), "cvd", "R0; A; B; C")

    curve = as_curve([()] * 7).curve
    assert dict(curve.coefficients) == pytest.approx(
        {"R0": 100.029764897, "A": 0.0039112763652, "B": -5.80788776e-07, "C": -4.4244921e-12}, rel=1e-7, abs=0
    )
    table = as_curve(
        (Component(f"1:{at}", 1, "", u / curve.slope_at(at)), Component("1:all", 1, "", shared / curve.slope_at(at)))
        for at, u, shared in zip(t, own, common, strict=True)
    )
    assert look_up_reading(table, 90, "Ω").at == pytest.approx(-25.53637473, abs=1e-6)
    for at, u in ((-70, 0.0067625091), (25, 0.0060251059), (270, 0.0104362229)):
        found = look_up_reading(table, curve.reading_at(at), "Ω")
        of_points = combined(each for each in found.components if not each.source.endswith(":fit"))
        assert of_points == pytest.approx(u, rel=0.02)
