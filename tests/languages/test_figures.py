from decimal import Decimal

import pytest
from django.utils import translation

from budgets.engine.cmc.claims import read_claim
from budgets.scope.models import ScopeLine
from certificates.scope.layout import ScopeRow
from instruments.engine.permissible.spelling import AnyTolerance, read_sides
from labsite.metrology.figures import PLAIN, figure, per_cent, to_uncertainty
from labsite.metrology.local_text import local_figures, local_heading


@pytest.mark.parametrize(
    ("text", "local"),
    [
        ("(−0.010 ± 0.020) mm", "(−0,010 ± 0,020) мм"),
        ("U = 0.03 µm, k = 2", "U = 0,03 мкм, k = 2"),
        ("[1.25, 1.50] kPa", "[1,25; 1,50] кПа"),
        ("[1, 2] V", "[1; 2] В"),
        ("1.15e-5 1/K", "1,15e-5 1/К"),
        ("8.3 J/(mol·K)", "8,3 Дж/(моль·К)"),
        ("20.0 °C", "20,0 °C"),
        ("2.5 h.", "2,5 год."),
        ("1.5 psi", "1,5 psi"),
        ("(0.5 + 2 L) µm", "(0,5 + 2 L) мкм"),
        ("5 ppm of range", "5 ppm of range"),
        ("0,5 мкм", "0,5 мкм"),
        ("P-1.2 of 04.03.2026, Z540.3 or 1.2.3", "P-1.2 of 04.03.2026, Z540.3 or 1.2.3"),
    ],
)
def test_figures_take_the_decimal_comma_and_cyrillic_units(text, local):
    assert local_figures(text, "uk") == local
    assert local_figures(text, "en") == text


def test_only_the_unit_of_a_heading_changes():
    headings = ["Error, mm", "U (µV)", "Error, Δ", "m"]
    assert [local_heading(each, "ru") for each in headings] == ["Error, мм", "U (мкВ)", "Error, Δ", "m"]


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        (("200 mV to 2 V", "5.0 µV/V + 0.40 µV"), ("200 мВ … 2 В", "5,0 мкВ/В + 0,40 мкВ")),
        (("0 mm to 150 mm", "Q[5.8, 0.11 L] µm"), ("0 мм … 150 мм", "Q[5,8; 0,11 L] мкм")),
        (("1 kPa to 7 kPa", "0.02 % of reading"), ("1 кПа … 7 кПа", "0,02 % від показу")),
        # With a decimal comma beside it, 1,000 would read as one.
        (("0.5 V to 1,000 V", "0.5 mV"), ("0.5 V to 1,000 V", "0.5 mV")),
    ],
)
def test_a_scope_line_is_rewritten_only_if_it_reads_back_the_same(typed, shown):
    with translation.override("uk"):
        local = ScopeRow(ScopeLine(range=typed[0], cmc=typed[1], remarks="L in mm")).local
    assert (local.range, local.cmc) == shown


@pytest.mark.parametrize(
    ("english", "ukrainian", "russian"),
    [
        ("0.5 % of reading + 2 digits", "0,5 % від показу + 2 омр", "0,5 % от показания + 2 емр"),
        ("0.1 % of span", "0,1 % від діапазону", "0,1 % от диапазона"),
        ("0.1 % of range", "0,1 % від верхньої межі", "0,1 % от верхнего предела"),
        ("0.5 % absolute", "0,5 % абс.", "0,5 % абс."),
        ("class 1.5", "клас 1,5", "класс 1,5"),
        ("−0.1 to +0.3 мм", "від −0,1 до +0,3 мм", "от −0,1 до +0,3 мм"),
    ],
)
def test_permissible_errors_that_the_messages_suggest_are_understood(english, ukrainian, russian):
    def read(text):
        return [(side.sign, AnyTolerance().parse(side.size)) for side in read_sides(text)]

    assert read(ukrainian) == read(russian) == read(english)


@pytest.mark.parametrize("typed", ["понад 4 мм до 48 мм", "свыше 4 мм до 48 мм"])
def test_ranges_that_the_messages_suggest_are_understood(typed):
    local = read_claim(typed, "(0,5 + 2L) мкм", remarks="L в м")
    assert local.cells[0].ends() == read_claim(">4 mm to 48 mm", "(0.5 + 2L) µm", remarks="L in m").cells[0].ends()
    assert local.range.intervals[0].low_open


def test_a_figure_is_written_from_its_number_in_the_active_language():
    with translation.override("uk"):
        # A pattern over finished text could not tell this litre from a length.
        assert [figure(-0.0125, "L", 3), figure(1.5, "psi", 2), figure(None)] == ["−0,0125 л", "1,5 psi", "—"]
        assert figure(-0.0125, "L", 3, PLAIN) == "-0.0125 L"
        assert to_uncertainty(9.6432, 0.1, "mm") == "9,64 мм"


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0.95, "95 %"),
        (0.99999, "99.999 %"),
        (Decimal("0.9544997361"), "95.44997361 %"),
        (0.9544997361, "95.45 %"),
        (0.0227501319, "2.28 %"),
        (0.0, "< 0.001 %"),
        (1.0, "> 99.99 %"),
    ],
)
def test_a_stated_probability_keeps_its_digits_and_a_computed_one_is_never_certain(share, text):
    assert per_cent(share, language="en") == text
    assert per_cent(share, language="ru") == text.replace(".", ",")
