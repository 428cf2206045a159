"""A method's way from the worksheet to the certificate, the impact report and `verify`."""

from copy import deepcopy
from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from lxml import etree

from certificates.engine.capability.best_device import BestCase, Device
from certificates.engine.changes import changes_between
from certificates.engine.dcc.elements import NAMESPACES
from certificates.engine.dcc.reading import overall_verdict_in, read_dcc
from certificates.engine.impact import Effect, shifted
from certificates.quality.impact.recomputing import Recomputer, for_recomputing
from instruments.calibrations import services
from instruments.calibrations.evaluation import evaluate
from instruments.calibrations.sheets import sheet_of
from instruments.calibrations.worksheet import worksheet_state
from instruments.chain.standards import tables_on
from instruments.engine.methods.stating import Stating
from instruments.engine.methods.work import Work
from instruments.engine.points import Fed
from instruments.models import Calibration
from labsite.core.files.storage import read_file
from labsite.evidence.integrity.findings import CheckedPart
from labsite.evidence.integrity.issued import check_calculations, check_certificates
from labsite.example import building
from labsite.example.certificates import authorise_manager, issue
from labsite.metrology.errors import InputError
from tests.certificates.issuing import text_in
from tests.certificates.test_dcc_files import schema
from tests.methods.cases import chamber, dimensional, pressure, torque, weighing
from tests.methods.checking import KEPT

BALANCE = KEPT["cg18-h1a-site-range-and-use"]["given"]
SCATTERED = KEPT["iso6789-indicating"]["given"] | {
    "points": [{"target": 100, "reference": [106.5, 101, 99, 94.5, 100]}],
    "resolution": 0,
}


def issued(lab, calibration):
    authorise_manager(lab.cast)
    return issue(lab.cast, calibration)


def problems(draft):
    return {each["where"]: each["message"] for each in reversed(worksheet_state(draft)["problems"])}


def findings_of_verify():
    part = CheckedPart("")
    for check in (check_certificates, check_calculations):
        check(part, lambda fraction: None)
    return part.findings


def test_what_is_missing_or_wrong_is_named_at_its_place_and_the_draft_is_kept(lab):
    method, section = weighing.sheet(lab, BALANCE)
    del section["tests"]["eccentricity"], section["values"]["adjustment"]
    section["tests"]["repeatability"][0]["I_rep"][3:] = []
    section["points"][1] |= {"nominal": "60", "pieces": {}}
    draft = lab.draft(lab.approve(method), section)
    found = problems(draft)
    assert found["Table 1, Eccentricity"] == "This test is still missing."
    assert found["Table 1, Repeatability, row 1, Reading 1"] == "Take at least 5 readings, or 3 from 100 kg."
    assert found["Table 1, Adjusted just before"] == "Choose one of those on offer."
    assert "no value at 60 g" in found["Table 1, row 2, Weights"]
    with pytest.raises(ValidationError):
        lab.complete(draft)
    assert (
        sheet_of(Calibration.objects.get(pk=draft.pk))[0]["tests"]["repeatability"] == section["tests"]["repeatability"]
    )


def test_a_reading_that_the_chosen_sequence_has_no_use_for_is_not_passed_over(lab):
    method, section = pressure.gauge_sheet(lab, KEPT["own-oil-head-sequence-b"]["given"])
    section["values"]["sequence"] = "C"
    assert "does not use this" in problems(lab.draft(lab.approve(method), section))["Table 1, row 1, M3 ↑ 1"]


def test_a_tests_reading_changes_only_with_a_reason(lab, api):
    method, section = weighing.sheet(lab, BALANCE)
    draft = lab.draft(lab.approve(method), section)
    rest, path = api(lab.cast.engineer), f"/api/v1/calibrations/{draft.pk}/worksheet/"
    state = rest.get(path).json()
    state["sections"][0]["tests"]["eccentricity"][1]["I_ecc"] = ["100.0016"]
    sent = {"version": state["version"], "sections": state["sections"]}
    assert "100.0004 → 100.0016" in rest.patch(path, sent, format="json").content.decode()
    after = rest.patch(path, sent | {"reason": "Misread"}, format="json").json()
    assert float(after["results"][0][4]["U"]) > float(state["results"][0][4]["U"])
    assert draft.reading_corrections.get().old == "100.0004"


@pytest.mark.parametrize(
    "tests",
    [
        [],
        {"other": []},
        {"intervals": {}},
        {"intervals": [[]]},
        {"intervals": [{"I": []}]},
        {"intervals": [{"d_i": [1]}]},
    ],
)
def test_tests_of_another_shape_are_refused(lab, tests):
    method, section = weighing.sheet(lab, BALANCE)
    with pytest.raises(ValidationError, match=r"sections\.0\.tests"):
        lab.draft(lab.approve(method), section | {"tests": tests})


def test_a_failed_reading_reaches_the_certificate_the_dcc_and_verify(lab, pages, monkeypatch):
    calibration = lab.calibrate(*torque.sheet(lab, SCATTERED)).calibration
    certificate = issued(lab, calibration)
    printed, dcc = text_in(read_file(certificate.pdf_id)), read_file(certificate.dcc_id)
    assert "Not every result passes" in printed and "All results conform" not in printed and "−6.10" in printed
    assert "Among them: Error of single reading." in " ".join(printed.split())
    assert (certificate.content.verdict, overall_verdict_in(dcc)) == ("fail", "fail")
    cells = etree.fromstring(dcc).xpath("//dcc:quantity//dcc:conformity/text()", namespaces=NAMESPACES)
    assert cells == ["fail", "pass", "pass", "fail", "pass"]
    assert len(read_dcc(dcc, ("en",)).tables) == 1
    for record in (calibration, certificate):
        assert "−6.10" in pages(lab.cast.auditor).get(record.get_absolute_url()).content.decode()
    assert findings_of_verify() == []
    monkeypatch.setattr(Stating, "_verdict", lambda *arguments: "pass")
    assert "further results do not follow" in findings_of_verify()[0]
    monkeypatch.setattr(Work, "_feed", lambda *arguments: Fed((Decimal(1),)))
    assert "do not hold the figures" in findings_of_verify()[0]


def micrometer(lab):
    given = KEPT["own-micrometer"]["given"]
    return dimensional.hand_tool_sheet(lab, given | {"points": given["points"][:5]})


def as_left(section, **tests):
    return section | {
        "points": [*section["points"], *(point | {"stage": "left"} for point in section["points"])],
        "tests": section["tests"] | {f"{name}:left": rows for name, rows in tests.items()},
    }


def test_a_failed_check_holds_until_it_is_repeated_as_left(lab):
    method, section = micrometer(lab)
    procedure, sound = lab.approve(method), deepcopy(section["tests"]["condition"])
    section["tests"]["condition"] = [{"condition": ["no"]}, {"condition": ["yes"]}]

    def verdicts(section):
        done = lab.complete(lab.draft(procedure, section)).calibration
        return done, (done.verdict_found, done.verdict_left)

    assert verdicts(section)[1] == verdicts(as_left(section))[1] == ("fail", "fail")
    mended, both = verdicts(as_left(section, condition=sound))
    assert both == ("fail", "pass")
    certificate = issued(lab, mended)
    assert "Before adjustment, the worst verdict was: Fail" in text_in(read_file(certificate.pdf_id))
    schema().assertValid(etree.fromstring(read_file(certificate.dcc_id)))


def test_an_adjustment_repeats_every_point(lab):
    method, section = torque.sheet(lab, KEPT["iso6789-indicating"]["given"])
    section["points"].append(section["points"][0] | {"stage": "left"})
    assert "repeats all points" in problems(lab.draft(lab.approve(method), section))["Table 1"]


def test_a_log_as_found_does_not_pass_for_one_as_left(lab):
    method, section = chamber.sheet(lab, KEPT["own-oven-120"]["given"])
    assert "Nothing has been measured" in problems(lab.draft(lab.approve(method), as_left(section)))["Table 1"]


def test_a_customers_item_gets_no_verdict_without_a_rule(lab):
    method, section = micrometer(lab)
    item = building.instrument(lab.cast, "C-1", "Micrometer", customer=building.customer(lab.cast, "Example Works"))
    done = lab.complete(lab.draft(lab.approve(method), section, item))
    assert done.calibration.verdict_left == "" and not any(table.verdicts for table in done.findings.stated)


def test_an_amendment_lists_what_a_corrected_test_changes(lab):
    first = lab.calibrate(*micrometer(lab)).calibration
    old = issued(lab, first).content
    draft = services.start_correction(lab.cast.engineer, first, "Miscounted")
    sheet = sheet_of(draft)
    sheet[0]["tests"]["faces"][1]["flat_fringes"] = ["3"]
    second = lab.complete(services.save_calibration(lab.cast.engineer, draft, sheet))
    new = replace(old, tables=(replace(old.tables[0], further=second.findings.stated),))
    changes = {(each.subject, each.old, each.new) for each in changes_between(old, new)}
    assert {("conformity", "pass", "fail"), ("further", "0.59 µm (≤ 0.6) ✓", "0.88 µm (≤ 0.6) ✗")} <= changes


def impact(done, shift):
    calibration = for_recomputing([done.calibration.pk])[done.calibration.pk]

    def supply(use, day, with_drift):
        return shifted(tables_on(use.source, day), shift)

    return Recomputer().recompute(calibration, calibration.sections.all()[0], supply, False)[0]


def test_a_standards_other_value_can_change_only_a_further_verdict(lab):
    done = lab.calibrate(*pressure.gauge_sheet(lab, KEPT["own-oil-head-sequence-b"]["given"]))
    assert {change["effect"] for change in impact(done, "0 bar")} == {Effect.NONE}
    *points, further = impact(done, "0.006 bar")
    assert max(change["effect"] for change in points) < Effect.VERDICT
    assert (further["effect"], further["problem"]) == (Effect.VERDICT, "The verdict changes for: Error span U′.")


def test_weights_used_at_their_nominal_values_must_still_be_in_their_class(lab):
    done = lab.calibrate(*weighing.sheet(lab, BALANCE | {"weights_used_at": "nominal"}))
    assert impact(done, "0.001 g")[-1]["effect"] == Effect.UNKNOWN


def test_the_weights_keep_their_sources_and_an_annex_stands_apart(lab):
    done = lab.calibrate(*weighing.sheet(lab, BALANCE))
    source = done.section.uses.get().source
    assert any(each["calibration"] == source.pk for each in done.results[4].components)
    assert evaluate(done.calibration)[1].findings[done.section.pk].stated == done.findings.stated
    certificate = issued(lab, done.calibration)
    results, annex = text_in(read_file(certificate.pdf_id)).split("no part of the calibration results")
    assert "Eccentricity" in results and "0.0729" in annex and "0.0729" not in results
    schema().assertValid(etree.fromstring(read_file(certificate.dcc_id)))


def test_a_cmc_is_derived_only_where_the_method_says_that_its_example_describes_the_best_device(lab):
    def best_case(done):
        procedure, use = done.section.procedure, done.section.uses.get()
        tables = {use.slot: tables_on(use.source, lab.cast.today)}
        return BestCase(procedure.bound_budget, procedure.unit, procedure.result_unit, tables, Device())

    short, long = (best_case(lab.calibrate(*micrometer(lab))).at(x, "mm", "µm").U for x in (2.50004, 12.90016))
    assert 1.1 < short < long < 1.4
    with pytest.raises(InputError, match="gives no CMC"):
        best_case(lab.calibrate(*weighing.sheet(lab, BALANCE))).at(100, "g", "mg")
