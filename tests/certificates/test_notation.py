import pytest

from labsite.metrology.notation import international_unit, local_expression, local_quantity, local_unit
from labsite.metrology.units import parse_unit


@pytest.mark.parametrize(
    ("unit", "english", "ukrainian", "russian"),
    [
        ("mm", "mm", "мм", "мм"),
        ("um", "µm", "мкм", "мкм"),
        ("кОм", "kΩ", "кОм", "кОм"),
        ("µV/V", "µV/V", "мкВ/В", "мкВ/В"),
        ("kg/m^3", "kg/m³", "кг/м³", "кг/м³"),
        ("km/h", "km/h", "км/год", "км/ч"),
        ("µm/°C", "µm/°C", "мкм/°C", "мкм/°C"),
        ("hPa", "hPa", "гПа", "гПа"),
        ("mV/psi", "mV/psi", "mV/psi", "mV/psi"),
        ("ppm", "10⁻⁶", "10⁻⁶", "10⁻⁶"),
    ],
)
def test_a_unit_keeps_its_meaning_in_each_language(unit, english, ukrainian, russian):
    printed = [local_unit(unit, language) for language in ("en", "uk", "ru")]
    assert printed == [english, ukrainian, russian]
    assert {parse_unit(each).factor for each in printed} == {parse_unit(unit).factor}
    assert {international_unit(each) for each in printed} == {english}


def test_a_quantity_keeps_its_digits():
    assert local_quantity("-0.10", "mm", "uk") == "−0,10\u00a0мм"
    assert local_quantity("0,10", "мм", "en") == "0.10\u00a0mm"


def test_a_specification_keeps_its_words():
    assert local_expression("0.5 % of reading + 0.02 mm, 2 digits", "ru") == "0,5 % of reading + 0,02 мм, 2 digits"
    assert local_expression("table 5.2.1 of R111", "ru") == "table 5.2.1 of R111"
