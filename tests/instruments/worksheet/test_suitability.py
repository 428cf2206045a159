"""A standard's table serves only the quantity and the parameters that it was calibrated for."""

import pytest

from certificates.dcc.importer import CertificateImporter
from certificates.issuing.files import written_dcc
from certificates.quality.impact.models import Assessment
from certificates.quality.impact.tracing import Tracer
from instruments.engine.bindings import Binding, Method
from instruments.engine.stated import stated_in
from instruments.engine.suitability import MeasuredSubject, are_for_the_same, needs_of
from instruments.engine.tables import Table
from instruments.models import Calibration, Procedure
from labsite.core.imports.importer import Source
from labsite.core.imports.services import read_import
from labsite.example import multimeter
from tests.certificates import samples
from tests.certificates.issuing import answer

BUDGET = multimeter.BUDGET % {"function": "voltage", "unit": "V", "share": "4e-5", "floor": "5 µV"}


def volts(value="0", **about):
    rows = [{"nominal": at, "value": value, "uncertainty": "50", "k": "2"} for at in ("1", "20")]
    return {"states": "correction", "unit": "V", "result_unit": "µV", "interpolates": True, "points": rows} | about


def meter(shop, standard, measurand="Voltage", procedure="Meters", slot="Calibrator", needs=None, item=None, **about):
    bound = {
        "X_i": {"source": "readings"},
        "X_s": {"source": "standard", "slot": slot, "certificate": [0]} | (needs or {}),
    }
    approved = shop.procedure(BUDGET, bound, measurand=measurand, title=procedure, unit="V")
    points = [{"nominal": "10", "readings": {"X_i": ["10.000"]}}]
    section = {"procedure": approved.pk, "standards": {slot: standard.pk}, "result_unit": "µV", "points": points}
    return shop.draft(item or shop.item(), [section | about])


@pytest.mark.parametrize(
    ("table", "work"),
    [
        ({"title": "AC voltage, 1 kHz"}, {"measurand": "DC voltage"}),
        ({"title": "AC voltage, 1 kHz"}, {"measurand": "AC voltage", "parameters": "100 kHz"}),
        ({"measurand": "AC voltage", "parameters": "1 kHz"}, {"title": "ACV 100kHz"}),
        ({"parameters": "1 kHz"}, {"procedure": "Multimeters, DC ranges"}),
        ({"title": "DC voltage"}, {"measurand": "DC voltage", "parameters": "1 kHz"}),
        ({"title": "AC Volts (DC coupled)"}, {"measurand": "DC voltage"}),
        ({"title": "AC voltage"}, {"slot": "DC source"}),
        ({"title": "AC voltage, 1 kHz"}, {"needs": {"parameters": "50 Hz"}}),
        ({"title": "AC voltage, 1 kHz"}, {"measurand": "DC voltage", "tables": {"Calibrator": "AC voltage, 1 kHz"}}),
    ],
)
def test_a_stated_mismatch_is_refused_at_the_slot(shop, table, work):
    refused = shop.post(meter(shop, shop.standard([volts(**table)]), **work), "complete")
    assert refused.status_code == 400
    assert f"sections.0.standards.{work.get('slot', 'Calibrator')}" in refused.json()
    assert "was calibrated for" in refused.content.decode()


def serves(table, measurand="Voltage", title="", parameters="", procedure="", unit="V", slot="S", **binding):
    document = {"inputs": {"s": {"value": f"1 {unit}"}}}
    method = Method(document, "E", {"s": Binding("standard", slot=slot, **binding)})
    need = needs_of(method, MeasuredSubject(procedure, measurand, unit, title, parameters))["s"]
    return need.judge(Table(1, 0, table, "correction", unit, unit, True, False, ()))[0]


@pytest.mark.parametrize(
    "title",
    [
        *("ACV", "V AC", "a.c. voltage", "Alternating voltage", "U~", "Voltage (rms)", "Voltage, 50/60 Hz", "10V/1kHz"),
        *("AC Volts (DC coupled)", "Voltage, peak to peak", "Voltage, sine", "~U", "AC-DC difference", "Vpp", "V p-p"),
        *("Voltage, pk-pk", "Voltage ~", "Peak voltage", "Square wave", "AC/DC transfer difference", "Volts (AC+DC)"),
        *(
            "ACV, coupling: DC",
            "AC voltage with DC offset",
            "Sinusoidal voltage",
            "Ueff",
            "Напруга, СКЗ",
            "AC–DC diff.",
        ),
        *("Wechselspannung", "Tension alternative", "Tensión alterna", "Napięcie przemienne", "Voltage at 1 khz"),
        *("Напруга змінного струму", "Змінна напруга", "Напряжение переменное", "Перем. ток", "Напруга, 1 кГц"),
    ],
)
def test_ac_is_known_in_other_spellings_and_languages(title):
    assert serves(title, "AC voltage")
    for direct in ("DC voltage", "DCV", "Gleichspannung", "Напруга постійного струму", "Напряжение постоянное"):
        assert not serves(title, direct)
        # Work on a difference or a sum of the two needs a DC standard as well.
        assert serves(direct, title) is ("mixture" in stated_in(title).words)


@pytest.mark.parametrize(
    ("table", "work", "is_sound"),
    [
        ("AC voltage, 1 kHz", {}, True),
        ("", {"measurand": "AC voltage", "parameters": "100 kHz"}, True),
        ("AC voltage", {"parameters": "100 kHz"}, True),
        ("AC voltage, 1 kHz", {"parameters": "1000 Hz"}, True),
        ("AC voltage, 1 kHz", {"parameters": "1 MHz"}, False),
        ("45 Hz to 20 kHz", {"parameters": "1 кГц"}, True),
        ("45 Hz to 20 kHz", {"parameters": "100 кГц"}, False),
        ("1 kHz", {"procedure": "AC voltage, 45 Hz to 100 kHz"}, True),
        ("1 kHz", {"procedure": "AC voltage, 45 Hz to 100 kHz", "title": "100 kHz"}, False),
        ("1 kHz", {"procedure": "AC voltage at 100 kHz"}, False),
        ("DC voltage, 20 V", {"title": "DC voltage, 200 mV", "slot": "AC/DC calibrator"}, True),
        ("AC voltage", {"measurand": "DC voltage", "slot": "AC/DC calibrator"}, False),
        ("DC voltage", {"measurand": "AC and DC voltage", "parameters": "1 kHz"}, False),
        ("DC voltage", {"measurand": "DC voltage", "parameters": "50 Hz"}, False),
        ("DC voltage", {"measurand": "DC voltage", "title": "10 V, f=1kHz"}, False),
        ("DC voltage", {"measurand": "DC voltage", "parameters": "1 kHz, filter 10 Hz"}, False),
        ("DC voltage", {"measurand": "DC voltage", "parameters": "1 kHz filter off"}, False),
        ("DC voltage", {"measurand": "DC voltage", "parameters": "sine"}, False),
        ("AC voltage, 1 kHz", {"measurand": "DC voltage", "parameters": "1 kHz"}, False),
        ("AC voltage, 1 kHz", {"measurand": "DC voltage", "parameters": "AC, 1 kHz"}, False),
        ("DC voltage, 1 kHz", {"measurand": "DC voltage"}, False),
        ("AC voltage", {"measurand": "AC voltage", "parameters": "DC coupled"}, True),
        ("AC voltage, 1 kHz", {"measurand": "AC voltage", "parameters": "1 kHz, mains 50 Hz"}, True),
        ("AC voltage, 1 kHz", {"measurand": "AC voltage", "parameters": "mains frequency 50 Hz"}, False),
        ("DC voltage", {"measurand": "DC voltage", "procedure": "Multimeters, DC and AC to 100 kHz"}, True),
        ("DC voltage, 10 Hz filter", {"measurand": "DC voltage"}, True),
        ("Voltage, DC to 1 kHz", {"measurand": "DC voltage"}, True),
        ("Voltage, DC to 1 kHz", {"measurand": "AC voltage", "parameters": "50 Hz"}, True),
        ("Absolute pressure", {"measurand": "Gauge pressure", "unit": "bar"}, False),
        ("Compression", {"measurand": "Force", "title": "Tension", "unit": "kN"}, False),
        ("Resistance, 4-wire", {"measurand": "Resistance", "title": "2-wire", "unit": "Ω"}, False),
        ("Type S, immersion 300 mm", {"title": "Type K, immersion 100 mm", "unit": "°C"}, True),
    ],
)
def test_only_what_both_sides_state_can_refuse(table, work, is_sound):
    assert serves(table, **work) is is_sound


@pytest.mark.parametrize(
    "parameters",
    [
        *("0 Hz", "mains 50 Hz", "Line frequency: 60 Hz", "10 Hz filter", "NPLC 10 (50 Hz)", "10 PLC at 50 Hz"),
        *("supply 230 V, 50 Hz", "BW limit 20 MHz", "мережа 50 Гц", "mains 50/60 Hz", "5 ppm", "DC coupled"),
    ],
)
def test_a_frequency_of_the_equipment_leaves_dc_work_dc(parameters):
    assert serves("DC voltage", "DC voltage", parameters=parameters)


def table_for(parameters, unit="V"):
    return Table(1, 0, "", "correction", unit, unit, True, False, (), parameters=parameters)


@pytest.mark.parametrize(
    ("work", "table", "unit", "is_sound"),
    [
        ("23 °C", "20.5 °C", "V", True),
        ("23 °C", "20,5 °C", "mm", True),
        ("(23 ± 2) °C, 45 %RH", "20.5 °C, 38 %RH", "V", True),
        ("23°C, 45 %, 990 hPa", "20.5°C, 38 %, 1013 hPa", "g", True),
        ("t = 296 K; RH 45 %", "68 °F; humidity (40 ± 5) %", "Ω", True),
        ("ambient temperature 33 °C", "20 °C", "V", True),
        ("33 °C (ambient), warm-up 2 h", "20 °C, warm-up 24 h", "V", True),
        ("21 °C", "oil bath 23 °C", "Ω", True),
        ("23 °C, 1 kHz", "20.5 °C, 10 kHz", "V", False),
        ("1 mA ambient 23 °C", "10 mA ambient 20 °C", "Ω", False),
        ("oil bath 25 °C", "oil bath 23 °C", "Ω", False),
        ("85 °C", "23 °C", "Ω", False),
        ("25 °C", "20 °C", "mm^2/s", False),
        ("25 °C", "20 °C", "µS/cm", False),
        ("20 °C, room 23 °C", "20 °C", "mm^2/s", True),
    ],
)
def test_a_rooms_conditions_are_no_parameters(work, table, unit, is_sound):
    method = Method({"inputs": {"s": {"value": f"1 {unit}"}}}, "E", {"s": Binding("standard", slot="S")})
    assert needs_of(method, MeasuredSubject("", "", unit, "", work))["s"].judge(table_for(table, unit))[0] is is_sound
    assert are_for_the_same(table_for(work, unit), table_for(table, unit)) is is_sound


def test_work_in_another_room_is_issued_in_silence_and_a_temperature_still_chooses_a_table(shop):
    done = shop.complete(meter(shop, shop.standard([volts(parameters="20.5 °C")]), parameters="23 °C"))
    assert shop.figures_check(shop.prepare(done)) == ("passed", "")
    standard = shop.standard([volts("100", parameters="20 °C"), volts("200", parameters="23 °C")])
    assert shop.complete(meter(shop, standard, parameters="23 °C"))["results"][0]["value"] == pytest.approx(-200)


def test_a_slot_may_state_that_it_needs_another_quantity_than_the_work(shop):
    standard = shop.standard([volts(title="DC voltage")])
    draft = meter(shop, standard, "AC voltage", parameters="1 kHz", needs={"measurand": "DC voltage"})
    assert shop.complete(draft)["status"] == "completed"


def test_the_suitable_table_is_chosen_at_the_bench_and_in_an_impact_assessment(shop):
    tables = [volts("100", title="DC voltage")]
    tables += [volts(value, title="AC voltage", parameters=at) for value, at in (("200", "1 kHz"), ("900", "100 kHz"))]
    standard = shop.standard(tables)
    works = ({"measurand": "DC voltage"}, {"parameters": "1000 Hz"}, {"title": "AC, 100 kHz"})
    done = [shop.complete(meter(shop, standard, **work)) for work in works]
    assert [each["results"][0]["value"] for each in done] == pytest.approx([-100, -200, -900])
    assert "Several" in shop.post(meter(shop, standard, "AC voltage"), "complete").content.decode()

    assessment = Assessment(subject=standard.calibrations.get(), basis="shift", shift="10 µV")
    after = [each.points[0]["after"]["value"] for each in Tracer(assessment).trace()]
    assert after == pytest.approx([-110, -210, -910])


def test_the_labs_own_results_hand_down_their_quantity_and_parameters(shop):
    own = shop.item(level="working")
    shop.complete(meter(shop, shop.standard([volts()]), "AC voltage", parameters="1 kHz", item=own))
    assert shop.post(meter(shop, own, "DC voltage"), "complete").status_code == 400
    assert shop.post(meter(shop, own, parameters="100 kHz"), "complete").status_code == 400
    shop.complete(meter(shop, own, parameters="1 kHz"))


def test_a_correction_of_the_parameters_counts_as_a_change_of_the_figures(shop):
    first = {"id": shop.standard([volts(parameters="1 kHz")]).calibrations.get().pk}
    draft = answer(shop.post(first, "correct", {"reason": "Misread"}))
    sections = [draft["sections"][0] | {"parameters": "10 kHz"}]
    answer(shop.engineer.patch(f"/api/v1/calibrations/{draft['id']}/", {"sections": sections}))
    shop.complete(draft)
    assert Calibration.objects.get(pk=first["id"]).retraction.changes_figures


def test_work_that_an_earlier_version_completed_on_the_wrong_table_is_not_issued(shop, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Procedure, "needs", lambda *_stated: {})
        done = shop.complete(meter(shop, shop.standard([volts(title="AC voltage, 1 kHz")]), "DC voltage"))
    state, text = shop.figures_check(shop.prepare(done))
    assert state == "failed" and "AC voltage, 1 kHz" in text


@pytest.mark.parametrize(
    ("text", "options", "stated"),
    [
        ("AC voltage, 1 kHz\nPoint (V);Correction (µV);U (µV);k\n10;3;50;2", {}, ("AC voltage, 1 kHz", "")),
        ("Measurand;Frequency (kHz);Point (V);Error (µV);U (µV);k\nACV;1;10;3;50;2", {}, ("ACV", "1 kHz")),
        ("Point (V);Error (µV);U (µV);k\n10;3;50;2", {"measurand": "ACV", "parameters": "1 kHz"}, ("ACV", "1 kHz")),
    ],
)
def test_an_imported_sheet_carries_its_quantity_and_parameters(shop, text, options, stated):
    item = shop.item(level="reference")
    body = {"text": text, "standard": item.asset, "date": shop.cast.today} | options
    answer(shop.engineer.post("/api/v1/imports/certificate/", body))
    section = item.calibrations.get().sections.get()
    assert (section.measurand, section.parameters) == stated


def test_a_dcc_carries_the_quantity_of_its_method_and_a_frequency_among_its_conditions():
    condition = (
        '<dcc:influenceCondition><dcc:name><dcc:content lang="en">%s</dcc:content></dcc:name><dcc:data><dcc:quantity>'
        "<si:real><si:value>1</si:value><si:unit>\\kilo\\hertz</si:unit></si:real>"
        "</dcc:quantity></dcc:data></dcc:influenceCondition></dcc:influenceConditions>"
    )
    given = samples.snapshot(rows=1)
    written = written_dcc(given).decode().replace(given.methods[0].title, "AC voltage")

    def read(name):
        content = written.replace("</dcc:influenceConditions>", condition % name).encode()
        [row] = read_import(CertificateImporter(Source(content))).items.values()
        return row

    assert "AC voltage" in read("Frequency").measurand
    assert (read("Frequency").parameters, read("Mains frequency").parameters) == ("1 kHz", "")
