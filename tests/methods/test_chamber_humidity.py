"""The humidity of a climatic chamber: what must fail, what is refused, and what is printed."""

import pytest
from lxml import etree

from certificates.engine.dcc.reading import overall_verdict_in
from instruments.calibrations.services import complete_calibration
from labsite.core.files.storage import read_file
from labsite.example import building
from tests.certificates.issuing import text_in
from tests.certificates.test_dcc_files import schema
from tests.methods.cases import chamber
from tests.methods.test_false_passes import refusals
from tests.methods.test_library import given
from tests.methods.test_work import findings_of_verify, issued

CLIMATE = given("own-climate-25-60")
ALL_BUT_CORNER_3 = [True, True, False, *[True] * 6]


def with_corner_3(lab, readings):
    method, section = chamber.humidity_sheet(
        lab, CLIMATE | {"readings_degC": CLIMATE["readings_degC"] | {"corner 3": readings}}
    )
    return lab.calibrate(method, section | {"permissible_error": "5 %rh"})


def test_a_warm_corner_is_too_dry_and_fails_the_certificate_though_the_centre_is_good(lab):
    done = with_corner_3(lab, [27.5] * 30)
    assert (done.points_pass, done.passes("location_error")) == ([True], ALL_BUT_CORNER_3)
    certificate = issued(lab, done.calibration)
    printed, dcc = text_in(read_file(certificate.pdf_id)), read_file(certificate.dcc_id)
    assert "Humidity at the locations" in printed and "Not every result passes" in printed
    assert (certificate.content.verdict, overall_verdict_in(dcc)) == ("fail", "fail")
    schema().assertValid(etree.fromstring(dcc))
    assert findings_of_verify() == []


def test_a_corner_that_swings_fails_by_its_extremes_though_its_mean_is_good(lab):
    done = with_corner_3(lab, [22.5, 27.5] * 15)
    assert done.passes("location_error") == [True] * 9
    assert done.passes("lowest_error") == done.passes("highest_error") == ALL_BUT_CORNER_3
    assert done.calibration.verdict_left == "fail"


def test_a_good_chamber_passes(lab):
    assert with_corner_3(lab, CLIMATE["readings_degC"]["corner 3"]).calibration.verdict_left == "pass"


def test_a_frost_point_is_corrected_and_taken_over_ice_at_five_locations(lab):
    names = ["centre", "a", "b", "c", "d"]
    dry = CLIMATE["humidity"] | {"mirror": "ice", "dew_degC": [-10.5] * 30, "indication_percent": [8] * 30}
    log = {"readings_degC": {name: [25] * 30 for name in names}, "corrections_K": dict.fromkeys(names, 0)}
    method, section = chamber.humidity_sheet(lab, CLIMATE | log | {"humidity": dry})
    rows = [(-20, 0.5, 0.1), (0, 0.5, 0.1)]
    section["standards"]["Dew-point mirror"] = lab.standard("°C", "K", rows, interpolates=True, measurand="Dew point")
    done = lab.calibrate(method, section)
    # 259.9 Pa over ice at −10 °C, and 3169.9 Pa over water at 25 °C.
    means = done.figure("means", "%rh")
    assert means == pytest.approx([8.2] * 5, abs=0.01)
    assert done.figure("location_lowest", "%rh") == pytest.approx(means)
    assert done.results[0].value == pytest.approx(8 - means[-1])


def test_slips_are_named_at_their_place(lab):
    method, section = chamber.humidity_sheet(lab, CLIMATE)
    said = refusals(lab, method, section)
    assert "from -50 °C to 0.01 °C" in said({"mirror": "ice"})
    assert "absolute pressure" in said({"p_chamber": "100.8"})
    assert "Set temperature: The centre lies" in said({"t_set": "2.5"})
    section["tests"]["log"][5]["dew"] = ["1.65"]
    section["tests"]["log"][7]["shown"] = ["5.97"]
    found = said()
    assert "row 6, Dew or frost point" in found and "row 8, Indication" in found


def test_one_calibration_holds_both_quantities_and_fails_by_the_humidity_alone(lab):
    sheet = [
        {"procedure": lab.approve(method), "permissible_error": limit, **section}
        for (method, section), limit in (
            (chamber.sheet(lab, CLIMATE), "1 K"),
            (chamber.humidity_sheet(lab, CLIMATE), "2 %rh"),
        )
    ]
    item = building.instrument(lab.cast, "I-0", "Climatic chamber")
    draft = building.draft_calibration(lab.cast, item, lab.cast.today, sheet)
    calibration = complete_calibration(lab.cast.engineer, draft)
    printed = " ".join(text_in(read_file(issued(lab, calibration).pdf_id)).split())
    temperature, humidity = printed.split("Humidity at the locations", 1)
    assert "Overall variation" in temperature and "Fail" not in temperature and "Fail" in humidity
    assert calibration.verdict_left == "fail"
