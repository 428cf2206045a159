"""Writing a DCC, reading it back, and refusing broken ones."""

from dataclasses import replace
from functools import cache

import pytest
from lxml import etree

from certificates.dcc.importer import CertificateImporter
from certificates.engine.dcc.reading import read_dcc
from certificates.engine.dcc.units import from_dsi, to_dsi
from certificates.engine.snapshot import Amendment, Item, Party
from certificates.issuing.files import written_dcc
from labsite.core.imports.importer import Source
from labsite.core.imports.services import read_import
from labsite.metrology.errors import InputError
from tests.certificates.samples import row, snapshot, table
from tests.conftest import SHARED

SCHEMAS = SHARED / "dcc" / "schema"
TWO = [row("1.50", "-0.10", "0.25"), row("100", "12", "10", k="2.28")]
KINDS = {
    "errors with verdicts": snapshot(),
    "corrections": snapshot(tables=(table(TWO, states="correction", parameters="1 kHz"),), decision_rule=()),
    "inches": snapshot(tables=(table(TWO, unit="in", result_unit="µin"),)),
    "fahrenheit": snapshot(tables=(table(TWO, states="value", unit="°F", result_unit="°F"),)),
    "a set": snapshot(
        tables=(table([replace(each, member=f"W-{each.point}") for each in TWO], unit="g", result_unit="mg"),)
    ),
    "runs": snapshot(
        tables=(
            table(
                [row(direction="up"), row(direction="down", upper="3", verdict="pass")], unit="bar", result_unit="kPa"
            ),
        )
    ),
    "two tables": snapshot(tables=(table(TWO, title="A"), table(TWO[:1], title="B", unit="V", result_unit="mV"))),
    "a sparse amendment": snapshot(
        languages=("uk", "en"),
        decision_rule=(),
        accreditation=None,
        standards=(),
        customer=Party(name="ТОВ «A & <B>»"),
        item=Item(description="⌀ 10⁻⁶", asset="1", firmware="2.0"),
        due_on="2027-03-03",
        place="On site",
        amendment=Amendment(replaces="C-1", issued_on="2026-01-01", sha256="ab", reason="Wrong serial"),
    ),
}
ADJUSTED = snapshot(tables=(table([row(value="40"), row(value="2", stage="left")]),))


class LocalSchemas(etree.Resolver):
    def resolve(self, url, identifier, context):
        names = {"SI_Format": "dsi-2.2.1.xsd", "xmldsig": "xmldsig-core-schema.xsd", "quantitykind": "quantitykind.xsd"}
        name = next((name for part, name in names.items() if part in url), None)
        return name and self.resolve_filename(str(SCHEMAS / name), context)


@cache
def schema():
    if not SCHEMAS.exists():
        pytest.skip("The DCC's schemas are not in ../shared/dcc.")
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(LocalSchemas())
    return etree.XMLSchema(etree.parse(SCHEMAS / "dcc-3.3.0.xsd", parser))


def read_back(content, **options):
    return read_import(CertificateImporter(Source(content), options))


@pytest.mark.parametrize("kind", [*KINDS, "adjusted"])
def test_a_dcc_is_valid_against_its_schema(kind):
    schema().assertValid(etree.fromstring(written_dcc(KINDS.get(kind, ADJUSTED))))


@pytest.mark.parametrize("kind", KINDS)
def test_a_dcc_reads_back_to_the_same_digits(kind):
    preview = read_back(written_dcc(KINDS[kind]))
    assert preview.problems == []
    assert preview.facts["number"] == "C-2026-0042"
    assert [
        (r.states, r.unit, r.result_unit, r.parameters, r.nominal, r.value, r.U, r.k, r.p, r.member, r.direction)
        for r in preview.items.values()
    ] == [
        (
            t.states,
            t.unit,
            t.result_unit,
            t.parameters,
            r.point,
            r.value,
            r.U,
            r.k,
            r.probability,
            r.member,
            r.direction,
        )
        for t in KINDS[kind].tables
        for r in t.rows
    ]


def test_results_before_adjustment_are_not_the_result():
    assert [each.value for each in read_back(written_dcc(ADJUSTED)).items.values()] == ["2"]
    both = read_back(written_dcc(ADJUSTED), before_adjustment=True).items.values()
    assert [(each.stage, each.value) for each in both] == [("found", "40"), ("left", "2")]


def test_a_unit_outside_the_si_is_converted_beside_itself():
    points, values = (
        each for each in read_dcc(written_dcc(KINDS["fahrenheit"])).tables[0].columns if each.is_alternative
    )
    assert (points.cells[1].value, points.cells[1].written_unit) == ("310.927777777778", r"\kelvin")
    assert values.cells[1].U == "5.55555555555556"


@pytest.mark.parametrize(
    ("unit", "written"),
    [
        ("мкм", r"\micro\metre"),
        ("kg", r"\kilogram"),
        ("µV/V", r"\micro\volt\volt\tothe{-1}"),
        ("J/(mol*K)", r"\joule\mole\tothe{-1}\kelvin\tothe{-1}"),
        ("kg/m^3", r"\kilogram\metre\tothe{-3}"),
        ("°C", r"\degreecelsius"),
        ("%RH", r"\percent"),
        ("", r"\one"),
        ("ppm", None),
        ("psi", None),
    ],
)
def test_units_are_written_in_d_si(unit, written):
    assert to_dsi(unit) == written


@pytest.mark.parametrize("written", ["bananas", r"\kilo", r"\tothe{2}", r"\milli\minute", "", r"\metre\tothe{x}"])
def test_nonsense_is_no_unit(written):
    assert from_dsi(written) is None


def test_an_unknown_unit_is_refused():
    content = written_dcc(KINDS["corrections"]).replace(rb"\micro\metre", b"bananas")
    assert "“bananas” is not understood" in read_back(content).problems[0].cause


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b">0.25 10<", b">0.25 10 3<", "3 entries for 2 values"),
        (b">0.25 10<", b">-0.25 10<", "negative"),
        (b">-0.10 12<", b">NaN 12<", "not a number"),
        (b">-0.10 12<", b">-0,10 12<", "not a number"),
        (b">1.50 100<", b">1.50 1 000<", "thousands separator"),
        (b">1.50 100<", b">1.50 2 850<", "differ in length"),
        (b">0.95<", b">95<", "not a fraction"),
        (b">2026-03-03</dcc:end", b"></dcc:end", "not a date"),
        (b'"3.3.0"', b'"9.0"', "not known"),
        (b"https://ptb.de/dcc", b"urn:other", "not a digital calibration certificate"),
        (b"</dcc:digitalCalibrationCertificate>", b"", "not well-formed"),
        (b"?>", b'?><!DOCTYPE a [<!ENTITY e "text">]>', "DOCTYPE"),
    ],
)
def test_a_broken_dcc_is_refused_with_its_cause(old, new, cause):
    sound = written_dcc(KINDS["corrections"])
    assert old in sound
    with pytest.raises(InputError, match=cause):
        read_dcc(sound.replace(old, new))


def test_what_is_not_supported_is_reported():
    extra = b"<dcc:quantity><dcc:charsXMLList>a b</dcc:charsXMLList></dcc:quantity></dcc:list>"
    [note] = read_dcc(written_dcc(KINDS["corrections"]).replace(b"</dcc:list>", extra)).notes
    assert "“charsXMLList” is not supported" in note


def test_a_dcc_saved_as_utf_16_reads_the_same():
    content = written_dcc(KINDS["a sparse amendment"])
    assert read_dcc(content.decode().encode("utf-16")) == read_dcc(content)
