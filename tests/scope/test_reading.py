"""Ranges and CMCs as scopes publish them."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from budgets.engine.cmc import matching
from budgets.engine.cmc.claims import read_claim
from labsite.metrology.errors import InputError
from labsite.metrology.sizes.quantities import read_quantity


def cmc_at(claims, point, unit, parameters="", shared_ends="larger"):
    at = read_quantity(point)
    found = matching.hits(claims, float(at.number), at.unit, unit, matching.given_parameters(parameters))
    hit = matching.applying(found, shared_ends)
    return hit and float(hit.cmc)


def rows(table):
    return [tuple(cell.strip() for cell in row.split(" | ")) for row in table.strip().splitlines()]


PUBLISHED = """
1 mΩ | 130 μΩ/Ω | 1 mΩ | 0.13 µΩ
0 Ω to 2 Ω | 20 μΩ/Ω + 4.0 µΩ | 1 Ω | 24 µΩ
200 mV to 2 V | 5.0 μV/V + 0.40 µV | 2 V | 10.4 µV
2 V to 20 V | 5.0 μV/V + 4.0 µV | 2 V | 14 µV
-20 to 0 °C | 0.20 °C | -10 °C | 200 mK
0 Pa to 3 kPa | 0.045 % + 0.10 Pa | 1 kPa | 0.55 Pa
Up to 4 in | (58 + 0.25L) µin | 4 in | 59 µin
(>4 to 48) in | (46 + 5.1L) µin | 10 in | 97 µin
(0.22 to 3.3) nF | 0.58 % rdg + 12 pF | 1 nF | 17.8 pF
0 bar bis 1,2 bar | 1,0·10⁻⁴·p, jedoch nicht kleiner als 12·10⁻⁶ bar | 0.05 bar | 12 µbar
0 bar bis 1,2 bar | 1,0·10⁻⁴·p, jedoch nicht kleiner als 12·10⁻⁶ bar | 1 bar | 100 µbar
1 bar; 2 bar bis 701 bar | 0,3 mbar + 8,0·10⁻⁵·p | 101 bar | 8.38 mbar
1 bar; 2 bar bis 701 bar | 0,3 mbar + 8,0·10⁻⁵·p | 1 bar | 0.38 mbar
0.01 µm to 20 µm | Q[10 nm, 30E-03 Rp] | 20 µm | 600.0833 nm
100 MHz | 1.1E-13 Hz/Hz | 100 MHz | 11 µHz
від 0 мм до 150 мм | 0,01 мм | 75 mm | 10 µm
(0 to 150) mm | Q[5.8 µm, 0.11e-3 L] | 150 mm | 17.48971 µm
"""
OTHER_SPELLINGS = """
0 \u2126 to 2 k\u2126 | 20 \u00b5\u03a9/\u2126 + 4 \u03bc\u2126 | 1 ohm | 24 µΩ
1 V to 10 V | 5 ppm + 2 uV | 10 V | 52 µV
1 V to 10 V | ±(0.01 % of reading + 2 mV) | 10 V | 3 mV
1 V to 10 V | 0.01 % + 2 mV (k = 2) | 10 V | 3 mV
1 V to 10 V | 5 parts in 10^6 | 10 V | 50 µV
1 V to 10 V | 5 x 10-6 · U + 1 µV | 10 V | 51 µV
1 V to 10 V | 5 × 10^-6 U | 10 V | 50 µV
1 V to 10 V | 10⁻⁵·U | 10 V | 100 µV
1 V to 10 V | 2e-6 of reading | 10 V | 20 µV
1 V bis 10 V | 0,01 % v. M. + 2 mV | 10 V | 3 mV
от 1 В до 10 В | 0,01 % от показания + 2 мВ | 10 V | 3 mV
від 1 В до 10 В | 0,01 % від виміряного значення + 2 мВ | 10 V | 3 mV
-10 V to 10 V | 0.01 % + 2 mV | -10 V | 3 mV
1 g to 101 g | 0.1 mg to 0.5 mg | 51 g | 0.3 mg
1 g to 101 g | (0.1 to 0.5) mg | 26 g | 0.2 mg
1 g bis 101 g | 0,1 mg bis 0,5 mg | 101 g | 0.5 mg
(1 – 101) г | (0,1 – 0,5) мг | 51 g | 0.3 mg
от 1 до 101 г | от 0,1 до 0,5 мг | 51 g | 0.3 mg
100 N to 300 N | 0.3 % to 0.1 % | 200 N | 0.4 N
-40 °C to 60 °C | 20 mK to 40 mK | 10 °C | 0.03 °C
-40 °C to 60 °C | 0.09 °F | 50 °F | 0.05 K
0 °C to 400 °C | (0.05 + 0.001·|t|) °C | 100 °C | 0.15 K
-100 °C to 400 °C | 0.05 K + 0.1 % | -100 °C | 0.15 K
0 °C to 400 °C | (0.001 T) K, T in K | 26.85 °C | 0.3 K
0 bar to 10 bar | 0.01 % but not less than 0.2 mbar | 1 bar | 0.2 mbar
0 bar to 10 bar | 0.01 % (min. 0.2 mbar) | 10 bar | 1 mbar
0 bar to 10 bar | 0.01 %, minimum 0.2 mbar | 1 bar | 0.2 mbar
0 bar to 10 bar | 0.01 % or 0.2 mbar, whichever is greater | 1 bar | 0.2 mbar
0 bar to 10 bar | max(0.01 %, 0.2 mbar) | 1 bar | 0.2 mbar
0 bar bis 10 bar | 1·10⁻⁴·p; mindestens 0,2 mbar | 1 bar | 0.2 mbar
от 0 до 1 МПа | 0,01 %, но не менее 20 Па | 0.1 MPa | 20 Pa
від 0 до 1 МПа | 0,01 %, але не менше ніж 20 Па | 1 MPa | 100 Pa
0 mm to 1000 mm | (0.5 + 2L) µm, L in m | 500 mm | 1.5 µm
0 mm to 1000 mm | (0.5 + 2L) µm (L in metres) | 500 mm | 1.5 µm
0 mm to 1000 mm | (0.5 + L/500) µm | 500 mm | 1.5 µm
0 mm to 1000 mm | 0.5 µm + 2 µm/m | 500 mm | 1.5 µm
0 mm to 1000 mm | 0.5 µm + 2 µm/m · L | 500 mm | 1.5 µm
0 mm to 1000 mm | 0.5 µm + 2e-6 x L | 500 mm | 1.5 µm
0 mm bis 1000 mm | 0,5 µm + 2 · 10⁻⁶ · l | 500 mm | 1.5 µm
от 0 до 1000 мм | (0,5 + 2·L) мкм, где L – длина в метрах | 500 mm | 1.5 µm
0 mm to 100 mm | Q[30, 0.4L] nm | 100 mm | 50 nm
0 mm bis 100 mm | Q[0,03; 0,0004·L] µm | 100 mm | 50 nm
0 mm to 100 mm | √((30 nm)² + (0.4e-6·L)²) | 100 mm | 50 nm
0 mm to 100 mm | sqrt(30^2 + (0.4 L)^2) nm | 100 mm | 50 nm
0 in to 10 in | 20 µin + 3 µin/in | 10 in | 50 µin
1 L to 20 L | 0.002 L | 10 L | 2 mL
1 kg to 20 kg | 2e-6 m | 10 kg | 20 mg
10 %RH to 90 %RH | 1.2 % RH | 50 % | 1.2 %
10 % to 90 % | 2 % of reading | 50 % | 1 %
10 % to 90 % | 2 % absolute | 50 % | 2 %
10 N·m to 100 N·m | 0.5 % + 0.1 N m | 100 N·m | 0.6 N·m
0° to 360° | 2″ | 90 ° | 2 arcsec
1 mW to 10 mW | 0.05 dB | 5 mW | 0.05 dB
1 V to 10 V | 2 mV | 4 V | 0.05 %
10 MHz | 2 parts in 10¹² | 10 MHz | 20 µHz
10⁻³ – 10⁵ Ом | 5·10⁻⁶ Ом/Ом | 100 kΩ | 0.5 Ω
0 bar bis 1,2 bar | 1,0 · 10⁻⁴ · pₑ, jedoch ≥ 12 µbar | 0 bar | 12 µbar
between 0 dB and 60 dB | 0.05 dB + 0.002 dB/dB | 50 dB | 0.15 dB
1 min-1 to 1000 min-1 | 0.1 min-1 | 500 rpm | 0.1 rpm
0 mm to 150 mm | Q[5.8 µm, 0.11e-3 L], L in mm | 150 mm | 17.48971 µm
0 to 10 | 1 + 0.5x | 10 | 6
100 V to 1,000 V | 0.5 mV | 1000 V | 0.5 mV
0 bar bis 1,250 bar | 1 mbar | 1.25 bar | 1 mbar
"""


@pytest.mark.parametrize(("range_text", "cmc", "point", "expected"), rows(PUBLISHED) + rows(OTHER_SPELLINGS))
def test_a_line_gives_its_cmc(range_text, cmc, point, expected):
    wanted = read_quantity(expected)
    assert cmc_at([read_claim(range_text, cmc)], point, wanted.unit) == pytest.approx(float(wanted.number), rel=1e-6)


RANGES = """
−20 °C to +50 °C | [-20, 50] °C
–40 °C – –10 °C | [-40, -10] °C
(-80 - 0) °C | [-80, 0] °C
от минус 30 до плюс 50 °С | [-30, 50] °С
0-150 mm | [0, 150] mm
0…150 mm | [0, 150] mm
0 ... 150 mm | [0, 150] mm
(0 ÷ 150) мм | [0, 150] мм
von 1 mg bis 1 g | [0.001, 1] g
über 10 V bis 100 V | (10, 100] V
> 10 V bis 100 V | (10, 100] V
>10 V to <100 V | (10, 100) V
Over 10 V up to and including 100 V | (10, 100] V
10 V up to but not including 100 V | [10, 100) V
10 V bis unter 100 V | [10, 100) V
св. 10 до 100 мм включ. | (10, 100] мм
свыше 10 мм до 100 мм | (10, 100] мм
понад 10 мм до 100 мм включно | (10, 100] мм
10 V < U ≤ 100 V | (10, 100] V
[10, 100) V | [10, 100) V
(10; 100] V | (10, 100] V
до 500 г | [0, 500] г
bis 500 g | [0, 500] g
≤ 500 g | [0, 500] g
±10 V | [-10, 10] V
±(1 to 10) V | [-10, -1] [1, 10] V
(20 ± 2) °C | [18, 22] °C
0 to -1 bar | [-1, 0] bar
1, 2, 5 g | [1, 1] [2, 2] [5, 5] g
(1, 2) g | [1, 1] [2, 2] g
500 g; 1 kg | [0.5, 0.5] [1, 1] kg
1 000 Pa to 10 000 Pa | [1000, 10000] Pa
1e-3 Pa to 1E-1 Pa | [0.001, 0.1] Pa
1·10⁻³ Pa bis 1·10³ Pa | [0.001, 1000] Pa
-20 °C, -10 °C | [-20, -20] [-10, -10] °C
"""


@pytest.mark.parametrize(("text", "expected"), rows(RANGES))
def test_a_range_is_read_with_its_excluded_ends(text, expected):
    found = read_claim(text, "1 % of reading").range
    parts = [
        f"{'[('[part.low_open]}{part.low.normalize():f}, {part.high.normalize():f}{'])'[part.high_open]}"
        for part in found.intervals
    ]
    assert " ".join([*parts, found.unit]) == expected


DOUBTFUL = """
1 V to 10 V | < 5 µV | cmc | less than
1 V to 10 V | ≤ 5 µV | cmc | less than
1 V to 10 V | less than 5 µV | cmc | less than
1 V to 10 V | better than 5 µV | cmc | less than
1 V bis 10 V | kleiner als 5 µV | cmc | less than
от 1 до 10 В | не более 5 мкВ | cmc | less than
від 1 до 10 В | менше 5 мкВ | cmc | less than
1 V to 10 V | 0.001 A | cmc | does not fit
1 V to 10 V | 0.5 | cmc | unit of 0.5
1 V to 10 V | 0.01 % FS | cmc | depends on the device
1 V to 10 V | 0.01 % + 2 digits | cmc | depends on the device
1 V to 10 V | 0 V | cmc | zero
1 V to 10 V | -5 µV | cmc | cannot be read
1 V to 10 V | 5 µV 6 µV | cmc | cannot be read
1 V to 10 V | 5 µV (k = 3) | cmc | coverage factor
1 V to 10 V | 5e-6·V | cmc | unit or the measured value
1 V to 10 V | see note | cmc | not a known unit
1 V to 10 V | mV | cmc | cannot be read
1 V to 10 V | 1 mV - 0.001 % | cmc | relative, or neither
1 V | 1 mV to 2 mV | cmc | span needs
0 in to 6 in | (300 + 0.6R) µin | cmc | stand for
0 mm to 100 mm | 0.5 µm + 2L | cmc | which unit
0 mm to 100 mm | (1 + 2L + 3D) µm | cmc | both
0 mm to 100 mm | Q[5,8 µm] | cmc | cannot be read
10 mm to 1 m | (0.5 + 2L) µm | cmc | two units
0 mm to 100 mm | (0.5 + 2L) µm, L in cubits | cmc | cannot be read from the remark
10 % to 90 % | 1.5 % | cmc | share of the reading
1 bar to 9 bar | (0.1 + 0.02p) % | cmc | itself grows
1 V to 1,000 V | 5 mV | range | thousands
0 bar bis 1.000 bar | 0,5 bar | range | thousands
20 V to 2 V | 5 mV | range | does not end above
1 V to 2 A | 5 mV | range | different quantities
Up to 100 °C | 0.1 K | range | begin
> 10 V | 5 mV | range | end
100,200,500 g | 0.1 mg | range | one number or a list
1 V to 10 V | 5 µV max. | cmc | less than
1 mW to 9 mW | 0.1 dB, but not less than 1 µW | cmc | dB cannot be combined
0 mm to 100 mm | 0.5 µm + 0.002L, L in mm | cmc | which unit
various | 5 mV | range | cannot be read
0 to 10 mil | 1 % | range | more than one meaning
"""


@pytest.mark.parametrize(("range_text", "cmc", "place", "cause"), rows(DOUBTFUL))
def test_what_cannot_be_read_surely_is_asked_about(range_text, cmc, place, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read_claim(range_text, cmc)
    assert refusal.value.place == place


@pytest.mark.parametrize(
    "remark",
    ["L in m", "L is the length in meters.", "L = Länge in Metern", "L – длина, м", "де L у метрах", "L [m]", "L/m"],
)
def test_a_remark_gives_a_symbol_its_unit(remark):
    assert cmc_at([read_claim("0 to 500 mm", "(1 + 2L) µm", remarks=remark)], "500 mm", "µm") == 2


def test_a_symbol_that_a_remark_calls_the_resolution_is_not_the_value():
    with pytest.raises(InputError, match="stand for"):
        read_claim("1 Ω to 10 Ω", "(1 + 0.6R) mΩ", remarks="R is the resolution in mΩ")


def test_points_beyond_or_at_an_excluded_end_have_no_cmc():
    claims = [read_claim("(>4 to 48) in", "(46 + 5.1L) µin"), read_claim("1 bar; 2 bar bis 701 bar", "0,3 mbar")]
    assert cmc_at(claims, "4 in", "µin") is None
    assert cmc_at(claims, "101.6 mm", "µin") is None
    assert cmc_at(claims, "48.001 in", "µin") is None
    assert cmc_at(claims, "1.5 bar", "mbar") is None
    assert cmc_at(claims, "1219.2 mm", "µin") == pytest.approx(290.8)


def test_an_end_given_on_another_temperature_scale_is_inside():
    claims = [read_claim("-20 to 0 °C", "0.20 °C")]
    assert cmc_at(claims, "32 °F", "°F") == pytest.approx(0.36)
    assert cmc_at(claims, "253.15 K", "K") == pytest.approx(0.2)
    assert cmc_at(claims, "0 K", "K") is None


@pytest.mark.parametrize(
    ("rule", "cmc"), [("larger", 14), ("smaller", 10.4), ("lower_range", 10.4), ("upper_range", 14)]
)
def test_the_rule_for_shared_ends_decides_only_there(rule, cmc):
    claims = [read_claim("200 mV to 2 V", "5.0 μV/V + 0.40 µV"), read_claim("2 V to 20 V", "5.0 μV/V + 4.0 µV")]
    assert cmc_at(claims, "2000 mV", "µV", shared_ends=rule) == pytest.approx(cmc)
    overlapping = [*claims, read_claim("1 V to 3 V", "20 µV")]
    assert cmc_at(overlapping, "2 V", "µV", shared_ends=rule) == 20


def test_a_matrix_is_entered_by_value_and_parameter():
    matrix = """1 V to 10 V, 40 Hz to 1 kHz: 0.01 %
        1 V to 10 V, 1 kHz to 20 kHz: 0.03 %; >10 V to 100 V at 40 Hz to 1 kHz: Q[3 mV; 0.02 %]"""
    claims = [read_claim("1 V to 100 V", matrix)]
    assert cmc_at(claims, "10 V", "mV", "50 Hz") == 1
    assert cmc_at(claims, "10 V", "mV", "f = 1 kHz") == 3
    assert cmc_at(claims, "20 V", "mV", "400 Hz") == 5
    assert cmc_at(claims, "20 V", "mV", "10 kHz") is None
    assert cmc_at(claims, "10 V", "mV") is None


def test_further_parameters_bind_and_words_tell_lines_apart():
    claims = [
        read_claim("1 V to 10 V", "1 mV", "Frequency: 45 Hz to 1 kHz; 4-wire"),
        read_claim("1 V to 10 V at 45 Hz to 1 kHz", "2 mV", "2-wire"),
    ]
    assert cmc_at(claims, "5 V", "mV", "50 Hz, 4-wire") == 1
    assert cmc_at(claims, "5 V", "mV", "50 Hz") == 2
    assert cmc_at(claims, "5 V", "mV", "2 kHz") is None


def test_the_decimal_mark_settles_a_doubtful_number():
    assert read_claim("1 V to 1,200 V", "5 mV", decimal_mark=".").range.high == 1200
    assert read_claim("1 V to 1,200 V", "5 mV", decimal_mark=",").range.high == Decimal("1.2")


WORDS = "0 1 2,5 1e99 10⁻⁶ to bis - + ± ( ) [ ] Q[ √( ² , ; : < > · / % mm V °C dB L x rdg min. at"
PIECES = [*WORDS.split(), " ", "\n"]


@settings(max_examples=400, deadline=None, derandomize=True)
@given(*[st.lists(st.sampled_from(PIECES), max_size=9).map("".join)] * 2)
def test_any_text_is_read_or_refused_in_words(one, other):
    for texts in ((one, "1 %"), ("0 to 9 mm", other), ("0 to 9 mm", "1 µm", one, other)):
        try:
            claim = read_claim(*texts)
        except InputError as refusal:
            assert refusal.place and refusal.cause
        else:
            assert all(cell.shown_at(cell.range.high) >= 0 for cell in claim.cells)


def test_a_cmc_in_kelvins_is_no_floor_for_a_resistance_or_a_resistance_ratio():
    claims = [read_claim("0 °C to 420 °C", "1 mK")]
    assert [cmc_at(claims, "231.928 °C", unit) for unit in ("mK", "Ω", "1", "")] == [1, None, None, None]
