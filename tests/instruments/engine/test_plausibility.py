from dataclasses import replace

from instruments.engine.following import Scale
from instruments.engine.plausibility import Measured, large_uncertainty
from instruments.engine.wide_tolerances import tolerance_without_unit


def test_a_U_equal_to_half_the_tolerance_does_not_exceed_it():
    """In floats, half of 0.7 + 0.1 is below 0.4; the certificate decides in decimals."""
    row = Measured(Scale("mm", 100), "mm", 50, 0, 0.4, -0.1, 0.7)
    assert large_uncertainty(row) is None
    assert large_uncertainty(replace(row, U=0.41)).kind == "tolerance"


def test_only_the_term_that_is_written_with_L_is_taken_for_a_length():
    row = Measured(Scale("mm", 100), "mm", 50, 0, 0.01, -5, 5)
    assert "0.1·L as a share" in tolerance_without_unit(row, "20 µm + 0.1·L").message
    assert tolerance_without_unit(row, "0.002·x + 0.0001·L") is None
