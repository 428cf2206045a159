"""A statement over a range obeys the scope as a point does, and says where it goes beyond the points."""

import re
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from budgets.engine.cmc.claims import read_claim
from budgets.engine.cmc.stretches import Profile
from budgets.scope import services
from instruments.calibrations.ranges.statements import AskedRange, analyse_section, least_share_of_cmc
from instruments.records.range_statements import RangeStatement
from labsite.core.models import LabSettings
from labsite.example import analyser, building, multimeter
from labsite.example.analysis import bench_thermometer
from tests.builders import CaliperBench, authorise_manager
from tests.certificates.test_pdf import pages_of
from tests.conftest import PASSWORD
from tests.instruments.test_range_statements import BINDINGS
from tests.instruments.test_range_statements import BUDGET as BATH
from tests.scope.scopes import START, scope_of

VOLTS = multimeter.SCOPE_LINES[0]
FINE = VOLTS | {"cmc": "1 µV"}
POINTS = ("1", "2", "5", "10")
OUTSIDE = "This statement is outside the scope of accreditation"
SINGLE = ", which covers single values only."


class Desk:
    """A multimeter, calibrated against a calibrator whose table runs from −20 V to 20 V."""

    def __init__(self, cast, client):
        self.cast, self.client = cast, client
        self.procedure, self.calibrator = multimeter._method(cast, "P-15"), multimeter._calibrator(cast)

    def calibrate(self, points=POINTS, **table):
        rows = [{"nominal": at, "readings": {"X_i": [at]}} for at in points]
        sheet = {"procedure": self.procedure, "standards": {multimeter.SLOT: self.calibrator}, "points": rows}
        sheet |= {"unit": "V", "result_unit": "mV", "resolution": "0.0001"} | table
        item = building.instrument(self.cast, "DMM", "Digital multimeter")
        self.use(building.calibrate(self.cast, item, self.cast.today, [sheet]))

    def use(self, calibration):
        self.calibration, self.section = calibration, calibration.sections.first()

    def state(self, form="largest_error", **asked):
        return self.client.post("/api/v1/range-statements/", {"section": self.section.pk, "form": form, **asked})

    def remarks(self):
        if not hasattr(self, "url"):
            draft = self.client.post("/api/v1/certificates/", {"calibration": self.calibration.pk}).json()
            self.url = f"/api/v1/certificates/{draft['id']}/"
        checks = self.client.get(f"{self.url}checklist/").json()["checks"]
        return " ".join(remark["text"] for check in checks if check["key"] == "scope" for remark in check["remarks"])

    def issue(self):
        self.remarks()
        return self.client.post(f"{self.url}issue/", {"password": PASSWORD})

    def issued(self):
        """The texts of the PDF and of the DCC."""
        assert (answer := self.issue()).status_code == 200, answer.json()
        pdf = " ".join(pages_of(self.client.get(f"{self.url}pdf/").content))
        return [" ".join(text.split()) for text in (pdf, self.client.get(f"{self.url}dcc/").content.decode())]


@pytest.fixture
def desk(cast, api):
    authorise_manager(cast)
    return Desk(cast, api(cast.manager))


def test_a_range_within_the_points_and_the_scope_issues_with_no_note(manager, desk):
    scope_of(manager, VOLTS)
    desk.calibrate()
    text = desk.state("line").json()["text"]
    assert text.startswith("From 1 V to 10 V") and desk.remarks() == ""
    for said in desk.issued():
        assert text in said and "extrapolated" not in said and "outside the scope" not in said


@pytest.mark.parametrize("accredited", [True, False])
@pytest.mark.parametrize("ends", [{"low": 0, "high": 1000}, {"high": "20.5"}, {"low": -21}])
def test_a_range_beyond_the_standard_is_refused(manager, desk, ends, accredited):
    if accredited:
        scope_of(manager, VOLTS)
    desk.calibrate()
    refused = desk.state(**ends, raise_to_cmc=True)
    assert refused.status_code == 400 and "The standard E-0001 reaches only from -20 V to 20 V" in refused.text
    assert not RangeStatement.objects.exists()


def test_the_reach_is_in_the_unit_of_the_points_and_may_be_rounded_to_zero(cast, desk):
    rows = [{"nominal": at, "value": "0", "uncertainty": "0.00001"} for at in ("0.1", "2")]
    desk.calibrator = bench_thermometer(cast, "S", unit="V", points=rows).calibration.instrument
    desk.calibrate(("200", "500", "1000"), unit="mV")
    assert "only from 100 mV to 2000 mV" in desk.state(low=50, high=2000).text
    assert desk.state(low=0, high=2000).status_code == 201


def test_a_table_for_another_quantity_takes_the_range_no_further(cast, desk):
    sheet = [
        {"title": title, "states": "error", "unit": "V", "k": "2", "interpolates": True}
        | {"points": [{"nominal": at, "value": "0", "uncertainty": "0.00001"} for at in ("0", high)]}
        for title, high in (("DC voltage", "20"), ("AC voltage, 1 kHz", "1000"))
    ]
    desk.calibrator = building.instrument(cast, "S", "Calibrator", level="reference")
    building.outside_certificate(cast, desk.calibrator, building.ago(cast, months=1), sheet)
    desk.calibrate()
    assert "reaches only from 0 V to 20 V" in desk.state(high=1000).text


def test_a_form_below_the_cmc_beyond_the_points_is_refused_or_raised(manager, desk):
    scope_of(manager, VOLTS)
    desk.calibrate()
    refused = desk.state(low=0, high=20)
    assert re.search(
        r"At 20 V this form gives U = 0.000\d+ V, which is below the lab's CMC of 0.000946 V", refused.text
    )
    raised = desk.state(low=0, high=20, raise_to_cmc=True).json()
    assert raised["raised_to_cmc"] and raised["constant"] == approx(0.0009462) and desk.remarks() == ""
    for said in desk.issued():
        assert "U = 0.00095 V" in said and "outside the scope" not in said
        assert "The points measured run from 1 V to 10 V; beyond them this statement is extrapolated." in said


@pytest.mark.parametrize(
    ("between", "place"),
    [
        ({"range": "3 V to 4 V", "cmc": "2 mV"}, "3 V"),
        ({"range": "3300 mV", "cmc": "2 mV"}, "3.3 V"),
        ({"range": "(>3 to <4) V", "cmc": "2 mV to 1 mV"}, "3 V"),
        ({"range": "0 V to 20 V", "cmc": "0 V to 3 V: 1 µV\n3 V to 4 V: 2 mV\n4 V to 20 V: 1 µV"}, "3 V"),
    ],
)
def test_the_cmc_between_the_points_binds_too(manager, desk, between, place):
    scope_of(manager, FINE, VOLTS | between)
    desk.calibrate()
    assert f"At {place} this form" in desk.state().text
    assert least_share_of_cmc(desk.section, analyse_section(desk.section, AskedRange()))["line"] < 0.5
    assert "U = 0.0020 V" in desk.state(raise_to_cmc=True).json()["text"]


def test_a_relative_form_cannot_reach_zero_where_the_cmc_does_not(manager, desk):
    scope_of(manager, VOLTS)
    desk.calibrate()
    assert "At 0 V" in desk.state(low=0, relative=True, raise_to_cmc=True).text
    raised = desk.state(low="0.01", relative=True, raise_to_cmc=True).json()
    assert raised["constant"] == approx(100 * 6.67e-6 / 0.01)


@pytest.mark.parametrize(
    ("ranges", "where"),
    [
        (["0 V to 12 V"], " above 12 V."),
        (["500 mV to 12 V"], " below 0.5 V; above 12 V."),
        (["0 V to 3 V", "4 V to 20 V"], " between 3 V and 4 V."),
        (["(>0 to <12) V"], " at 0 V; from 12 V to 15 V."),
        (["1 V; 2 V; 5 V; 10 V"], SINGLE),
        (["0 V to 6 V"], ", as it rests on results that are."),
    ],
)
def test_no_accreditation_is_claimed_beyond_the_scope(manager, desk, ranges, where):
    scope_of(manager, *(FINE | {"range": each} for each in ranges))
    desk.calibrate()
    assert desk.state(low=0, high=15).status_code == 201 and OUTSIDE + where in desk.remarks()
    for said in desk.issued():
        assert f"{OUTSIDE}{where} *" in said and "Results marked * are outside" in said


def test_a_suspended_line_and_one_for_another_item_cover_no_part(manager, desk):
    others = [{"range": "10 V to 12 V"}, {"range": "12 V to 15 V", "item_kinds": "Calibrators"}]
    lines = scope_of(manager, FINE | {"range": "0 V to 10 V"}, *(FINE | each for each in others)).lines
    desk.calibrate()
    desk.state(high=15)
    assert f"{OUTSIDE} above 12 V." in desk.remarks()
    services.suspend_line(manager, lines.get(range="10 V to 12 V").capability, START, "Divider lent out")
    assert f"{OUTSIDE} above 10 V." in desk.remarks()


def test_a_line_that_only_the_range_reaches_is_shown_beside_the_item_too(manager, desk):
    scope_of(manager, FINE | {"range": "0 V to 10 V"}, FINE | {"range": "10 V to 20 V", "item": "Multimeters, type B"})
    desk.calibrate()
    assert desk.remarks() == ""
    desk.state(high=20)
    assert "is for “Multimeters, type B”, and this item is “Digital multimeter”" in desk.remarks()


@pytest.mark.parametrize(("looked_up_at", "status"), [("t_s", 400), ("t_room", 201)])
def test_only_a_standard_that_goes_along_with_the_points_bounds_the_range(cast, desk, looked_up_at, status):
    budget = BATH.replace("(t_s + c_s)", "(t_s + c_s) + 0.001*(t_room - t_s)")
    budget = budget.replace("inputs:", "inputs:\n  t_room: {value: 23 °C}")
    bindings = BINDINGS | {"t_room": {"source": "readings"}, "c_s": BINDINGS["c_s"] | {"at": looked_up_at}}
    about = {"code": "P-1", "title": "Bath", "field": "T", "measurand": "T", "method": "Comparison"}
    procedure = building.approved_procedure(cast, budget, unit="°C", bindings=bindings, **about)
    rows = [{"nominal": at, "readings": {"t_x": [at], "t_s": [f"{at}.1"], "t_room": ["23"]}} for at in ("100", "200")]
    sheet = {"procedure": procedure, "standards": {"S": bench_thermometer(cast).calibration.instrument}, "points": rows}
    desk.use(building.calibrate(cast, building.instrument(cast, "X", "Probe"), cast.today, [sheet]))
    assert desk.state(high=300).status_code == status


def test_blocks_reach_as_far_as_they_stack(cast, desk):
    desk.use(CaliperBench(cast).calibrate())
    assert "reaches only from 0 mm to" in desk.state(high=1000).text
    assert desk.state(low=0, high=160).status_code == 201


def test_a_lab_without_accreditation_says_only_what_is_extrapolated(desk):
    LabSettings.objects.update(accreditation_number="", accredited_from=None)
    desk.calibrate()
    assert desk.state(high=20).status_code == 201 and desk.remarks() == ""
    assert all("is extrapolated" in said and OUTSIDE not in said for said in desk.issued())


def test_a_scope_that_is_dated_back_stops_the_issue_until_the_range_is_stated_again(manager, desk, pages):
    scope_of(manager, FINE)
    desk.calibrate()
    desk.state(high=20)
    scope_of(manager, FINE, VOLTS | {"range": "15 V to 20 V"}, valid_from=START.replace(year=2021))
    assert "below the lab's CMC of 0.000946 V" in desk.remarks() and desk.issue().status_code == 400
    assert "State the range again" in pages(manager).get(f"{desk.calibration.get_absolute_url()}?tab=range").text
    desk.state(high=20, raise_to_cmc=True, reason="The scope changed")
    assert "U = 0.00095 V" in desk.issued()[0]


def test_a_stored_statement_beyond_the_standard_is_not_issued(manager, desk):
    scope_of(manager, FINE)
    desk.calibrate()
    RangeStatement.objects.create(section=desk.section, form="mean_added", high=1000, constant=0.00064, by=manager)
    assert "reaches only from -20 V to 20 V" in desk.remarks() and desk.issue().status_code == 400
    desk.state("", reason="Too wide")
    assert "1000 V" not in desk.issued()[0]


def test_after_an_adjustment_only_the_later_points_were_measured(manager, desk):
    stages = [("found", at) for at in POINTS] + [("left", "2"), ("left", "5")]
    rows = [{"nominal": at, "stage": stage, "readings": {"X_i": [at]}} for stage, at in stages]
    sheet = {"procedure": desk.procedure, "standards": {multimeter.SLOT: desk.calibrator}, "resolution": "0.0001"}
    item = building.instrument(desk.cast, "DMM", "Digital multimeter")
    desk.use(building.calibrate(desk.cast, item, desk.cast.today, [sheet | {"points": rows}]))
    assert "The points measured run from 2 V to 5 V" in desk.state(low=1, high=10).json()["text"]


def test_the_example_analyser_says_where_it_goes_beyond_its_points(cast, desk):
    scope_of(cast.manager, *analyser.SCOPE_LINES)
    desk.use(analyser.add_analyser(cast))
    assert "R-0001 reaches only from 0 % to 50.7 %" in desk.state(low=0, high=100, reason="Wider").text
    for said in desk.issued():
        assert f"run from 0 % to 50.7 %; beyond them this statement is extrapolated. {OUTSIDE}{SINGLE} *" in said
        assert f"run from 0.683 mD to 2006 mD; beyond them this statement is extrapolated. {OUTSIDE}{SINGLE} *" in said


def test_the_tab_and_the_api_show_beforehand_what_would_be_stated(manager, desk, pages):
    scope_of(manager, VOLTS | {"range": "0 V to 18 V"})
    desk.calibrate()
    ahead = desk.client.get(f"/api/v1/sections/{desk.section.pk}/range/?high=20").json()["if_stated"]
    assert ahead["offers"]["largest_error"]["text"] == "0.00086 V" and ahead["beyond_scope"].endswith("above 18 V.")
    client, tab = pages(manager), f"{desk.calibration.get_absolute_url()}?tab=range"
    action = f"/calibrations/sections/{desk.section.pk}/state-range/"
    too_wide = client.get(f"{tab}&low=0&high=1000").text
    assert "reaches only from -20 V to 20 V. Narrow the range." in too_wide and action not in too_wide
    page = client.get(f"{tab}&low=&high=20").text
    assert "Largest error: 0.00086 V (raised to the CMC)" in page and ahead["beyond_scope"] in page
    assert "Raised to the CMC, it is stated as" in page
    stated = client.post(action, {"form": "largest_error", "high": "20", "raise_to_cmc": "on"}, follow=True).text
    assert "U = 0.00086 V" in stated and ahead["beyond_points"] in stated and ahead["beyond_scope"] in stated


@given(
    st.sampled_from(["Q[2 mV, 0.01 %]", "0.5 % to 0.01 %", "max(0.02 %, 1 mV)", "3 mV to 1 mV", "0.01 % + 1 mV"]),
    st.floats(0, 0.01),
    st.floats(0, 0.001),
    st.floats(0.001, 100),
)
def test_a_raised_form_is_nowhere_below_the_cmc(cmc, constant, slope, x):
    function = read_claim("0.001 V to 100 V", cmc).cells[0].cmc.function
    profile = Profile(0.001, 100, (), lambda x: float(function.at(Decimal(repr(x)))))
    added = profile.largest_shortfall(lambda x: constant + slope * x, lambda x: 1)
    assert constant + added + slope * x >= profile.cmc_at(x) * (1 - 1e-7)
    share = profile.closest(lambda x: constant + added + slope * x).share
    assert share == approx(1, abs=1e-4) if added else share >= 1
