import math
from dataclasses import replace
from datetime import date, timedelta

import pytest
from pytest import approx

from instruments.engine.bindings import Binding
from instruments.engine.components import Component, combined
from instruments.engine.drift import Observation, Prediction, fit_drift
from instruments.engine.history import Visit, observations
from instruments.engine.slots import fill_slot
from instruments.engine.tables import CertifiedRow, Table, combine, look_up
from labsite.metrology.errors import InputError


def row(at, value, u=0.1, **more):
    return CertifiedRow(at, value, (Component(f"row {at} {more.get('member')}", 1, "Certificate", u),), **more)


def table(*rows, states="correction", unit="mm", result_unit="µm", interpolates=True, own=False, **more):
    return Table(1, 0, more.pop("title", ""), states, unit, result_unit, interpolates, own, rows, **more)


def fill(tables, at, gives="value", at_unit="mm", unit="mm", pieces="", **binding):
    return fill_slot(tables, Binding("standard", gives=gives, **binding), at, at_unit, pieces, unit)


def test_a_row_counts_as_it_stands():
    found = look_up(table(row(10, 0.5), row(20, 0.7)), 20)
    assert (found.value, combined(found.components)) == (0.7, 0.1)


def test_between_rows_the_uncertainty_is_not_averaged_down():
    found = look_up(table(row(0, 0, 0.1), row(10, 1, 0.3), row(20, 2, 0.3)), 5)
    assert (found.value, combined(found.components)) == approx((0.5, 0.2))


def test_interpolation_allows_for_the_curvature_of_the_table():
    found = look_up(table(*(row(x, x**2) for x in (0, 10, 20))), 5)
    assert found.value == 50
    [term] = [each for each in found.components if each.label == "Interpolation"]
    assert term.standard * math.sqrt(3) == approx(50 - 5**2)


def test_two_rows_allow_for_a_departure_as_large_as_their_change():
    found = look_up(table(row(0, 0), row(10, 6)), 5)
    assert combined(found.components) == approx(math.hypot(0.1, 3 / math.sqrt(3)))


@pytest.mark.parametrize("at", [-0.001, 20.001])
def test_outside_the_range_is_refused(at):
    with pytest.raises(InputError, match="calibrated range, 0 to 20 mm"):
        look_up(table(row(0, 0), row(20, 1)), at)


def test_measures_are_not_interpolated():
    with pytest.raises(InputError, match="no value at 15 mm"):
        look_up(table(row(10, 0), row(20, 1), interpolates=False), 15)


def test_runs_up_and_down_give_their_mean_and_spread():
    up, down = (
        CertifiedRow(10, 1.0, (Component("a", 1, "", 0.1),)),
        CertifiedRow(10, 1.6, (Component("b", 1, "", 0.1),)),
    )
    found = look_up(table(up, down), 10)
    assert (found.value, combined(found.components)) == approx((1.3, math.hypot(0.1, 0.3 / math.sqrt(3))))


def test_printed_pieces_add_linearly_and_the_labs_own_by_their_sources():
    rows = row(70, 0.08, 0.03), row(1.5, 0.02, 0.04)
    assert combined(combine(table(*rows), "70 + 1,5", "mm").components) == approx(0.07)
    assert combined(combine(table(*rows, own=True), "70 + 1500 µm", "mm").components) == approx(0.05)


@pytest.mark.parametrize(
    ("pieces", "message"),
    [("70 + 70", "twice"), ("70 + 2", "no piece “2”"), ("70", "add up to 70"), ("70 +", "no piece"), ("5", "A, B")],
)
def test_doubtful_pieces_are_refused(pieces, message):
    rows = row(70, 0), row(1.5, 0), row(5, 0, member="A"), row(5, 0, member="B")
    with pytest.raises(InputError, match=message):
        fill([table(*rows, interpolates=False)], 71.5, pieces=pieces)


def test_a_piece_can_be_named_and_zero_means_none():
    blocks = [table(row(5, 1, member="A"), row(5, 2, member="B"), interpolates=False)]
    assert fill(blocks, 5, pieces="b").value == approx(5.002)
    assert fill(blocks, 0, pieces="0").components == ()


@pytest.mark.parametrize("states", ["correction", "error", "value"])
def test_a_point_at_zero_needs_no_piece(states):
    blocks = [table(row(at, 1), interpolates=False, states=states) for at in (5, 100)]
    filling = fill(blocks, 0)
    assert (filling.value, filling.components) == (0, ())


def test_a_standard_s_own_value_at_zero_is_taken():
    blocks = [table(row(5, 1), interpolates=False), table(row(0, 2), interpolates=False)]
    assert fill(blocks, 0).value == approx(0.002)


@pytest.mark.parametrize(
    ("unit", "changes"),
    [("V", {}), ("°C", {}), ("mm", {"drifts": False}), ("mm", {"interpolates": True})],
)
def test_the_zero_of_what_is_no_set_is_not_taken_for_granted(unit, changes):
    standard = replace(table(row(5, 1), row(9, 1), interpolates=False), unit=unit, result_unit=unit, **changes)
    with pytest.raises(InputError, match=r"no value at 0|outside the standard"):
        fill([standard], 0, at_unit=unit, unit=unit)


@pytest.mark.parametrize(
    ("states", "value", "result_unit"),
    [("correction", 2, "µm"), ("error", -2, "µm"), ("value", 10.002, "mm"), ("value", 10002, "µm")],
)
def test_every_way_of_stating_a_table_gives_the_same_standard(states, value, result_unit):
    tables = [table(row(10, value), states=states, result_unit=result_unit)]
    assert fill(tables, 10).value == approx(10.002, abs=1e-12)
    assert fill(tables, 0.01, "correction", at_unit="m", unit="nm").value == approx(2000)


def test_an_errors_components_change_sign_in_a_correction():
    [term] = fill([table(row(10, 2), states="error")], 10, "correction", unit="µm").components
    assert term.standard == -0.1


def test_a_correction_in_millikelvin_moves_a_celsius_point_without_the_offset():
    cell = [table(row(0, 5), unit="°C", result_unit="mK")]
    assert fill(cell, 273.15, at_unit="K", unit="°C").value == approx(0.005)
    assert fill(cell, 0, at_unit="°C", unit="K").value == approx(273.155)
    assert fill(cell, 32, "correction", at_unit="°F", unit="°F").value == approx(0.009)


def test_overlapping_tables_and_foreign_units_are_refused():
    with pytest.raises(InputError, match="Choose one: low; high"):
        fill([table(row(10, 0), title="low"), table(row(10, 1), title="high")], 10)
    with pytest.raises(InputError, match="no table that gives “kg”"):
        fill([table(row(10, 0))], 10, unit="kg")


def yearly(*pairs):
    return [Observation(date(2000, 1, 1) + timedelta(days=round(365.25 * n)), *pair) for n, pair in enumerate(pairs)]


def test_drift_gives_the_published_line():
    line = fit_drift(yearly(*((c, c) for c in (0.10, 0.13, 0.15, 0.19, 0.21))))
    ahead = line.predict(date(2004, 12, 31))
    assert (line.slope, line.u_slope, ahead.value, ahead.u_line, ahead.u) == approx(
        (0.0280, 0.0016, 0.240, 0.0054, 0.0075), abs=5e-5
    )


def test_an_adjustment_is_not_drift():
    line = fit_drift(yearly((5, 0), (1, 0), (1, 0), (1, 0)))
    assert (line.slope, line.predict(date(2004, 1, 1)).value) == approx((1, 1), abs=0.003)


def test_two_calibrations_give_no_drift():
    assert fit_drift(yearly((0, 0), (1, 1))) is None


def test_history_is_followed_across_units_and_senses():
    latest = table(row(10, 3))
    earlier = [
        [table(row(1, 10.001), states="value", unit="cm", result_unit="mm")],
        [table(row(10, -2), states="error")],
        [latest],
    ]
    visits = [Visit(date(2000 + n, 1, 1), tables, tables) for n, tables in enumerate(earlier)]
    assert [seen.left for seen in observations(latest, latest.rows[0], visits)] == approx([3, 2, 1])


def test_drift_is_corrected_or_covered_as_the_procedure_says():
    tables = [table(row(10, 1, 0.0, drift=Prediction(1.4, 0.4, 0.2, 0.3, 3)))]
    corrected, covered = (fill(tables, 10, "correction", unit="µm", drift=mode) for mode in ("correct", "cover"))
    assert (corrected.value, combined(corrected.components)) == approx((1.4, 0.3))
    assert (covered.value, combined(covered.components)) == approx((1.0, 0.5))


def test_a_short_history_leaves_the_budgets_own_drift_or_is_refused():
    assert not fill([table(row(10, 1))], 10, drift="cover", drift_replaces=(1,)).covers_drift
    with pytest.raises(InputError, match="three calibrations"):
        fill([table(row(10, 1))], 10, drift="cover")


def test_a_reference_material_gets_no_drift():
    filling = fill([table(row(10, 1), drifts=False)], 10, unit="µm", drift="cover")
    assert filling.covers_drift
    assert combined(filling.components) == 0.1
