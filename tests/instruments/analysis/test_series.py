from decimal import Decimal as D

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from instruments.analysis.reports import as_json
from instruments.analysis.series_report import series_panels
from instruments.analysis.tables import read_readings
from instruments.engine.normality import bin_count
from instruments.engine.series import analyse_series, grubbs_critical
from labsite.core.files.tables import TableError
from labsite.evidence.validation.example import EXAMPLES
from labsite.metrology.errors import InputError
from tests.budgets.engine.building import y
from tests.conftest import SHARED

READINGS = read_readings((EXAMPLES / "readings.csv").read_bytes())[0]


def decimals(values):
    return [D(str(value)) for value in values]


def test_a_gross_error_is_flagged_but_stays_in():
    found = analyse_series(READINGS)
    (gross,) = found.gross_errors
    assert (found.n, gross.number, gross.value, gross.beyond_3s, gross.by_grubbs) == (15, 15, 10.46, True, True)
    assert gross.deviation_in_s == approx(3.55, abs=0.005)


def test_without_it_the_series_gives_the_worked_limit_of_error():
    found = analyse_series(READINGS, excluded={15: "Loose lead"}, bounds=decimals(["0.010", "0.015"]))
    limit = found.limit_of_error
    assert (found.n, found.gross_errors, found.excluded[0].value) == (14, (), 10.46)
    assert (found.mean, limit.t, limit.K) == (
        approx(10.01214, abs=5e-6),
        approx(2.160, abs=5e-4),
        approx(1.9989, abs=5e-5),
    )
    assert (found.s, limit.epsilon, limit.theta, limit.delta) == approx(
        (0.022593, 0.013045, 0.019831, 0.024053), abs=5e-7
    )
    assert limit.statement == "(10.012 ± 0.024), P = 0.95"


@pytest.mark.parametrize(
    ("bound", "governed_by", "part"), [("0.004", "random", "epsilon"), ("0.05", "systematic", "theta")]
)
def test_a_much_smaller_part_is_left_out(bound, governed_by, part):
    limit = analyse_series(READINGS[:14], bounds=[D(bound)]).limit_of_error
    assert (limit.governed_by, limit.delta) == (governed_by, getattr(limit, part))


def test_a_correction_moves_the_mean_alone():
    plain, corrected = analyse_series(READINGS), analyse_series(READINGS, correction=D("-0.5"))
    assert (corrected.mean, corrected.s) == (approx(plain.mean - 0.5), plain.s)


def test_grubbs_finds_in_a_short_series_what_3s_cannot():
    (gross,) = analyse_series(decimals([10.0, 10.1, 9.9, 10.0, 10.1, 15])).gross_errors
    assert (gross.by_grubbs, gross.beyond_3s) == (True, False)
    assert [grubbs_critical(n) for n in (3, 10, 20)] == approx([1.155, 2.290, 2.709], abs=1e-3)


@pytest.mark.skipif(not SHARED.exists(), reason="NIST's data set is not in ../shared/data")
def test_the_digits_of_numacc4_are_kept():
    found = analyse_series(read_readings((SHARED / "data/strd-numacc4.csv").read_bytes())[0])
    assert (found.n, found.mean, found.s) == (1001, 10000000.2, 0.1)
    assert found.lag1_autocorrelation == approx(-0.999, abs=1e-15)


def test_an_offset_beyond_a_floats_digits_leaves_the_scatter():
    assert analyse_series(decimals(f"100000000000000000.{digit}" for digit in "123")).s == 0.1


@pytest.mark.parametrize(("n", "test"), [(15, "none"), (16, "moments"), (29, "moments"), (30, "pearson")])
def test_the_test_of_normality_depends_on_the_count(n, test):
    normality = analyse_series(decimals(stats.norm.ppf((np.arange(n) + 0.5) / n))).normality
    assert (normality.test, normality.is_normal) == (test, None if test == "none" else True)
    assert sum(one.count for one in normality.histogram) == n


def test_the_moments_and_chi_squared_agree_with_scipy():
    values = np.random.default_rng(1).exponential(size=100)
    skewness, kurtosis = analyse_series(decimals(values[:25])).normality.statistics
    assert skewness.value == approx(stats.skew(values[:25], bias=False))
    assert kurtosis.value == approx(stats.kurtosis(values[:25], bias=False))
    counts, edges = np.histogram(values, 9)
    shares = np.diff(stats.norm.cdf([-np.inf, *edges[1:-1], np.inf], values.mean(), values.std(ddof=1)))
    normality = analyse_series(decimals(values)).normality
    (found,) = normality.statistics
    assert (found.value, found.dof) == (approx(stats.chisquare(counts, 100 * shares).statistic), 6)
    assert normality.is_normal is False
    assert [bin_count(n) for n in (30, 64, 65, 1001)] == [7, 7, 9, 11]


def test_drift_is_pointed_out():
    found = analyse_series(decimals([1.00, 1.02, 1.03, 1.05, 1.08, 1.09]))
    assert found.drift.is_significant and "drift" in found.warnings[0]


@pytest.mark.parametrize("n", [2, 3, 40])
def test_identical_readings_give_finite_figures_and_a_warning(n):
    found = as_json(analyse_series([D("0.1")] * n, bounds=[D("0.01")]))
    assert (found["s"], found["limit_of_error"]["delta"]) == (0, approx(0.011))
    assert "all the same" in found["warnings"][0]


@pytest.mark.parametrize(
    ("count", "excluded", "cause"),
    [(1, {}, "at least two"), (3, {4: "x"}, "no reading 4"), (3, {1: " "}, "Say why"), (2, {1: "x"}, "must stay")],
)
def test_too_few_readings_and_unsound_exclusions_are_refused(count, excluded, cause):
    with pytest.raises(InputError, match=cause):
        analyse_series(READINGS[:count], excluded=excluded)


@pytest.mark.parametrize(
    "pasted", ["1,50\n1,52\n\n1,51", "1.50\t1.52\t1.51", "No.\tReading (mm)\n1\t1.50\n2\t1.52\n3\t1.51"]
)
def test_a_paste_may_be_a_column_a_row_or_a_table(pasted):
    assert read_readings(pasted)[0] == decimals(["1.50", "1.52", "1.51"])


def test_a_unit_in_the_header_is_converted_and_junk_is_named_by_its_row():
    assert read_readings("reading, mV\n1500\n1520", unit="V") == (decimals(["1.5", "1.52"]), "V")
    with pytest.raises(TableError, match=r"(?s)Row 3.*1o\.2.*Row 5.*NaN"):
        read_readings("reading\n10.1\n1o.2\n10.3\nNaN")


def test_autocorrelated_readings_get_a_warning_and_the_figures_of_a_budget():
    readings = decimals(np.sin(np.arange(60) / 1.6).round(2))
    found = analyse_series(readings, bounds=[D("0.2")])
    serial = found.corrected_for_autocorrelation
    assert "corrected for autocorrelation" in found.warnings[-1]
    assert series_panels(found, readings)[1].headline == serial.limit_of_error.statement
    assert serial.limit_of_error.delta > 3 * found.limit_of_error.delta
    x = {"readings": list(map(str, readings)), "autocorrelation": "estimate"}
    x["uncertainty"] = [{"half_width": 0.2, "relative": False}]
    budget = y("x", {"x": x}, coverage={"probability": 0.95})
    assert (serial.u, serial.U, serial.statement) == (approx(budget["u"]), approx(budget["U"]), budget["statement"])


def test_independent_readings_are_not_offered_a_correction():
    found = analyse_series(READINGS[:-1])
    assert not found.corrected_for_autocorrelation.is_significant and not found.warnings
    assert len(series_panels(found, READINGS[:-1])) == 4
