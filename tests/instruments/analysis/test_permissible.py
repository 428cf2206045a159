from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from instruments.engine.permissible import check_permissible, limits_at
from instruments.engine.permissible.spelling import read_sides
from labsite.metrology.errors import InputError


def limits(text, at, unit, result_unit=None, indicated=None, **more):
    return limits_at(
        text, applied=D(at), indicated=D(indicated or at), unit=unit, result_unit=result_unit or unit, **more
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.02 V", "0.02"),
        ("± 20 мВ", "0.02"),
        ("+/-0,02", "0.02"),
        ("не более ±0,02 В", "0.02"),
        ("2e+1 mV", "0.02"),
        ("20 mV", "0.02"),
        ("0.01 V + 0.002·x", "0.014"),
        ("±(0,01 + 0,002x) В", "0.014"),
        ("(10 + 2·U) mV", "14e-3"),
        ("(1 + x/4) mV", "0.0015"),
        ("0.5 % of reading", "0.01"),
        ("0.5%rdg", "0.01"),
        ("0.5 % FS", "0.05"),
        ("0.5 % of 30 V", "0.15"),
        ("±(0.5 % of reading + 0.1 % of range + 2 digits)", "0.022"),
        ("±0.5 % rdg ± 2 dgt", "0.012"),
        ("0.5 % + 2 counts", "0.012"),
        ("±(0,5 % от показания + 2 е.м.р.)", "0.012"),
        ("0,5 % від показу + 0,1 % від діапазону + 2 од. мол. розряду", "0.022"),
        ("0,5 % от измеренного значения + 0,1 % от ВПИ", "0.02"),
        ("0,005·Uизм + 0,001·Uк", "0.02"),
        ("35 ppm of reading + 5 ppm of range", "0.00012"),
        ("50 ppm", "0.0001"),
        ("5 µV/V + 4 µV", "0.000014"),
        ("class 2.5", "0.25"),
        ("кл. т. 2,5", "0.25"),
        ("клас точності 2,5", "0.25"),
        ("2,5 % приведенная", "0.25"),
        ("relative class 2.5", "0.05"),
        ("class (2.5)", "0.05"),
        ("class 0.02/0.01", "0.0012"),
        ("0,02/0,01", "0.0012"),
        ("±[0.02 + 0.01·(|Xk/x| − 1)] %", "0.0012"),
        ("1 % of reading or 0.05 V, whichever is greater", "0.05"),
        ("max(4 % of reading; 0.05 V)", "0.08"),
        ("1 %, но не менее 30 мВ", "0.03"),
    ],
)
def test_every_spelling_gives_its_limit_at_2_volts_of_10(text, expected):
    assert limits(text, "2", "V", low="0", high="10", resolution="1 mV") == (-D(expected), D(expected))


@pytest.mark.parametrize(
    ("text", "lower", "upper"),
    [
        ("+0.3/−0.1 mm", "-100", "300"),
        ("-0.1 mm / +0.3 mm", "-100", "300"),
        ("от −0,1 до +0,3 мм", "-100", "300"),
        ("(-0.1 … 0.3) mm", "-100", "300"),
        ("0 to 0.3 mm", "0", "300"),
        ("+0.3/0 mm", "0", "300"),
        ("+0.1 to +0.3 mm", "100", "300"),
        ("-1/+2 % of reading", "-100", "200"),
        ("≤ +0.3 mm", None, "300"),
        ("at least -0.1 mm", "-100", None),
    ],
)
def test_limits_may_be_asymmetric_or_one_sided(text, lower, upper):
    assert limits(text, "10", "mm", "µm") == (lower and D(lower), upper and D(upper))


def test_of_reading_means_the_applied_or_the_indicated_value():
    assert limits("1 % + 0.1 V", "10", "V", indicated="6.4")[1] == D("0.200")
    assert limits("1 % + 0.1 V", "10", "V", indicated="6.4", basis="indicated")[1] == D("0.164")


def test_range_span_and_class_differ_when_the_range_does_not_start_at_zero():
    def upper(text, unit, low, high):
        return limits(text, "10", unit, low=low, high=high)[1]

    assert upper("1 % of range", "mA", "4", "20") == upper("class 1", "mA", "4", "20") == D("0.2")
    assert upper("1 % of span", "mA", "4", "20") == D("0.16")
    assert upper("class 1", "A", "-30", "60") == D("0.9")
    assert upper("class 1", "°C", "200", "600") == 4


def test_temperature_limits_are_differences():
    assert limits("±(0.15 + 0.002·|t|) °C", "-100", "°C", "mK")[1] == 350
    assert limits("0.9 °F", "20", "°C", "K")[1] == D("0.5")


def test_a_two_term_class_holds_at_zero():
    assert limits("0.02/0.01", "0", "V", high="10")[1] == D("0.001")


def test_weight_classes_come_from_the_table():
    assert limits("class E2", "1", "kg", "mg") == (D("-1.6"), D("1.6"))
    assert limits("класс М1", "200", "g", "mg")[1] == 10
    with pytest.raises(InputError, match="no weight of 3 g"):
        limits("class E2", "3", "g")


def test_relative_results_get_relative_limits():
    assert limits("1 % of reading + 0.1 V", "10", "V", "%")[1] == 2
    assert limits("2 %RH", "50", "%")[1] == limits("2 % absolute", "50", "%")[1] == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.5 %", "“0.5 % of reading”, “0.5 % of range”"),
        ("0.5 % + 0.1 %", "of what"),
        ("≤ 0.3 mm", "which sides"),
        ("+0.3 mm", "which sides"),
        ("0.1 to 0.3 mm", "cannot be read"),
        ("class A", "not a known class"),
        ("0.01/0.02", "c is not below d"),
        ("good enough", "cannot be read"),
        ("0.5 V of reading", "cannot be read"),
        ("", "missing"),
        ("1" * 201, "at most 200"),
    ],
)
def test_what_could_mean_two_things_or_nothing_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        check_permissible(text)


@pytest.mark.parametrize(
    ("text", "unit", "result_unit", "cause"),
    [
        ("0.5 % of range", "V", "V", "ends of the range"),
        ("2 digits", "V", "V", "resolution"),
        ("0.1 kg", "V", "V", "does not fit"),
        ("0.02", "mm", "µm", "Give 0.02 a unit"),
        ("1 % + 2 digits", "%", "%", "of what"),
        ("0.5 % of span", "bar", "%", "of the reading or of the range"),
        ("class E2", "V", "V", "class of weights"),
    ],
)
def test_a_limit_that_does_not_fit_the_point_is_refused(text, unit, result_unit, cause):
    with pytest.raises(InputError, match=cause):
        limits(text, "1", unit, result_unit)


PIECES = [*"±+-()/;|x%≤≥ ·0", "1", "0,5", "1e99", " V", " of ", "reading", "class ", " to ", "digits", "max", "ppm"]


@settings(max_examples=1500, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join))
def test_any_text_gives_ordered_limits_or_a_refusal(text):
    try:
        lower, upper = limits(text, "2", "V", low="0", high="10", resolution="0.001")
    except InputError:
        return
    assert None in (lower, upper) or lower <= upper


@pytest.mark.parametrize("text", ["10 V ± 0.1 V", "10 ± 0.1 V", "10V +/- 1 %", "20 °C ± 0,5", "10 V ± 1 % of reading"])
def test_a_value_with_its_limit_is_not_read_as_their_sum(text):
    with pytest.raises(InputError, match="Give the limit alone"):
        check_permissible(text)


@pytest.mark.parametrize("text", ["2 mV ± 1 digit", "0.5 % ± 1 mV", "±2 mV ± 0.1 % of reading"])
def test_a_data_sheet_may_add_with_that_sign(text):
    assert len(read_sides(text)[1].terms) == 2
