from decimal import Decimal
from math import pi

import pint
import pytest
from pytest import approx

from budgets.engine.document.sizes import evaluate_size
from labsite.metrology import unit_table
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import check_unit, convert, parse_number, parse_quantity, printable_unit
from labsite.metrology.units import coherent_unit, parse_unit

# Where pint's name for the unit is another.
PINT_NAMES = {
    "%": "percent", "‰": "permille", "ppb": "ppm/1000", "°": "degree", "′": "arcminute", '″': "arcsecond",
    "gon": "grade", "Гс": "tesla/1e4", "rpm": "1/minute", "D": "darcy", "µin": "microinch", "tf": "force_metric_ton",
    "mmH2O": "millimeter_H2O", "Å": "angstrom", "Ω": "ohm", "in": "inch", "Torr": "torr",
}  # fmt: skip


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("0,10", "0.10"),
        (" −1.5E-3 ", "-0.0015"),
        (".5", "0.5"),
        ("010", "10"),
        ("10\u202f000,000\u202f25", "10000.00025"),
        ("1,0·10⁻⁴", "0.00010"),
        (0.1, "0.1"),
        (7, "7"),
    ],
)
def test_numbers_are_read_as_typed(text, number):
    assert str(parse_number(text)) == number


@pytest.mark.parametrize(
    "text",
    ["", "nan", ".inf", "1e400", "1_000", "0x10", "1:30", "1,000.5", "1.2.3", "1 2", "10³", "٣", True, None, "9" * 99],
)
def test_what_is_not_plainly_a_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


@pytest.mark.parametrize(
    ("text", "number", "unit"),
    [
        ("71,50 мм", "71.50", "мм"),
        ("11.500 1/K", "11.500", "1/K"),
        ("2e-6/°C", "2e-6", "1/°C"),
        ("1eV", "1", "eV"),
        ("50.000 62 mm", "50.00062", "mm"),
        ("5.000 10⁻⁶", "5.000", "10⁻⁶"),
        ("0°", "0", "°"),
    ],
)
def test_a_quantity_is_a_number_and_its_unit(text, number, unit):
    quantity = parse_quantity(text)
    assert (quantity.number, quantity.unit) == (Decimal(number), unit)


def test_every_factor_and_dimension_agrees_with_pint():
    registry = pint.UnitRegistry()
    for spellings, _factor, _of in unit_table.DEFINITIONS:
        symbol, *others = spellings.replace("+", "").split()
        assert all(parse_unit(other).factor == parse_unit(symbol).factor for other in others)
        if symbol != "dB":
            ours = parse_unit(symbol)
            theirs = registry.Quantity(1 * registry(PINT_NAMES.get(symbol, symbol))).to(coherent_unit(ours.dimension))
            assert float(ours.factor) == approx(theirs.magnitude, rel=1e-12, abs=0), symbol


@pytest.mark.parametrize(
    ("one", "other", "factor"),
    [
        ("\u00b5m", "\u03bcm", 1),
        ("k\u2126", "\u03a9", 1000),
        ("МОм", "кОм", 1000),
        ("мкВ/°С", "uV/K", 1),
        ("кгс/см²", "кПа", 98.0665),
        ("мм рт. ст.", "гПа", 1.33322387415),
        ("кВт·год", "МДж", 3.6),
        ("м³/год", "л/ч", 1000),
        ("л/хв", "дм3/с", 1 / 60),
        ("млн⁻¹", "%", 1e-4),
        ("kg/m3", "g cm-3", 1e-3),
        ("W/m^2/K", "W/(m²·°C)", 1),
        ("N.m", "kNm", 1e-3),
        ("degrees C", "degF", 1.8),
        ("°", "rad", pi / 180),
        ("millimetres", "nautical_mile", 1e-3 / 1852),
        ("µin/in", "10^-6", 1),
    ],
)
def test_spellings_of_a_unit_convert(one, other, factor):
    assert convert(1, one, other) == approx(factor)


@pytest.mark.parametrize(
    "unit",
    ["C", "mil", "gr", "gal", "ton", "pH", "год", "град", "dBc", "dBm/Hz", "dBµV/m", "J/mol K", "J/mol*K",
     "KV", "V2", "2 mm", "m^999", "m/", "(m", "cV", "мA", "speed"],
)  # fmt: skip
def test_an_ambiguous_or_unknown_unit_is_refused(unit):
    with pytest.raises(InputError):
        check_unit(unit)


@pytest.mark.parametrize(("one", "other"), [("mm", "kg"), ("°", "%"), ("rpm", "rad/s"), ("dB", "")])
def test_unlike_units_do_not_convert(one, other):
    with pytest.raises(InputError, match="cannot be converted"):
        convert(1, one, other)


def test_a_temperature_converts_as_a_difference_unless_it_is_a_point():
    assert convert(20, "°C", "°F") == 36
    assert convert(20, "°C", "°F", point=True) == 68
    assert convert(32, "°F", "°C", point=True) == 0
    assert convert(0.01, "°C", "mK", point=True) == 273160


def test_ppm_is_never_printed():
    assert [printable_unit(unit) for unit in ("ppm", "ppm/°C", "W/(m^2*K)", "1")] == ["10⁻⁶", "10⁻⁶/°C", "W/(m²·K)", ""]
    assert [printable_unit("ppm", of) for of in ("mV", "kΩ", "g", "m/s")] == ["µV/V", "µΩ/Ω", "mg/kg", "10⁻⁶"]


def test_a_certificates_formula_is_evaluated_in_any_unit():
    assert evaluate_size("[0.05 µm] + 0.5e-6*L", {"L": "100 mm"}, "nm") == 100
    assert evaluate_size("0,9 °F", {}, "mK") == 500
    for text in ("0.1 %", "L*L", "2*M", "-1 µm", "1"):
        with pytest.raises(InputError):
            evaluate_size(text, {"L": "100 mm"}, "nm")
