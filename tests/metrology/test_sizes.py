"""One list of spellings, read in every place that has sizes."""

from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from budgets.engine.cmc.claims import read_claim
from certificates.engine.provided import Cell
from certificates.engine.provided_rows import Choices, interpret
from instruments.engine.permissible import limits_at
from instruments.engine.printed import PrintedRow, PrintedTable, read_printed
from labsite.metrology.errors import InputError
from tests.budgets.engine.building import known, warnings, y

X = Decimal(2000)  # g


def cmc(text):
    return read_claim("0 g to 5000 g", text).cells[0].at(X, "g")


def tolerance(text, **scale):
    return limits_at(text, applied=X, indicated=X, unit="g", result_unit="g", **scale)[1]


def typed_U(text, low="", high="", resolution=""):
    table = PrintedTable("", "error", "g", "g", text, "2", scale=(low, high, resolution))
    return read_printed(table, PrintedRow(str(X), "0")).U


def imported_U(text):
    cells = {"nominal": Cell(str(X), "g", "g"), "error": Cell("0", "g", "g"), "U": Cell(text, is_text=True)}
    return interpret(cells, dict.fromkeys(cells, ""), Choices(k="2")).U


def component(text):
    return y("w", {"w": known(f"{X} g", {"standard": text})}, "g")["u"]


PLACES = [cmc, tolerance, typed_U, imported_U, component]
SPELLINGS = {
    "0.4 g": 0.4,
    "±400 мг": 0.4,
    "0.01 % + 0.2 g": 0.4,
    "±(0.01 % of reading + 200 mg)": 0.4,
    "±0.01%rdg ± 0.2 g": 0.4,
    "0,01 % v. M. + 0,2 g": 0.4,
    "0,01 % від показу + 0,2 г": 0.4,
    "0,01 % от ИВ + 0,2 г": 0.4,
    "100 ppm + 0.2 g": 0.4,
    "100 10⁻⁶ of reading + 0.2 g": 0.4,
    "0.1 mg/g + 0.2 g": 0.4,
    "2 parts in 10^4": 0.4,
    "0.02 % of reading": 0.4,
    "0.01 % of 4 kg": 0.4,
    "0.2 g + 0.0001·x": 0.4,
    "0.2 g + 1e-4·|m|": 0.4,
    "0,2 g + 1·10⁻⁴·m": 0.4,
    "0.2 g + x/10000": 0.4,
    "(200 + 100m) mg, m in kg": 0.4,
    "(0.2 + m/10) g, m in kg": 0.4,
    "(0.2 + x/10000) g, x in g": 0.4,
    "Q[0.3 g, 0.02 %]": 0.5,
    "Q[300; 200·m] mg, m in kg": 0.5,
    "√((0.3 g)² + (2e-4·x)²)": 0.5,
    "max(0.01 %, 0.3 g)": 0.3,
    "0.02 %, but not less than 0.3 g": 0.4,
    "0.01 % or 0.3 g, whichever is greater": 0.3,
    "0,01 %, jedoch nicht kleiner als 0,3 g": 0.3,
}


@pytest.mark.parametrize("place", PLACES)
def test_every_place_reads_a_spelling_as_the_same_number(place):
    assert {text: float(place(text)) for text in SPELLINGS} == pytest.approx(SPELLINGS, rel=1e-12)


@pytest.mark.parametrize("place", [cmc, tolerance, typed_U, imported_U])
def test_a_budgets_formula_and_a_number_of_the_points_unit_are_read_outside_budgets(place):
    for text in ("[0.2 g] + 1e-4*abs(x)", "(200 + 0.1x) mg"):
        assert float(place(text)) == pytest.approx(0.4)


@pytest.mark.parametrize("place", [tolerance, typed_U])
def test_digits_and_the_range_are_read_where_the_instrument_is_known(place):
    assert place("0.01 % + 0.002 % FS + 2 digits", low="0", high="5 kg", resolution="0.05") == Decimal("0.4")


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.01 % + 2 digits", "resolution|“digits”"),
        ("0.01 % of range + 0.2 g", "ends of the range|“of range”"),
        ("0.01 % + 0.2 V", "does not fit"),
        ("0.2 g + 2m", "which unit"),
        ("0.2 g + 0.1·y", None),
        ("0.01 % + g", None),
        ("0.4 g - 0.01 %", None),
    ],
)
def test_what_a_place_cannot_supply_is_refused(place, text, cause):
    with pytest.raises(InputError, match=cause):
        place(text)


@pytest.mark.parametrize("place", [tolerance, typed_U, imported_U, component])
@pytest.mark.parametrize("text", ["0.01 % + 0.002 %", "0.1 m", "0.1 M"])
def test_only_a_scope_settles_what_a_data_sheet_could_mean_otherwise(place, text):
    with pytest.raises(InputError):
        place(text)


@pytest.mark.parametrize("place", [cmc, typed_U, imported_U, component])
@pytest.mark.parametrize("text", ["0.01 % + 2", "2000 g ± 0.2 g"])
def test_counts_and_a_value_with_its_limit_are_no_sums(place, text):
    with pytest.raises(InputError):
        place(text)


def test_a_value_in_per_cent_is_not_relative_to_its_point():
    table = PrintedTable("", "value", "°C", "%", "0.5 % + 0.1 °C", "2")
    with pytest.raises(InputError, match="does not fit"):
        read_printed(table, PrintedRow("20", "50"))


@pytest.mark.parametrize(
    ("value", "size", "cause"),
    [
        ("100 mm", {"standard": "(0.5 + 2x) µm"}, "which unit is x"),
        ("100 mm", {"standard": "0.5 µm + 2e-6·L"}, "square brackets"),
        ("100 mm", {"standard": "0.1 % + 2 µm", "relative": True}, "square brackets"),
        ("20 °C", {"standard": "0.1 % + 0.05 K"}, "share of the reading"),
        ("2 mV/V", {"standard": "max(0.1 %, 1 µV/V absolute)"}, "share of the reading"),
    ],
)
def test_a_component_is_read_only_where_its_meaning_is_plain(value, size, cause):
    with pytest.raises(InputError, match=cause):
        y("a", {"a": known(value, size), "L": {"value": "1 m"}}, value.split()[1])


def test_a_sum_on_a_correction_of_zero_gets_a_warning():
    assert "grows with it is zero" in str(warnings("a", {"a": known("0 g", {"standard": "0.01 % + 0.2 g"})}))


PIECES = [*"±+()[],;|x%·/² ", "1", "0,5", "0", "1e99", " g", " m", " of ", "rdg", " FS", " digits", "Q[", "max(", "√("]


@settings(max_examples=300, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join))
def test_any_text_is_a_size_or_is_refused(text):
    for place in PLACES:
        with suppress(InputError):
            place(text)


def test_a_length_that_lacks_its_unit_is_no_share_in_a_certificates_U():
    with pytest.raises(InputError, match="In which unit"):
        read_printed(PrintedTable("", "error", "mm", "µm", "0.5 µm + L/500", "2"), PrintedRow("500", "1"))
