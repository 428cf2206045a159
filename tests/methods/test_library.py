"""The library's methods, on the cases in `figures/` and on instruments that must not pass."""

import pytest

from instruments.methods.catalogue import library
from instruments.methods.checking import fault_of
from instruments.models import MethodEdition
from tests.methods.cases import chamber, pressure, torque, volume, weighing
from tests.methods.checking import KEPT, faults_of


def given(case, **changes):
    return KEPT[case]["given"] | changes


def test_each_method_can_be_approved_as_it_comes(db):
    assert {key: fault_of(MethodEdition(text=each.text)) for key, each in library().items()} == dict.fromkeys(library())


@pytest.mark.parametrize("case", KEPT)
def test_a_case_holds(lab, case):
    assert faults_of(lab, KEPT[case]) == []


def test_a_case_with_another_figure_does_not_hold(lab):
    case = KEPT["ea402-s10-caliper"] | {"expect": {"u": {"value": [32.4], "tolerance": 0.001}}}
    assert "u 1 is 32.339" in faults_of(lab, case)[0]


def test_a_wrench_fails_by_single_readings_though_their_mean_is_good(lab):
    points = [{"target": 100, "reference": [106.5, 101, 99, 94.5, 100]}]
    done = lab.calibrate(*torque.sheet(lab, given("iso6789-indicating", points=points, resolution=0)))
    assert (done.points_pass, done.passes("a_s"), done.calibration.verdict_left) == ([True], [False], "fail")


def test_a_pipette_fails_by_its_scatter_though_its_mean_is_good(lab):
    volumes = [{"selected_uL": 1000, "masses_mg": [988.4, 1005.4] * 5}]
    method, section, room = volume.pipette_sheet(lab, given("own-pipette-1000-uL", volumes=volumes, setting_step_uL=0))
    done = lab.calibrate(method, section, **room)
    assert done.figure("s", "µL") == [pytest.approx(9, abs=0.02)]
    assert (done.points_pass, done.passes("cv"), done.calibration.verdict_left) == ([True], [False], "fail")


def test_a_chamber_fails_by_one_corner_though_its_centre_is_good(lab):
    oven = given("own-oven-120")
    readings = {name: [120.1, 119.9] * 15 for name in oven["readings_degC"]} | {"corner 3": [121.8] * 30}
    method, section = chamber.sheet(
        lab, oven | {"readings_degC": readings, "corrections_K": dict.fromkeys(readings, 0)}
    )
    done = lab.calibrate(method, section | {"permissible_error": "1 K"})
    assert done.passes("location_error") == [True, True, False, *[True] * 6]
    assert (done.points_pass, done.calibration.verdict_left) == ([True], "fail")


def test_a_gauges_hysteresis_is_in_its_uncertainty(lab):
    series = {"M1": [0, 2.5, 4.96, 7.5, 10], "M2": [0, 2.5, 5.06, 7.5, 10]}
    gauge = given("own-oil-head-sequence-b", sequence="C", span=10, reference=[0, 2.5, 5, 7.5, 10], series=series)
    done = lab.calibrate(*pressure.gauge_sheet(lab, gauge))
    assert done.each("reported_U") == ["0.030", "0.030", "0.058", "0.030", "0.030"]


def test_each_load_takes_d_and_s_from_the_interval_of_its_indication(lab):
    """50.0004 lies above the first interval, and the last indication above Max."""
    coarse = {"load": 200, "intervals": [2], "readings": [200.001, 200.003, 200.002, 200.001, 200.003, 200.002]}
    balance = given("cg18-h1a-unadjusted", intervals=[{"max": 50, "d": 0.0001}, {"max": 220, "d": 0.001}])
    found = weighing.weighing(lab, balance | {"repeatability": [*balance["repeatability"], coarse]})

    def loaded(shown):
        return (1e-8 / 12 + 1e-6 / 12 + 0.8e-6 + (shown * 2e-6) ** 2 / 12) ** 0.5

    wanted = [(1e-8 / 12 + 1.3e-8) ** 0.5, *map(loaded, (50.0004, 100.0006, 150.0009, 220.0014))]
    assert found["u_indication"] == pytest.approx(wanted)
    assert found["dof"][:2] == [4, int(5 * (found["u"][1] ** 2 / 0.8e-6) ** 2)]
