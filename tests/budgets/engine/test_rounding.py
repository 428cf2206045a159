from decimal import Decimal

import pytest

from labsite.metrology.errors import InputError
from labsite.metrology.rounding import round_uncertainty, significant, statement, told_apart


@pytest.mark.parametrize(
    ("value", "U", "direction", "text"),
    [
        (9.6437, 0.0996, "nearest", "(9.64 ± 0.10)"),
        (0.99627, 0.12, "nearest", "(1.00 ± 0.12)"),
        (724.2, 26.4, "nearest", "(724 ± 26)"),
        (724.2, 26.4, "up", "(724 ± 27)"),
        (6321.7, 239.06, "nearest", "(6320 ± 240)"),
        (5, 99.1, "up", "(0 ± 100)"),
        (-0.001, 0.5, "nearest", "(0.00 ± 0.50)"),
        (0.125, 0.135, "nearest", "(0.12 ± 0.14)"),
        (10000000.000012, 2.3e-6, "nearest", "(10000000.0000120 ± 0.0000023)"),
        (100, 0, "nearest", "(100 ± 0)"),
        (Decimal("0.10"), Decimal(0), "up", "(0.10 ± 0)"),
    ],
)
def test_u_has_two_digits_and_the_value_ends_at_the_same_place(value, U, direction, text):
    assert statement(value, U, "", direction) == text


def test_two_figures_get_the_digits_that_tell_them_apart():
    assert told_apart(6.64, 8.04) == ("6.64", "8.04")
    assert told_apart(12.36, 12.41) == ("12.36", "12.41")
    assert told_apart(12.4, 12.4) == ("12.4", "12.4")


def test_float_noise_changes_no_rounding():
    assert round_uncertainty(0.1 + 0.2, "up") == Decimal("0.30")
    assert round_uncertainty(1000.12 - 1000, "up") == Decimal("0.12")
    assert statement(1000.135 - 1000, 0.12) == statement(0.135, 0.12)
    assert round_uncertainty(0.1200001, "up") == Decimal("0.13")


def test_the_unit_follows_in_its_printable_form():
    assert [statement(1, 0.1, unit)[13:] for unit in ("mm", "°", "ppm", "degC")] == [" mm", "°", " × 10⁻⁶", " °C"]


def test_tables_show_an_exponent_only_for_extreme_figures():
    assert [significant(x, 3) for x in (0, 0.00123456, 99.96, 123456, -1.5e-9, 2e12)] == [
        "0", "0.00123", "100", "123000", "-1.50e-9", "2.00e12",
    ]  # fmt: skip


@pytest.mark.parametrize(("U", "direction"), [(float("nan"), "up"), (-1, "up"), (1, "down")])
def test_what_cannot_be_rounded_is_refused(U, direction):
    with pytest.raises(InputError):
        round_uncertainty(U, direction)
