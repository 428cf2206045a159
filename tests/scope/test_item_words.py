"""Whether the words of a line and of an item name one kind."""

import pytest

from budgets.engine.cmc.items import Fit, Item, likeness

PLAIN = [
    ("Calipers", "Digital caliper, 0 to 150 mm"),
    ("Calipers", "Vernier calliper"),
    ("Calipers", "Штангенциркуль цифровий ШЦЦ-I-150"),
    ("Calipers", "ШЦ-1-150"),
    ("Штангенциркулі", "Digital caliper"),
    ("Штангенциркули", "Штангенциркуль з цифровим відліком"),
    ("Digital and vernier calipers", "Dial caliper with digital output, digital"),
    ("Calipers (outside, inside, depth)", "Caliper"),
    ("Calipers, height gauges and depth gauges", "Digital height gage"),
    ("Calipers; height gauges", "Штангенрейсмас"),
    ("Digital multimeters", "Multimeter DM-45"),
    ("Voltmeters", "Digital multimeter, 4½ digits"),
    ("Resistance thermometers", "Pt100 thermometer"),
    ("Resistance thermometers", "Standard platinum thermometer"),
    ("Platinum resistance thermometers", "Pt1000 probe"),
    ("Термометри опору", "Термометр сопротивления платиновый"),
    ("Type S thermocouples", "Reference type S thermocouple"),
    ("Type S thermocouples", "Термопара типу S"),
    ("Type S", "S-type thermocouple"),
    ("Thermocouples, types K, J and N", "Thermocouple probe (N)"),
    ("Термопары типа К", "Термопара ТХА"),
    ("Noble metal thermocouples", "Type R thermocouple"),
    ("Thermocouples", "Type K thermocouple"),
    ("Type S thermocouples and resistance thermometers", "Pt100"),
    ("Temperature sensors", "Type K thermocouple"),
    ("Transmitters, 4 to 20 mA", "Pressure transmitter, 0 to 100 psi, 4 to 20 mA"),
    ("Pressure and vacuum gauges", "Манометр"),
    ("Gauges", "Digital pressure gauge"),
    ("Gauge blocks", "Набір кінцевих мір довжини"),
    ("Weights, class E2", "Weight of 1 kg, class F1"),
    ("Гирі", "Набор гирь"),
    ("Torque wrenches", "Ключ динамометрический"),
    ("Dilatometers", "Push-rod dilatometer"),
    ("Віскозиметри", "Вискозиметр капиллярный"),
    ("Measuring instruments", "Height gauge"),
    ("", "Height gauge"),
]
ANOTHER_KIND = [
    ("Calipers", "Height gauge"),
    ("Calipers", "Штангенрейсмас"),
    ("Штангенциркулі", "Мікрометр"),
    ("Calipers", "Caliper checker"),
    ("Calipers", "Dilatometer"),
    ("Calipers, digital", "Digital height gauge"),
    ("Calipers (outside, inside, depth)", "Depth gauge"),
    ("Depth gauges", "Height gauge"),
    ("Outside micrometers", "Internal micrometer"),
    ("Thermocouples", "Thermocouple calibrator"),
    ("Resistance thermometers", "Type K thermocouple"),
    ("Resistance thermometers", "Mercury thermometer"),
    ("Pressure gauges", "Pressure transmitter"),
    ("Weights", "Dead weight tester"),
    ("Torque wrenches", "Torque screwdriver"),
    ("Віскозиметри", "Ареометр"),
]
CONTRADICTED = [
    ("Type S thermocouples", "Type K thermocouple"),
    ("Type S", "thermocouple, type k"),
    ("Thermocouples, types S and R", "K-type thermocouple"),
    ("Термопари типу S", "Термопара типа К"),
    ("Type S thermocouples", "Термопара ТХА"),
    ("Noble metal thermocouples", "Thermocouple J"),
    ("Thermocouples except type K", "Type K thermocouple"),
]
UNTOLD = [
    ("Type S thermocouples", "Thermocouple"),
    ("Type S thermocouples", "Термопара ТПП"),
    ("Resistance thermometers", "Digital thermometer"),
    ("Calipers", "CD-15"),
    ("Calipers", "Measuring tool"),
    ("Dilatometers", "Дилатометр"),
    ("Core analysers", "Porosity and permeability analyser"),
    ("Weights, class F1", "Weight, class E2"),
]


def fits(line, item):
    """As published text alone, and as the line's named kinds."""
    return likeness(Item(item), line).fit, likeness(Item(item), "", line).fit


@pytest.mark.parametrize(("line", "item"), PLAIN)
def test_an_item_that_the_line_plainly_names_fits(line, item):
    assert fits(line, item) == (Fit.FITS, Fit.FITS)


@pytest.mark.parametrize(("line", "item"), ANOTHER_KIND)
def test_named_kinds_rule_another_kind_out_and_published_text_leaves_it_open(line, item):
    published, named = fits(line, item)
    assert published in (Fit.UNLIKE, Fit.UNKNOWN) and named == Fit.OTHER


@pytest.mark.parametrize(("line", "item"), CONTRADICTED)
def test_a_type_that_the_line_contradicts_is_ruled_out(line, item):
    assert fits(line, item) == (Fit.OTHER, Fit.OTHER)


@pytest.mark.parametrize(("line", "item"), UNTOLD)
def test_an_item_whose_words_do_not_tell_is_unknown(line, item):
    assert fits(line, item) == (Fit.UNKNOWN, Fit.UNKNOWN)


def test_the_type_speaks_for_an_item_but_not_against_its_description():
    assert likeness(Item("CD-15", "Calipers, 150 mm"), "Calipers").fit == Fit.FITS
    assert likeness(Item("Thermocouple", "Type K"), "Type S thermocouples").fit == Fit.OTHER
    assert likeness(Item("Height gauge", "Calipers, 150 mm"), "", "Calipers").fit == Fit.UNKNOWN


def test_a_measurand_that_names_the_item_stands_in_for_an_empty_column():
    assert likeness(Item("Height gauge"), "", measurand="Length: calipers").fit == Fit.UNLIKE
    assert likeness(Item("Digital caliper"), "", measurand="Length: calipers").fit == Fit.FITS
    assert likeness(Item("Transmitter"), "", measurand="Gauge pressure").fit == Fit.FITS


TRANSMITTERS = ("Gauge pressure", "Transmitters, 4 to 20 mA")


@pytest.mark.parametrize(
    ("measurand", "line", "item", "fit"),
    [
        (*TRANSMITTERS, "Pressure transmitter with temperature compensation", Fit.FITS),
        (*TRANSMITTERS, "Gauge and absolute pressure transmitter", Fit.FITS),
        (*TRANSMITTERS, "Перетворювач надлишкового тиску", Fit.FITS),
        (*TRANSMITTERS, "Transmitter PT-100, 0 to 100 psi", Fit.FITS),
        (*TRANSMITTERS, "Absolute pressure transmitter", Fit.UNLIKE),
        (*TRANSMITTERS, "Pressure transmitter, 0 to 100 psia", Fit.UNLIKE),
        (*TRANSMITTERS, "Differential pressure transmitter", Fit.UNLIKE),
        (*TRANSMITTERS, "Преобразователь абсолютного давления", Fit.UNLIKE),
        (*TRANSMITTERS, "Temperature transmitter", Fit.UNLIKE),
        (*TRANSMITTERS, "Transmitter for humidity", Fit.UNLIKE),
        (*TRANSMITTERS, "Conductivity transmitter", Fit.UNKNOWN),
        ("Pressure (gauge)", "Pressure gauges", "Absolute pressure gauge", Fit.UNLIKE),
        ("Absolute pressure", "Pressure gauges", "Pressure gauge", Fit.FITS),
        ("Pressure", "Transmitters", "Absolute pressure transmitter", Fit.FITS),
        ("Length", "Calipers", "Absolute temperature-compensated caliper", Fit.FITS),
        ("Length", "Gauges", "Pressure gauge", Fit.UNLIKE),
        ("Temperature", "Sensors", "Type K thermocouple", Fit.FITS),
        ("Temperature", "", "Resistance thermometer", Fit.FITS),
        ("DC voltage", "Voltmeters", "AC voltmeter", Fit.UNLIKE),
        ("DC voltage", "Voltmeters", "AC/DC voltmeter", Fit.FITS),
        ("DC resistance", "", "Current shunt", Fit.FITS),
    ],
)
def test_the_items_quantity_is_compared_with_the_lines(measurand, line, item, fit):
    assert likeness(Item(item), line, "", measurand).fit == likeness(Item(item), "", line, measurand).fit == fit


def test_a_type_of_the_right_quantity_does_not_outweigh_the_description():
    item = Item("Temperature transmitter", "Pressure transmitter, 100 psi")
    assert likeness(item, "Transmitters", "", "Gauge pressure").fit == Fit.UNLIKE
