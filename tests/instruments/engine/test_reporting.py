from datetime import date
from decimal import Decimal

import pytest
from pytest import approx

from instruments.engine.components import Component, combined
from instruments.engine.points import Figures
from instruments.engine.reporting import judged_error, report
from instruments.engine.standing import Happening, ValidityPeriod, due_date, standing_on


def reported(U, cmc, rounding="nearest"):
    figures = Figures(Decimal(1), 12.34, U / 2, 2, U, None, 0.9545, (Component("own", 1, "", U / 2),))
    return report(figures, cmc, rounding, 1, "0:0")


@pytest.mark.parametrize(
    ("U", "cmc", "printed", "raised"),
    [
        (48, 54, "54", True),
        (10.4, 10.4, "11", True),
        (10.6, 10.4, "11", False),
        (54.2, 54, "54", False),
        (26.4, None, "26", False),
        (0.3, 0.1 + 0.2, "0.30", False),
    ],
)
def test_the_rounded_uncertainty_is_never_below_the_cmc(U, cmc, printed, raised):
    assert (str(reported(U, cmc).U), reported(U, cmc).raised) == (printed, raised)


def test_what_the_cmc_adds_is_handed_down():
    assert combined(reported(48, 54).components) == approx(27)
    assert len(reported(10.4, 10.4).components) == 1


def test_the_value_ends_where_the_raised_uncertainty_does():
    assert str(reported(4.8, 54).value) == "12"


def test_float_noise_does_not_tip_a_limit():
    assert judged_error("value", 10, 10.3, 0.02, "V", "V") == Decimal("0.3")
    assert judged_error("correction", 10, 0.1 + 0.2, 0.02, "V", "V") == Decimal("-0.3")


def test_due_dates_follow_the_policy():
    assert due_date(date(2025, 8, 13), 12) == date(2026, 8, 13)
    assert due_date(date(2025, 8, 13), 12, month_end=True) == date(2026, 8, 31)
    assert due_date(date(2024, 1, 31), 1) == date(2024, 2, 29)


def test_an_extension_counts_only_once_it_is_approved():
    term = ValidityPeriod(date(2025, 1, 1), date(2026, 1, 1), ((date(2026, 1, 10), date(2026, 2, 1)),))
    days = [date(2026, 1, 1), date(2026, 1, 2), date(2026, 1, 10), date(2026, 2, 2)]
    assert [standing_on(day, term, []).state for day in days] == ["valid", "overdue", "valid", "overdue"]


def test_events_are_judged_on_the_day():
    term = ValidityPeriod(date(2025, 1, 1), None)
    events = [
        Happening(kind, date(2025, month, 1)) for kind, month in (("quarantine", 3), ("release", 5), ("repair", 7))
    ]
    states = [standing_on(date(2025, month, 1), term, events).state for month in (2, 4, 6, 8)]
    assert states == ["valid", "quarantined", "valid", "unknown"]
