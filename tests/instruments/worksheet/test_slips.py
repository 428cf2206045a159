"""Slips of the hand and of the unit are queried; sound work and an ordinary Fail are not."""

import pytest

from instruments.calibrations.queries.asking import queries_of
from instruments.models import Calibration
from labsite.example import caliper, temperature, weights
from tests.builders import load_example_lab
from tests.certificates.issuing import answer, caliper_point, caliper_table
from tests.instruments.worksheet.test_following import COMPARATOR


def measured(shop, bench, *readings, item=None, **table):
    points = [caliper_point("30", *readings), caliper_point("100", "100.00", "100.01", "100.00")]
    return shop.draft(item or bench.item(), [caliper_table(bench, points, **table)])


def blocks(result_unit="µm", **more):
    rows = [{"nominal": at, "value": str(value), "uncertainty": U} for at, (value, U) in caliper.BLOCKS.items()]
    return {"states": "correction", "unit": "mm", "result_unit": result_unit, "k": "2", "points": rows} | more


def test_the_example_lab_has_no_query(db):
    load_example_lab()
    assert [query.text for each in Calibration.objects.all() for query in queries_of(each)] == []


@pytest.mark.parametrize("tolerance", ["0.03 mm", ""])
@pytest.mark.parametrize(
    ("readings", "cell"),
    [(("30.00", "3.00", "30.00"), 1), (("3.00",), 0), (("30.00", "3.00", "3.00"), 1), (("30.00", "30.01", "300.0"), 2)],
)
def test_a_slip_is_queried_at_its_cell_and_stops_issue(shop, bench, readings, cell, tolerance):
    draft = measured(shop, bench, *readings, item=bench.item(permissible_error=tolerance))
    held = [query["place"] for query in shop.worksheet(draft)["queries"] if query["holds"]]
    assert held == [f"sections.0.points.0.readings.l_ix.{cell}"]
    certificate = shop.prepare(shop.complete(draft))
    assert shop.figures_check(certificate)[0] == "failed"
    assert shop.sign(certificate).status_code == 400


@pytest.mark.parametrize("readings", [("30.00",), ("30.00", "30.03", "29.99"), ("30.08", "30.09", "30.08"), ("29.80",)])
def test_sound_work_and_an_ordinary_fail_see_nothing(shop, bench, readings):
    certificate = shop.prepare(shop.complete(measured(shop, bench, *readings)))
    assert shop.figures_check(certificate) == ("passed", "")


def test_a_bad_instrument_is_issued_with_a_caution_and_a_wrecked_one_once_it_is_confirmed(shop, bench):
    bad = shop.prepare(shop.complete(measured(shop, bench, "30.90")))
    assert shop.figures_check(bad)[0] == "caution" and shop.sign(bad).status_code == 200

    wrecked = shop.complete(measured(shop, bench, "36.00"))
    certificate = shop.prepare(wrecked)
    assert shop.sign(certificate).status_code == 400
    [query] = shop.confirm(wrecked)["queries"]
    assert (query["holds"], query["confirmation"]["by"]) == (False, shop.cast.engineer.pk)
    assert "Confirmed by Example Engineer: Measured again" in shop.figures_check(certificate)[1]
    assert shop.sign(certificate).status_code == 200


def test_a_confirmation_holds_for_the_very_figures_also_in_a_correction(shop, bench):
    draft = measured(shop, bench, "36.00")
    [seen] = shop.confirm(draft)["queries"]
    correction = answer(shop.post(shop.complete(draft), "correct", {"reason": "Remarks"}))
    assert [query["holds"] for query in shop.queries(correction)] == [False]
    correction["sections"][0]["points"][0]["readings"]["l_ix"] = ["3.60"] * 3
    answer(shop.engineer.patch(f"/api/v1/calibrations/{correction['id']}/", {"sections": correction["sections"]}))
    assert [query["holds"] for query in shop.queries(correction)] == [True]
    assert shop.post(correction, "confirm", {"queries": [seen["key"]], "reason": "Seen before"}).status_code == 400
    assert [query["holds"] for query in shop.queries(measured(shop, bench, "36.00"))] == [True]


def test_the_pages_show_a_query_and_take_its_confirmation(shop, bench, pages):
    done = shop.complete(measured(shop, bench, "36.00"))
    url, browser = f"/calibrations/{done['id']}/", pages(shop.cast.engineer)
    assert "Stops issue" in browser.get(url).content.decode()
    sent = {"queries": [query["key"] for query in shop.queries(done)], "reason": "The jaw is bent"}
    assert browser.post(f"{url}confirm/", sent | {"reason": " "}).status_code == 200
    assert pages(shop.cast.auditor).post(f"{url}confirm/", sent).status_code == 403
    page = browser.post(f"{url}confirm/", sent, follow=True).content.decode()
    assert "The jaw is bent" in page and "Stops issue" not in page


def test_a_U_beyond_the_tolerance_is_said_and_stops_nothing(shop, bench):
    certificate = shop.prepare(shop.complete(measured(shop, bench, "30.00", permissible_error="5 µm")))
    state, text = shop.figures_check(certificate)
    assert state == "caution" and "is larger than the tolerance of ±5 µm" in text
    assert shop.sign(certificate).status_code == 200


def test_a_shifted_decimal_point_is_queried_at_the_low_end_too(shop, bench):
    points = [caliper_point("1.5", "0.15"), caliper_point("150", "150.00")]
    assert [query["holds"] for query in shop.queries(shop.draft(bench.item(), [caliper_table(bench, points)]))] == [
        True
    ]


def test_a_stray_reading_that_takes_U_beyond_the_tolerance_stops_issue(shop, bench):
    assert any(query["holds"] for query in shop.queries(measured(shop, bench, "30.00", "30.30", "30.00")))


def test_a_resolution_in_the_wrong_unit_is_queried_once(shop, bench):
    [query] = shop.queries(measured(shop, bench, "30.00", resolution="10", permissible_error=""))
    assert (query["place"], query["holds"]) == ("sections.0.resolution", True)


def test_a_tolerance_in_the_wrong_unit_is_queried_once(shop, bench):
    [query] = shop.queries(measured(shop, bench, "30.00", permissible_error="30 mm"))
    assert (query["place"], query["holds"]) == ("sections.0.permissible_error", True)


@pytest.mark.parametrize(("unit", "is_held"), [("µm", False), ("mm", True)])
def test_a_comparators_micrometres_left_as_millimetres_are_queried(shop, bench, unit, is_held):
    bindings = {"d": {"source": "readings", "count": 3}, "c_s": temperature.CORRECTION, "size": {"source": "point"}}
    procedure = shop.procedure(
        COMPARATOR, bindings, measurand="Length", unit="mm", states="correction", interpolates=False
    )
    points = [{"nominal": "30", "readings": {"d": [f"{each} {unit}" for each in ("0.12", "0.14", "0.13")]}}]
    section = {"procedure": procedure.pk, "standards": {temperature.SLOT: bench.blocks.pk}, "points": points}
    assert [query["holds"] for query in shop.queries(shop.draft(shop.item(), [section]))] == [True] * is_held


@pytest.mark.parametrize("description", ["Gauge block set", "Length standards"])
def test_an_outside_certificate_in_the_wrong_unit_holds_the_work_that_rests_on_it(shop, bench, description):
    bench.blocks = shop.standard([blocks("mm")], description)
    certificate = shop.prepare(shop.complete(measured(shop, bench, "30.00")))
    state, text = shop.figures_check(certificate)
    assert state == "failed" and "unit" in text
    assert shop.sign(certificate).status_code == 400


def row(nominal, value, U):
    return [{"nominal": nominal, "value": value, "uncertainty": U, "k": "2"}]


@pytest.mark.parametrize(
    ("description", "table", "cell"),
    [
        ("Gauge block", {"unit": "mm", "points": row("25", "0.60", "0.05")}, "uncertainty"),
        ("Ring gauge", {"unit": "mm", "points": row("25", "0.60", "0.3 µm")}, "value"),
        ("Weight, class E2", {"unit": "g", "points": row("100", "0.08", "0.05")}, "uncertainty"),
        ("Ring gauge", {"unit": "mm", "states": "value", "points": row("25", "0.0006", "0.0003")}, "value"),
    ],
)
def test_an_outside_figure_is_queried_at_its_cell(shop, description, table, cell):
    draft = shop.outside_draft(shop.item(description), [{"states": "correction"} | table])
    assert [(each["place"], each["holds"]) for each in shop.queries(draft)] == [(f"sections.0.points.0.{cell}", True)]


def test_an_outside_certificate_is_compared_with_the_one_before(shop):
    item = shop.standard([blocks()], "Length standards")
    assert shop.queries(shop.outside_draft(item, [blocks()], days=2)) == []
    queries = shop.queries(shop.outside_draft(item, [blocks("mm")], days=1))
    assert [query["holds"] for query in queries] == [True] * len(caliper.BLOCKS)


def test_bad_news_about_a_standard_is_no_slip(shop):
    table = {"states": "correction", "unit": "mm", "result_unit": "µm", "points": row("30", "-40.00", "0.03")}
    for limit in ("", "0.2 µm"):
        draft = shop.outside_draft(shop.item("Gauge block"), [table | {"permissible_error": limit}])
        assert not any(query["holds"] for query in shop.queries(draft))


def held(shop, draft):
    return [query["place"].removeprefix("sections.0.") for query in shop.queries(draft) if query["holds"]]


@pytest.fixture
def weighed(shop):
    procedure, references = weights.weights_procedure(shop.cast), weights.reference_weights(shop.cast)

    def draft(description="Weight of 1 kg, class E2", tolerance="class E2", **densities):
        table = {"procedure": procedure.pk, "standards": {weights.SLOT: references.pk}, "permissible_error": tolerance}
        table["points"] = [{"nominal": "1000", "readings": {"dI": weights.cycles_around("2.4")}}]
        return shop.draft(shop.item(description), [table | {"values": weights.DENSITIES | densities}], **weights.ROOM)

    return draft


def test_a_weights_tolerance_in_grams_is_queried(shop, weighed):
    for description in ("Weight of 1 kg, class E2", "Гиря 1 кг Е2", "1 kg E2", "Weight"):
        assert held(shop, weighed(description, "1.6 g")) == ["permissible_error"]
    for name, tolerance in (("E2", "1.6 mg"), ("E2", "0.0016 g"), ("E2", "50 mg"), ("M3", "0.5 g"), ("", "1 %")):
        assert shop.queries(weighed(f"Weight {name}", tolerance)) == []


def test_a_calipers_tolerance_in_millimetres_is_queried_however_it_is_written(shop, bench):
    for tolerance in ("(10 + L/50) mm", "±5 mm", "0.01 % of reading + 8 mm", "0.02 m", "20 µm + 0.01·L"):
        assert held(shop, measured(shop, bench, "30.00", permissible_error=tolerance)) == ["permissible_error"]
    for tolerance in ("(20 + L/50) µm", "0.5 mm", "1 mm", "5 % of reading", "20 µm + 5e-5·L"):
        assert shop.queries(measured(shop, bench, "30.00", permissible_error=tolerance)) == []


@pytest.mark.parametrize(
    ("description", "table", "figures", "slip", "sound"),
    [
        ("Gauge block", {"unit": "mm", "result_unit": "µm"}, ("100", "0.1", "0.05"), "0.3 mm", "0.3 µm"),
        ("Balance", {"unit": "g", "resolution": "0.0001"}, ("200", "0.0002", "0.0003"), "0.5 g", "20 mg"),
        ("Multimeter", {"unit": "V", "resolution": "0.0001"}, ("20", "0.0002", "0.0001"), "0.01 % + 0.3 V", "5 %"),
        ("Multimeter", {"unit": "mV", "resolution": "0.01"}, ("190", "0.1", "0.02"), "0.05 % + 3", "0.05 % + 3 digits"),
    ],
)
def test_other_items_tolerances_are_queried_too(shop, description, table, figures, slip, sound):
    for tolerance, places in ((slip, ["permissible_error"]), (sound, [])):
        tables = [table | {"points": row(*figures), "permissible_error": tolerance}]
        assert held(shop, shop.outside_draft(shop.item(description), tables)) == places


def test_a_density_that_nothing_has_is_queried(shop, weighed):
    for name, typed in (("rho_t", "79000"), ("rho_t", "790"), ("rho_r", "80.1 g/cm^3"), ("rho_al", "0.119")):
        assert f"values.{name}" in held(shop, weighed(**{name: typed}))
    for densities in ({"rho_t": "2700", "u_rho_t": "130"}, {"rho_t": "21.4 g/cm^3"}, {"u_rho_r": "5"}):
        assert held(shop, weighed(tolerance="", **densities)) == []
    table = {"states": "value", "unit": "g", "result_unit": "kg/m^3", "points": row("1000", "79000", "30")}
    assert held(shop, shop.outside_draft(shop.item("Weight"), [table])) == ["points.0.value"]
    table = {"unit": "g", "result_unit": "mg", "points": row("1000", "0.1", "0.2"), "parameters": "ρ = 79000 kg/m³"}
    assert held(shop, shop.outside_draft(shop.item("Weight"), [table])) == ["parameters"]


def deviations(states, *values, **about):
    points = [each for at, value in enumerate(values, 1) for each in row(f"{10 * at}", value, "50")]
    return [{"states": states, "unit": "V", "result_unit": "µV", "points": points} | about]


@pytest.mark.parametrize(
    ("before", "now", "places"),
    [
        (deviations("error", "+4800"), deviations("correction", "+4810"), ["states"]),
        (
            deviations("error", "300", "5", title="DC voltage"),
            deviations("correction", "390", "9", title="DCV"),
            ["states"],
        ),
        (deviations("error", "4800"), deviations("correction", "4.81 mV", parameters="23 °C"), ["states"]),
        (deviations("error", "4800", "900"), deviations("error", "-4810", "-880"), ["states"]),
        (deviations("error", "900", "-4800", "700"), deviations("error", "910", "4810", "720"), ["points.1.value"]),
        (deviations("error", "+4800"), deviations("correction", "-4810"), []),
        (deviations("error", "-4800"), deviations("value", "10004810"), []),
        (deviations("error", "40"), deviations("correction", "45"), []),
        (deviations("error", "120"), deviations("error", "-110"), []),
        (deviations("error", "120"), deviations("correction", "40000"), []),
        (deviations("error", "4800", title="AC voltage"), deviations("correction", "4810", title="DC voltage"), []),
    ],
)
def test_a_reversed_sign_shows_in_the_items_history(shop, before, now, places):
    draft = shop.outside_draft(shop.standard(before), now, days=1)
    assert held(shop, draft) == places
    assert held(shop, shop.complete(draft)) == places


@pytest.mark.parametrize(
    ("description", "units", "figures", "is_held"),
    [
        ("Weight, class E2", ("g", "mg"), ("1000", "1000.00012", "0.15"), True),
        ("Weight", ("kg", "mg"), ("1", "1000.00012", "0.5"), True),
        ("Weight", ("g", "mg"), ("1000", "1.00000012", "0.5"), True),
        ("Gauge block", ("mm", "µm"), ("100", "99.99988", "0.05"), True),
        ("Gauge block", ("mm", "µm"), ("100", "99.99988", "0.00005"), True),
        ("Gauge block", ("mm", "mm"), ("100", "99.99988", "0.00005"), True),
        ("Resistor", ("Ω", "ppm"), ("100", "100.00021", "0.5"), True),
        ("Gauge block", ("mm", "µm"), ("40", "40.000", "0.035"), False),
        ("Gauge block", ("mm", "µm"), ("100", "0.10000000000331966", "0.05"), False),
        ("Multimeter", ("V", "mV"), ("10", "10.002", "0.012"), False),
    ],
)
def test_a_value_typed_as_its_deviation_is_queried(shop, description, units, figures, is_held):
    table = {"states": "correction", "unit": units[0], "result_unit": units[1], "points": row(*figures)}
    assert held(shop, shop.outside_draft(shop.item(description), [table])) == ["points.0.value"] * is_held


def test_such_a_value_stops_the_issue_of_work_below_it(shop, bench):
    table = blocks()
    table["points"][4]["value"] = "99.99988"
    bench.blocks = shop.standard([table], "Gauge block set")
    assert (
        "looks like the value"
        in shop.sign(shop.prepare(shop.complete(measured(shop, bench, "30.00")))).content.decode()
    )


def test_a_standard_that_comes_back_far_off_has_no_grave_query(shop):
    item, table = shop.standard([blocks()], "Gauge block set"), blocks()
    for point in table["points"]:
        point["value"] = "40.00"
    assert held(shop, shop.complete(shop.outside_draft(item, [table], days=1))) == []


def test_one_answer_about_a_coarse_standard_holds_for_later_work(shop, bench):
    bench.blocks = shop.standard([blocks("mm")], "Length standards")
    shop.confirm(measured(shop, bench, "30.00", permissible_error="0.5 mm"))
    assert shop.queries(measured(shop, bench, "30.00", permissible_error="0.5 mm")) == []


@pytest.mark.parametrize(
    ("description", "states", "units", "figures", "outcome"),
    [
        ("Gauge block", "correction", ("mm", "µm"), ("25", "+0.60", "0.05"), "This block is really 25.000 60 mm."),
        ("Gauge block", "error", ("mm", "µm"), ("25", "+0.60", "0.05"), "This block is really 24.999 40 mm."),
        ("Weight", "correction", ("g", "mg"), ("100", "+0.80", "0.05"), "This weight is really 100.000 80 g."),
        ("Weight", "value", ("g", "g"), ("100", "100.0008", "0.0001"), "This weight is really 100.0008 g."),
        ("Thermometer", "error", ("°C", "mK"), ("20", "12", "5"), "20 °C on this item is really 19.988 °C."),
        ("Shunt", "value", ("A", "mΩ"), ("10", "9.9982", "0.0005"), ""),
    ],
)
def test_each_outside_row_shows_its_outcome(shop, pages, description, states, units, figures, outcome):
    table = {"states": states, "unit": units[0], "result_unit": units[1], "points": row(*figures)}
    draft = shop.outside_draft(shop.item(description), [table])
    assert shop.worksheet(draft)["results"][0][0]["outcome"] == outcome
    assert outcome in pages(shop.cast.auditor).get(f"/calibrations/{shop.complete(draft)['id']}/").content.decode()


def test_the_pages_assume_no_meaning_not_even_the_last_certificates(shop, pages):
    for item in (shop.item(level="reference"), shop.standard([blocks()])):
        form = {"instrument": item.pk, "certificate_number": "N-2", "provider": "Another Institute", "method": "Direct"}
        form |= {"route": "national_institute", "performed_on": shop.cast.today}
        page = pages(shop.cast.engineer).post("/calibrations/outside/", form, follow=True)
        assert "Deviation from nominal" in page.content.decode()
        draft = {"id": item.calibrations.get(status="draft").pk}
        [stored] = shop.worksheet(draft)["sections"]
        sections = [stored | {"unit": "mm", "result_unit": "µm", "points": row("25", "0.60", "0.05")}]
        answer(shop.engineer.patch(f"/api/v1/calibrations/{draft['id']}/", {"sections": sections}))
        assert list(shop.post(draft, "complete").json()) == ["sections.0.states"]
        assert pages(shop.cast.auditor).get(f"/calibrations/{draft['id']}/").status_code == 200


def test_the_api_keeps_its_default_meaning(shop):
    draft = shop.outside_draft(shop.item(), [{"unit": "mm", "result_unit": "µm", "points": row("25", "0.6", "0.1")}])
    assert shop.complete(draft)["sections"][0]["states"] == "error"
