"""Thermometers and hygrometers, from the worksheet to the certificate."""

import pytest

from budgets.engine.calculation import calculate_briefly
from certificates.engine.impact import Effect, shifted
from certificates.quality.impact.recomputing import Recomputer, for_recomputing
from instruments.calibrations.coefficients import fit_of
from instruments.chain.standards import tables_on
from labsite.core.files.storage import read_file
from labsite.metrology.errors import InputError
from tests.certificates.issuing import text_in
from tests.methods.cases import humidity, temperature
from tests.methods.test_library import given
from tests.methods.test_work import findings_of_verify, issued, problems

SHEETS = {
    "own-pt100-fit": (temperature.platinum_sheet, "100.029765"),
    "ipq-sprt-zinc": (temperature.its90_sheet, "1.39272364"),
    "own-type-k-fit": (temperature.thermocouple_sheet, "0.08828747"),
    "thermistor-three-points": (temperature.thermistor_sheet, "0.840225058"),
    "own-hygrometer": (humidity.sheet, "52.49"),
}


def sheet(lab, case, **changes):
    return SHEETS[case][0](lab, given(case, **changes))


@pytest.mark.parametrize("case", SHEETS)
def test_the_figures_reach_the_certificate_and_verify(lab, case):
    certificate = issued(lab, lab.calibrate(*sheet(lab, case)).calibration)
    assert SHEETS[case][1] in "".join(text_in(read_file(certificate.pdf_id)).split())
    assert findings_of_verify() == []


def test_a_bath_beside_the_point_gives_the_curve_that_is_handed_down(lab):
    method, section = sheet(lab, "own-pt100-fit")
    for point in section["points"]:
        point["nominal"] = str(round(float(point["nominal"])))
    done = lab.calibrate(method, section | {"function": "cvd", "coefficients": "R0; A; B; C"})
    fit = fit_of(done.section, {point.pk: point.result for point in done.section.points.all()})
    assert dict(fit.curve.coefficients) == pytest.approx(temperature.coefficients_of(done), rel=1e-7, abs=0)
    assert done.figure("R0") == pytest.approx(100.029765, abs=2e-6)


def test_a_thermometer_outside_its_class_fails_without_a_fit(lab):
    method, section = sheet(lab, "own-pt100-fit", t_degC=[0, 100], R_ohm=[100.02, 138.7], at_t_degC=[], at_R_ohm=[])
    section["values"]["curve"] = "no_fit"
    done = lab.calibrate(method, section)
    assert (done.passes("error"), done.calibration.verdict_left) == ([True, False], "fail")


@pytest.mark.parametrize(
    ("case", "changes", "message"),
    [
        ("own-pt100-fit", {"at_t_degC": [301]}, "The curve holds from"),
        ("own-pt100-fit", {"class": "AA"}, "The class does not hold"),
        ("own-pt100-fit", {"nominal_R0_ohm": 1000}, "do not fit this nominal"),
        ("own-type-k-fit", {"at_emf_uV": [50000]}, "The curve holds from"),
        ("thermistor-three-points", {"t_degC": [0, 25, 25], "R_ohm": [27445, 10000, 10000]}, "do not determine"),
        ("ipq-sprt-zinc", {"R_ohm": {"Sn": 65.039218, "Zn": 47.922451}}, "far from that of platinum"),
    ],
)
def test_what_a_curve_cannot_state_is_refused(lab, case, changes, message):
    method, section = sheet(lab, case, **changes)
    assert message in " ".join(problems(lab.draft(lab.approve(method), section)).values())


def test_a_mirror_holds_water_or_ice_and_no_ice_above_zero(lab):
    method, section = sheet(lab, "own-hygrometer")
    first, second = (point["readings"] for point in section["points"][:2])
    first["frost"], second["dew"] = first.pop("dew"), second["frost"]
    found = " ".join(problems(lab.draft(lab.approve(method), section)).values())
    assert "0.01 °C, but is given 10 °C" in found and "either a dew point or a frost point" in found


def enhancement(t, p):
    inputs = {"t": {"value": t, "temperature": "point"}, "p": {"value": p, "uncertainty": [{"standard": "1 %"}]}}
    return calculate_briefly({"model": "f = enhancement_over_water(t, p)", "inputs": inputs})["results"]["f"]


def test_the_enhancement_factor_follows_the_pressure():
    low, middle, high = (enhancement("293.15 K", f"{p} hPa") for p in (990, 1000, 1010))
    assert middle["u"] == pytest.approx((high["value"] - low["value"]) / 2, rel=1e-4)


@pytest.mark.parametrize(
    ("t", "p", "message"),
    [("-60 °C", "1 bar", "from -50 °C"), ("90 °C", "0.5 bar", "given 50000 Pa"), ("20 °C", "1 m", "takes a pressure")],
)
def test_the_enhancement_factor_is_refused_outside_its_range(t, p, message):
    with pytest.raises(InputError, match=message):
        enhancement(t, p)


def test_a_shift_of_the_reference_moves_the_results_and_can_change_the_class(lab):
    done = lab.calibrate(*sheet(lab, "own-pt100-fit"))
    calibration = for_recomputing([done.calibration.pk])[done.calibration.pk]

    def supply(use, day, with_drift):
        tables = tables_on(use.source, day)
        return shifted(tables, "-0.1 K") if use.slot == "Reference thermometer" else tables

    *points, further = Recomputer().recompute(calibration, calibration.sections.all()[0], supply, False)[0]
    assert Effect.NONE not in {change["effect"] for change in points}
    assert (further["effect"], further["problem"]) == (
        Effect.VERDICT,
        "The verdict changes for: Deviation from IEC 60751.",
    )
