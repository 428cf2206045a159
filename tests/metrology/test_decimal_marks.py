import pytest

from labsite.core.files.numbers import NumberColumn, is_number
from labsite.metrology.decimal_marks import check_together, unambiguous
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import parse_number
from labsite.metrology.stated_k import stated_k, states_other_k, without_k


@pytest.mark.parametrize(
    "text",
    ["0,125", "1,5", "1,2345", "1234,567", "1 000", "1 234,567", "1.000", "1,234e-3", "1,234·10⁻³", "0,5 % + 1,250 g"],
)
def test_a_number_with_one_reading_passes(text):
    assert unambiguous(text) == text


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("1,000", "1.000 or 1000"),
        ("−12,345 mm", "12.345 or 12345"),
        ("±1,000 g", "1.000 or 1000"),
        ("0.5 % + 1,000 g", "1.000 or 1000"),
        ("0,5 % + 1.000 g", "1,000 or 1000"),
        ("5, 1,000", "1.000 or 1000"),
        ("1.000,5", "as 1000.5"),
        ("1,000.5 V", "as 1000.5"),
        ("1,000,000", "as 1000000"),
    ],
)
def test_any_other_is_refused_with_the_way_to_write_it(text, advice):
    with pytest.raises(InputError, match=advice):
        unambiguous(text)


def test_the_nearest_evidence_decides():
    assert unambiguous("1,250", column=",", around=".,") and unambiguous("1,250", around=",")
    assert unambiguous("1.250", around=",")
    for text, column, around in (("1,250", ".", ","), ("1,250", "", ".,"), ("1.250", ",", ","), ("2.000", "", ",")):
        with pytest.raises(InputError):
            unambiguous(text, "", column, around)


def test_what_is_stored_is_neither_asked_about_nor_evidence():
    check_together({"low": "1,000"}, stored=["1,000"])
    check_together({"low": "0,5", "high": "1,250"})
    with pytest.raises(InputError, match="high"):
        check_together({"low": "0,5", "high": "1,250"}, stored=["0,5"])


@pytest.mark.parametrize("text", ["−1 234,50", "‒0.5", "1,5е-3", "2×10^3", "0,000 12", "5."])
def test_a_table_and_a_document_read_a_number_alike(text):
    assert parse_number(NumberColumn.of([text]).read(text)).as_tuple() == parse_number(text).as_tuple()


def test_a_raised_digit_is_no_digit_of_the_number():
    assert not is_number("5²")


@pytest.mark.parametrize("heading", ["U (µm, k = 2,1)", "U (k=2.1) (µm)", "U (µm; K = 2.1)", "U (к = 2,1, µm)"])
def test_k_is_read_in_either_case_and_alphabet(heading):
    rest, k = without_k(heading)
    assert (" ".join(rest.split()), k) == ("U (µm)", "2.1")


def test_only_a_k_of_two_is_two():
    assert not any(map(states_other_k, ["CMC", "CMC (k = 2)", "k=2,00", "peak = 3"]))
    assert all(map(states_other_k, ["k = 3", "k = 2.05", "k = 20", "k = √3"]))
    assert stated_k("k = √3") == ""
