"""The mathematics of one instrument's interval."""

from datetime import date, timedelta

import pytest

from instruments.engine.intervals.advice import Policy
from instruments.engine.intervals.drift_chart import control_chart, in_use_time, track_of
from instruments.engine.intervals.history import Reading, Visit, cycles_of
from instruments.engine.intervals.staircase import staircase
from instruments.engine.standing import Happening

YEARLY = Policy(12, 60, 0.9)


def history(*errors, limit=1.0, U=0.0):
    """One calibration a year; a pair is as found and as left."""
    visits = []
    for year, error in enumerate(errors, 2015):
        pair = error if isinstance(error, tuple) else (error, error)
        found, left = ({"p": Reading("10 g", each, U, -limit, limit, "mg")} for each in pair)
        visits.append(Visit(date(year, 1, 1), date(year + 1, 1, 1), None, None, pair is error, found, left))
    return visits


def advise(method, visits, policy=YEARLY, events=()):
    return method(visits, cycles_of(visits, events), policy)


@pytest.mark.parametrize(
    ("error", "lower", "upper", "share"),
    [
        (-0.1, -0.2, 1, 0.5),
        (0.5, None, 1, 0.5),
        (-9, None, 1, 0),
        (0, 0, 2, 1),
        (1, 0, None, None),
        (1, None, None, None),
    ],
)
def test_the_share_of_a_limit_allows_for_asymmetric_and_open_limits(error, lower, upper, share):
    assert Reading("", error, 0, lower, upper).share == share


@pytest.mark.parametrize(("found", "months"), [(0.24, 15), (-0.24, 15), (0.25, 12), (10.3 - 10, 12), (0.31, 6)])
def test_the_staircase_lengthens_within_80_percent_and_shortens_outside(found, months):
    assert advise(staircase, history(0, found, limit=0.3)).months == months


def test_the_staircase_judges_as_found_and_not_as_left():
    assert advise(staircase, history(0, (1.2, 0))).months == 6


@pytest.mark.parametrize(("found", "approved"), [(0.1, 15), (2, 6)])
def test_one_calibration_makes_one_step_however_often_it_is_reviewed(found, approved):
    assert advise(staircase, history(0, found), Policy(approved, 60, 0.9)).months == approved


def test_an_early_return_does_not_lengthen_the_interval():
    first, second = history(0, 0.1)
    assert advise(staircase, [first, Visit(date(2015, 3, 1), found=second.found)]).months == 12


def test_no_method_passes_the_labs_longest_interval():
    steady = history(0, 0, 0, 0)
    assert [advise(method, steady, Policy(12, 14, 0.9)).months for method in (staircase, control_chart)] == [14, 14]
    assert advise(control_chart, steady).months == 24


@pytest.mark.parametrize("method", [staircase, control_chart])
def test_too_little_history_is_said_and_gives_no_interval(method):
    repaired = advise(method, history(0, 0.1, 0.2), events=[Happening("repair", date(2016, 6, 1))])
    unjudged = advise(method, [Visit(date(year, 1, 1)) for year in (2015, 2016, 2017)])
    for advice in (advise(method, []), advise(method, history(0)), repaired, unjudged):
        assert (advice.months, advice.enough_history) == (None, False)


def test_the_line_reproduces_the_worked_example_of_drift():
    visits = history(0.10, 0.13, 0.15, 0.19, 0.21)
    track = track_of("p", visits[-1].left["p"], [(cycle, 1.0) for cycle in cycles_of(visits)])
    assert (round(track.line[0], 4), round(track.expected(1), 3), round(track.u(1), 4)) == (0.0280, 0.240, 0.0075)


def test_the_control_chart_ends_the_interval_where_the_band_reaches_a_limit():
    # 0.212 + 0.028·t + 2.353·u(t) is 0.2688 after 16 months and 0.2717 after 17.
    advice = advise(control_chart, history(0.10, 0.13, 0.15, 0.19, 0.21, limit=0.27))
    assert advice.months == 16
    assert "0.028 mg a year" in advice.reasoning[0]


def test_an_adjustment_is_not_mistaken_for_drift():
    # 0.6 a year from zero, with U = 0.12, reaches 1 after 17.6 months.
    assert advise(control_chart, history(0, (0.6, 0), (0.6, 0), (0.6, 0), U=0.12)).months == 17


def test_an_instrument_left_at_its_limit_gets_no_interval():
    advice = advise(control_chart, history(0.4, 0.7, 0.99))
    assert (advice.months, advice.enough_history) == (None, True)


def test_in_use_time_follows_the_hours_and_not_the_calendar():
    # 0.001 an hour with U = 0.12 allows 880 hours: 13.2 months at 800 hours a year.
    visits = history(0, (0.2, 0), (0.5, 0), (0.8, 0), U=0.12)
    log = [(date(2016, 1, 1), 200), (date(2016, 7, 1), 500), (date(2017, 7, 1), 800)]
    today, cycles = visits[-1].on, cycles_of(visits)
    assert in_use_time(visits, cycles, log, today, YEARLY).months == 13
    assert in_use_time(visits, cycles, [*log, (today + timedelta(9), 800)], today + timedelta(9), YEARLY).months == 6
    assert not in_use_time(visits, cycles, log[2:], today, YEARLY).enough_history
    assert not in_use_time(visits, cycles, log, today + timedelta(400), YEARLY).enough_history
