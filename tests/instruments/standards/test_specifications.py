"""A maker's specification as a standard's uncertainty, and as an item's tolerance. The figures are made up."""

import math

import pytest
from django.db import DatabaseError, transaction

from certificates.scope.devices import Assumptions, Standards, best_case
from instruments.doubts.models import Flag
from instruments.engine.specifications import Wanted, read_line
from instruments.engine.stated import stated_in
from instruments.models import InstrumentType, Procedure, Specification
from instruments.register.services import save_type
from labsite.evidence.integrity.records import is_vouched_for
from labsite.example import building
from tests.certificates.issuing import answer

CALIBRATOR = """Function;From;To;Unit;Frequency;90 days;1 year
DCV;0;329.9999 mV;V;;15 ppm + 1 µV;20 ppm + 1 µV
DCV;3.3;32.99999;V;;10 ppm + 20 µV;12 ppm + 20 µV
DCV;33;329.9999;V;;15 ppm + 150 µV;
ACV;0.33;3.29999;V;10 Hz to 45 Hz;250 ppm + 50 µV;300 ppm + 50 µV
ACV;0.33;3.29999;V;45 Hz to 10 kHz;140 ppm + 60 µV;150 ppm + 60 µV
"""
METER = """Function\tRange\tTo\tInterval\tAccuracy
DC voltage\t10 V\t12 V\t1 year\t0.0035 % of reading + 0.0005 % of range
DC voltage\t100 V\t120 V\t1 year\t0.0045 % of reading + 2 digits
"""
BUDGET = """
format: 1
title: Meter against a calibrator
model: E = V_x - V_s
results: {E: {unit: µV}}
inputs:
  V_x: {value: 10 V}
  V_s: {value: 10 V, uncertainty: [{expanded: 120 µV, k: 2}]}
coverage: {k: 2}
"""
Z99 = 2.5758293


def send(shop, name, text, **options):
    if not InstrumentType.objects.filter(name=name).exists():
        save_type(shop.cast.engineer, InstrumentType(name=name))
    body = {"text": text, "type": name, "reference": "Example data sheet"} | options
    return shop.engineer.post("/api/v1/imports/specification/", body)


def of_type(shop, name, text, confidence="limits", **fields):
    answer(send(shop, name, text, confidence=confidence))
    return shop.item(type=InstrumentType.objects.get(name=name), **fields)


def tables(at_ten_volts="30"):
    def table(title, parameters, *rows):
        points = [dict(zip(("nominal", "value", "uncertainty"), row, strict=True)) for row in rows]
        about = {"states": "correction", "unit": "V", "result_unit": "µV", "k": "2"}
        return about | {"title": title, "parameters": parameters, "points": points}

    return [
        table("DC voltage", "", ("10", at_ten_volts, "20"), ("30", "10", "60"), ("100", "0", "200")),
        table("AC voltage", "20 Hz", ("1", "10", "40")),
        table("AC voltage, high", "1 kHz", ("1", "10", "30")),
    ]


def calibrator(shop, days=140, **options):
    standard = of_type(shop, "Calibrator", CALIBRATOR, "99", level="reference", interval_months=12)
    shop.complete(shop.outside_draft(standard, tables(**options), days=days))
    return standard


def work(shop, standard, *points, how="alone", item=None, **table):
    bound = {"source": "standard", "slot": "Source", "certificate": [0], "specification": how}
    bindings = {"V_x": {"source": "readings"}, "V_s": bound}
    procedure = Procedure.objects.first() or shop.procedure(BUDGET, bindings, measurand="Voltage", unit="V")
    rows = [{"nominal": each, "readings": {"V_x": [f"{float(each) + 1e-4:.4f}"]}} for each in points]
    section = {"procedure": procedure.pk, "standards": {"Source": standard.pk}, "title": "DC voltage", "points": rows}
    return shop.draft(item or shop.item(), [section | table], performed_on=building.ago(shop.cast, days=5))


def test_a_standard_is_used_to_its_specification_with_its_certificates_u(shop):
    standard = calibrator(shop)
    done = shop.complete(work(shop, standard, "10", "-9"))
    assert [each["value"] for each in done["results"]] == pytest.approx([100, 100], abs=1e-6)
    # The U of the row at 10 V, and for a point between rows the largest of the range.
    expected = [math.hypot(140 / Z99, 10), math.hypot(128 / Z99, 30)]
    assert [each["u"] for each in done["results"]] == pytest.approx(expected)
    report = shop.get(f"instruments/{done['instrument']}/traceability/")
    assert report["traceable"]
    assert "Example data sheet (1 year)" in report["links"][1]["findings"][1]["reason"]
    assert report["links"][1]["share"] == pytest.approx(1)


def test_the_specification_can_be_added_to_the_corrected_value_for_the_days_since(shop):
    [result] = shop.complete(work(shop, calibrator(shop, days=95), "10", how="added"))["results"]
    assert (result["value"], result["u"]) == pytest.approx((70, math.hypot(120 / Z99, 10)))


def test_the_band_follows_the_frequency_and_a_border_takes_the_larger_limit(shop):
    standard = calibrator(shop)
    for frequency, limit, U in (("5 kHz", 195, 30), ("45 Hz", 320, 40)):
        [result] = shop.complete(work(shop, standard, "0.9", title="AC voltage", parameters=frequency))["results"]
        assert result["u"] == pytest.approx(math.hypot(limit / Z99, U / 2))


def test_what_the_specification_does_not_cover_is_refused(shop):
    standard = calibrator(shop)
    for point, table, words in (
        ("1000", {}, "1000 V is outside the specification of “DCV”"),
        ("100", {}, "holds for 90 days here"),
        ("0.1", {}, "no point in this range"),
        ("0.9", {"title": "AC voltage", "parameters": "50 kHz"}, "the work's frequency"),
        ("0.9", {"title": "AC voltage"}, "the work's frequency"),
        ("10", {"title": ""}, "no single function"),
        ("10", {"parameters": "1 kHz"}, "no single function"),
    ):
        [cause] = shop.refusal(work(shop, standard, point, **table)).values()
        assert words in cause
    refusal = shop.refusal(work(shop, shop.standard(tables()), "10"))
    assert "its type has none" in refusal["sections.0.standards.Source"]


def test_a_standard_that_was_found_outside_its_specification_is_not_used_to_it(shop):
    [cause] = shop.refusal(work(shop, calibrator(shop, at_ten_volts="150"), "20")).values()
    assert "150 µV off at 10 V" in cause


@pytest.mark.parametrize(("found", "state", "error"), [("50", "harmless", 80), ("150", "open", -50)])
def test_the_next_calibration_is_weighed(shop, found, state, error):
    standard = calibrator(shop)
    done = shop.complete(work(shop, standard, "9"))
    assert shop.impact(standard, shift="+25 µV")[0]["after"]["value"] == pytest.approx(75)
    shop.complete(shop.outside_draft(standard, tables(found), days=1))
    assert shop.states(done) == [("found", state)]
    assert shop.impact(standard)[0]["after"]["value"] == pytest.approx(error)


def test_a_revised_edition_counts_for_new_work_alone(shop):
    standard = calibrator(shop)
    done = shop.complete(work(shop, standard, "10"))
    answer(send(shop, "Calibrator", CALIBRATOR.replace("12 ppm", "22 ppm"), confidence="99", reason="New data sheet"))
    u = done["results"][0]["u"]
    assert shop.states(done) == []
    assert shop.impact(standard, shift="0 µV")[0]["after"]["U"] == pytest.approx(2 * u)
    assert shop.correct(done)["results"][0]["u"] == u
    assert shop.complete(work(shop, standard, "10"))["results"][0]["u"] == pytest.approx(math.hypot(240 / Z99, 10))


def test_a_corrected_edition_holds_the_work_that_used_a_changed_line(shop):
    standard = calibrator(shop)
    done = shop.complete(work(shop, standard, "10"))
    other = shop.complete(work(shop, standard, "1", title="AC voltage", parameters="1 kHz"))
    mended = CALIBRATOR.replace("12 ppm", "22 ppm")
    answer(send(shop, "Calibrator", mended, confidence="99", reason="Mistyped", corrects=True))
    assert (shop.states(done), shop.states(other)) == ([("specification", "open")], [])
    assert [each.calibration_id for each in Flag.objects.all()] == [done["id"]]
    assert "Mistyped" in str(shop.sign(shop.prepare(done)).json())
    corrected = shop.correct(done)
    assert corrected["results"][0]["u"] == pytest.approx(math.hypot(240 / Z99, 10))
    assert shop.states(corrected) == []


def test_an_edition_never_changes_and_the_trail_vouches_for_it(shop):
    answer(send(shop, "Calibrator", CALIBRATOR))
    edition = Specification.objects.get()
    assert is_vouched_for(edition, ["lines"])
    edition.lines[0]["limit"] = "1 V"
    assert not is_vouched_for(edition)
    with pytest.raises(DatabaseError), transaction.atomic():
        edition.save()


def test_a_cmc_takes_the_specification_until_the_due_date(shop):
    standard = calibrator(shop, days=30)
    bound = {"source": "standard", "slot": "Source", "certificate": [0], "specification": "alone"}
    procedure = shop.procedure(BUDGET, {"V_x": {"source": "readings"}, "V_s": bound}, measurand="DC voltage", unit="V")
    assumed = Assumptions(standards={"Source": standard.pk})
    case = best_case(procedure, assumed, Standards(shop.cast.today).of(procedure, assumed))
    assert pytest.approx(2 * math.hypot(260 / Z99, 30)) == case.at(20, "V", "µV").U


def test_an_item_is_judged_by_its_specification(shop, client):
    standard, meter = calibrator(shop), of_type(shop, "Meter", METER, interval_months=12)
    judged = {"item": meter, "specified_for": "1 year", "resolution": "0.0001"}
    limits = [
        shop.complete(work(shop, standard, "9", high=high, **judged))["results"][0]["upper_limit"]
        for high in ("10", "100")
    ]
    assert limits == ["365", "605"]
    for point, table, words in (
        ("9", {}, "Give one as the table's “Range to”: 10 V; 100 V"),
        ("20", {"high": "10"}, "outside the specification"),
        ("9", {"high": "10", "specified_for": "90 days"}, "interval is 12 months"),
        ("9", {"high": "10", "specified_for": "2 years"}, "at most 1 year"),
    ):
        [cause] = shop.refusal(work(shop, standard, point, **judged | table)).values()
        assert words in cause

    done = shop.complete(work(shop, standard, "9", high="10", **judged))
    assert done["verdict_found"] == "pass"
    assert "Permissible error: Example data sheet (1 year)" in shop.issue(done).pdf
    answer(send(shop, "Meter", METER.replace("0.0035", "0.00035"), reason="Mistyped", corrects=True))
    assert shop.states(done) == [("specification", "open")]
    assert shop.correct(done)["verdict_found"] == "fail"

    client.force_login(shop.cast.engineer)
    assert "Example data sheet (1 year)" in client.get(f"/calibrations/{done['id']}/").text
    page = client.get(Specification.objects.filter(type=meter.type)[0].get_absolute_url()).text
    assert "0.0035" in page
    assert "Replaced by" in page


@pytest.mark.parametrize(
    ("old", "new", "row", "words"),
    [
        ("20 ppm + 1 µV", "20 ppm + 1 kg", 2, "kg"),
        ("20 ppm + 1 µV", "≤ +20 µV", 2, "both sides"),
        ("20 ppm + 1 µV", "0.05 % + 3", 2, "every term its unit"),
        ("3.3;32.99999", "33;3.3", 3, "lower end"),
        ("10 Hz to 45 Hz", "10 V to 45 V", 5, "frequency or a band"),
        ("10 Hz to 45 Hz", "45 Hz to 10 kHz", 6, "Row 5 has this"),
        ("15 ppm + 150 µV", "", 4, "still empty"),
        ("1 year", "1 year (ppm + µV)", None, "units in the cells"),
    ],
)
def test_a_fault_in_the_sheet_is_named_and_nothing_is_stored(shop, old, new, row, words):
    [error] = send(shop, "Calibrator", CALIBRATOR.replace(old, new)).json()["errors"]
    assert error["row"] == row
    assert words in error["cause"]
    assert not Specification.objects.exists()


def test_a_further_edition_needs_news_and_a_reason(shop):
    answer(send(shop, "Calibrator", CALIBRATOR))
    assert "already" in send(shop, "Calibrator", CALIBRATOR).json()["errors"][0]["cause"]
    assert "reason" in send(shop, "Calibrator", CALIBRATOR, confidence="95").json()["errors"][0]["cause"]
    [edition] = shop.get("specifications/", type=InstrumentType.objects.get().pk)["results"]
    assert len(edition["lines"]) == 9


def sheet(*lines, columns="1 year"):
    return "\n".join([f"Function,From,To,Unit,{columns}", *lines])


def direct(*spans):
    return sheet(*(f"DC voltage,{span},V,10 ppm + {2 * 10**index} µV" for index, span in enumerate(spans)))


def test_an_item_never_gets_another_ranges_tolerance(shop):
    standard = calibrator(shop)
    for name, spans, table, words in (
        ("A", [",100"], {"high": "12"}, "these ranges: 100 V"),
        ("B", ["0,2", "0,200"], {"high": "20"}, "these ranges: 2 V; 200 V"),
        ("C", ["0,10", "10,100"], {"high": "12"}, "these ranges: 10 V; 100 V"),
        ("D", ["0,10", "10,100"], {"title": "DC voltage, 10 V range"}, "outside the specification"),
        ("E", ["0,10", "10,100"], {"title": "DC voltage, range 10 V", "high": "100"}, "range to 10 V"),
    ):
        meter = of_type(shop, name, direct(*spans))
        [cause] = shop.refusal(work(shop, standard, "11", item=meter, specified_for="1 year", **table)).values()
        assert words in cause


def test_a_standards_range_is_not_guessed_and_needs_a_point_of_its_own(shop):
    def standard(name, spans, *rows):
        made = of_type(shop, name, direct(*spans), level="reference", interval_months=12)
        points = [{"nominal": at, "value": off, "uncertainty": "4"} for at, off in rows]
        shop.complete(shop.outside_draft(made, [tables()[0] | {"points": points}], days=30))
        return made

    overlapping = standard("A", [",2", ",20"], ("1", "20"), ("10", "1"))
    for used, point, words in (
        (overlapping, "1", "Several ranges of the standard's specification hold this point: 2 V; 20 V"),
        (standard("B", [",2", ",20"], ("0.1", "1")), "15", "no point in this range"),
        (standard("C", ["0,2", "2,20"], ("2", "1")), "15", "no point in this range"),
        (standard("D", ["0,2", "2,20"], ("1", "20"), ("10", "1")), "1", "20.0 µV off at 1 V"),
    ):
        [cause] = shop.refusal(work(shop, used, point)).values()
        assert words in cause
    [result] = shop.complete(work(shop, overlapping, "15"))["results"]
    assert result["u"] == pytest.approx(math.hypot(170 / math.sqrt(3), 2))


def test_a_title_and_parameters_that_disagree_choose_no_line(shop):
    standard = calibrator(shop)
    refusal = shop.refusal(work(shop, standard, "1", title="AC voltage, 1 kHz", parameters="5 kHz"))
    assert "contradict" in refusal["sections.0.parameters"]
    shop.complete(work(shop, standard, "1", title="AC voltage, 45 Hz to 10 kHz", parameters="5 kHz"))


def test_a_stored_ac_line_without_a_band_holds_at_no_frequency():
    line = read_line({"function": "ACV", "high": "3", "unit": "V", "interval": "1 year", "limit": "150 ppm"})
    assert not any(Wanted(stated_in(text), ()).is_in_band(line) for text in ("500 kHz", "AC", ""))


def test_a_bandwidth_is_a_band(shop):
    answer(send(shop, "Source", sheet("ACV,0,3,V,45 Hz to 10 kHz,150 ppm", columns="Bandwidth,1 year")))
    assert Specification.objects.get().read.lines[0].band.high == 10


@pytest.mark.parametrize(
    ("columns", "lines", "words"),
    [
        ("1 year", ["AC voltage,0,3,V,150 ppm"], "own frequency"),
        ("Frequency,1 year", ["ACV,0,3,V,DC,150 ppm"], "own frequency"),
        ("Frequency,1 year", ["ACV,0,3,V,> 10 kHz,150 ppm"], "both ends"),
        (
            "Frequency,1 year",
            ["Acceleration,0,3,m/s²,1 kHz,1 % of reading", "Acceleration,3,30,m/s²,,1 % of reading"],
            "own frequency",
        ),
        *((f"1 year,{name}", ["DCV,0,10,V,35 ppm,50"], "Column 6") for name in ("Floor", "+ µV", "% range", "1 year")),
        (",1 year", ["DCV,0,10,V,+ 50 µV,35 ppm"], "Column 5"),
        ("Interval,1 year", ["DCV,0,10,V,90 days,35 ppm"], "still empty"),
    ],
)
def test_a_lost_band_or_an_unused_number_is_refused(shop, columns, lines, words):
    [error] = send(shop, "Source", sheet(*lines, columns=columns), confirmed=True).json()["errors"]
    assert words in error["cause"]


def test_words_and_a_column_that_was_left_out_need_no_use(shop):
    text = sheet("DCV,0,10,V,35 ppm,50 ppm,Rear input", columns="1 year,2 years,Remark")
    body = {"text": text, "type": "Source", "reference": "Example", "columns": {"2_years": ""}}
    save_type(shop.cast.engineer, InstrumentType(name="Source"))
    answer(shop.engineer.post("/api/v1/imports/specification/", body, format="json"))
    assert len(Specification.objects.get().lines) == 1


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ("35 ppm + 50 µV,20 ppm + 50 µV", "swapped"),
        ("20 ppm + 50 µV,35 ppm + 5 µV", "swapped"),
        (",0.0035 ppm + 50 µV", "mixed up"),
        (",35 ppm of reading + 0.0005 ppm of range", "mixed up"),
        (",5 % + 50 µV", "mixed up"),
    ],
)
def test_unusual_figures_are_imported_only_once_confirmed(shop, limits, words):
    text = sheet(f"DC voltage,0,10,V,{limits}", columns="90 days,1 year")
    [error] = send(shop, "Source", text).json()["errors"]
    assert words in error["cause"]
    assert not Specification.objects.exists()
    assert words in send(shop, "Source", text, confirmed=True).json()["notes"][0]
    assert Specification.objects.exists()
