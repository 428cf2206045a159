import math
from decimal import Decimal

import numpy as np
import pytest
from django.core.exceptions import ValidationError

from budgets.engine.cmc import matching
from budgets.engine.cmc.claims import read_claim
from certificates.scope.deriving import adopt, derive
from certificates.scope.devices import Assumptions
from certificates.scope.reviewing import review_scope
from instruments.models import Procedure
from labsite.example import building
from labsite.example.caliper import SLOT
from tests.builders import CaliperBench, add_temperature_methods
from tests.scope.benches import voltmeter_procedure
from tests.scope.scopes import scope_of


@pytest.fixture
def bench(cast):
    return CaliperBench(cast)


def of_caliper(bench, text="0 mm to 150 mm", **device):
    return derive(bench.procedure, text, Assumptions(standards={SLOT: bench.blocks.pk}, **device))


def forms(derivation):
    return {proposal.form: proposal.cmc for proposal in derivation.proposals}


def claimed(derivation, text, x, unit, result_unit, parameters=""):
    given = matching.given_parameters(parameters)
    return float(
        matching.applying(matching.hits([read_claim(derivation.range, text)], x, unit, result_unit, given)).cmc
    )


def test_the_caliper_gives_its_published_figures(bench):
    derivation = of_caliper(bench)
    budget = {point.x: point for point in derivation.listed}
    assert [round(budget[x].U, 2) for x in (0, 30, 71.5, 150)] == [5.77, 6.64, 9.73, 17.41]
    assert budget[71.5].reported == "9.7 µm"
    assert derivation.best.cmc == "Q[5.8 µm, 0.11e-3·L]"
    assert (forms(derivation)["value"], forms(derivation)["span"]) == ("18 µm", "5.8 µm to 18 µm")
    assert forms(derivation)["sum"] == "5.8 µm + 78e-6·L"
    assert forms(derivation)["relative"] == ""


def test_no_caliper_proposal_is_below_the_budget_where_no_block_exists(bench):
    derivation = of_caliper(bench, "10 mm to 150 mm")
    flexure = 10 * 40**2 / (2e5 * 843.75) * 1000
    assert sum(map(bool, forms(derivation).values())) == 6
    for text in filter(None, forms(derivation).values()):
        for length in np.linspace(10, 150, 281):
            assert claimed(derivation, text, length, "mm", "µm") >= 2 * math.hypot(5, flexure * length) / math.sqrt(3)


def test_the_best_device_replaces_the_budgets_own(bench):
    at_zero = [
        of_caliper(bench, **device).listed[0].U for device in ({"resolution": "0.05 mm"}, {"repeatability": "3 µm"})
    ]
    assert at_zero == pytest.approx([50 / math.sqrt(3), 2 * math.sqrt(100 / 12 + 9 / 3)])


SHAPES = {
    "0.001*sqrt(one^2 + V^2)": lambda x: math.hypot(1, x),
    "0.001*sqrt(one*(V + 0.1*one))": lambda x: math.sqrt(x + 0.1),
    "0.001*one*(2 + sin(2.3*V/one))": lambda x: 2 + math.sin(2.3 * x),
    # The top of 1.3002 lies between two samples, and none of them exceeds 1.3.
    "0.001*one*(1.3002 - 0.01*(V/one - 4.844)^2)": lambda x: 1.3002 - 0.01 * (x - 4.844) ** 2,
    "0.001*one*(1 + 3*exp(-((V/one - 7.03)/0.15)^2))": lambda x: 1 + 3 * math.exp(-(((x - 7.03) / 0.15) ** 2)),
}


@pytest.mark.parametrize("formula", SHAPES)
def test_no_proposal_dips_below_the_budget_between_the_samples(cast, formula):
    derivation = derive(voltmeter_procedure(cast, formula), "0.5 V to 10 V", Assumptions())
    assert {"value", "relative", "subranges"} <= {form for form, text in forms(derivation).items() if text}
    for text in filter(None, forms(derivation).values()):
        ratios = [claimed(derivation, text, x, "V", "mV") / SHAPES[formula](x) for x in np.linspace(0.5, 10, 1901)]
        assert 1 - 1e-7 <= min(ratios) < 1.1, text


def test_a_linear_budget_gets_its_own_sum_over_decades_and_both_signs(cast):
    procedure = voltmeter_procedure(cast, "5e-6*abs(V) + 0.4e-6*one", result_unit="µV")
    for text, cmc in (("1 mV to 1000 V", "0.40 µV + 5.0e-6·U"), ("-10 V to 10 V", "0.40 µV + 5.0e-6·|U|")):
        assert derive(procedure, text, Assumptions(resolution="1e-12 V")).best.cmc == cmc


def test_a_matrix_takes_the_worst_of_each_band(cast, manager):
    procedure = voltmeter_procedure(cast, "0.001*(one + V)*(1 + f/kHz)")
    derivation = derive(procedure, "1 V to 10 V", Assumptions(parameter="f"), "40 Hz to 1 kHz; >1 kHz to 10 kHz")
    matrix = forms(derivation)["matrix"]
    assert [claimed(derivation, matrix, 10, "V", "mV", f) for f in ("1 kHz", "10 kHz")] == [22, 130]
    for x in np.linspace(1, 10, 37):
        assert 1 <= claimed(derivation, matrix, x, "V", "mV", "1 kHz") / (2 * (1 + x)) * (1 + 1e-9) < 2.1
    assert derivation.best.form == "matrix"
    for form in ("matrix", "sum"):
        line = adopt(manager, derivation, form, item=form)
    assert [review.findings for review in review_scope(line.scope)] == [[], []]
    assert Decimal("0.04") == line.claim.cells[0].conditions[0].low


def test_a_proposal_goes_into_the_draft_in_place_of_its_line(bench, manager):
    old = scope_of(
        manager, {"measurand": "Length", "method": "P-01", "range": "0 to 100 mm", "cmc": "1 µm"}
    ).lines.get()
    line = adopt(manager, of_caliper(bench, "0,0 mm bis 150 mm"), "quadrature", "Calipers", old.capability)
    assert (line.capability_id, line.scope.is_draft, line.range) == (old.capability_id, True, "0 mm to 150 mm")
    assert line.best_device == {"standards": {SLOT: bench.blocks.pk}}
    assert review_scope(line.scope)[0].verdict == "supported"


def test_the_standard_last_used_is_taken_and_none_is_guessed(bench):
    with pytest.raises(ValidationError, match="No standard is known"):
        derive(bench.procedure, "", Assumptions())
    bench.calibrate()
    assert derive(bench.procedure, "", Assumptions()).standards[SLOT].instrument == bench.blocks


@pytest.mark.parametrize(
    ("text", "device", "place"),
    [
        ("0 mm to 1 m", {}, "range"),
        ("0 V to 1 V", {}, "range"),
        ("long", {}, "range"),
        ("0 mm to 9 mm", {"resolution": "1 V"}, "resolution"),
        ("0 mm to 9 mm", {"repeatability": "-1 µm"}, "repeatability"),
        ("0 mm to 9 mm", {"values": {"L": "1 mm"}}, "values.L"),
    ],
)
def test_what_cannot_be_derived_is_refused_at_its_field(bench, text, device, place):
    with pytest.raises(ValidationError) as refusal:
        of_caliper(bench, text, **device)
    assert list(refusal.value.message_dict) == [place]


def test_a_cmc_from_an_overdue_standard_cannot_be_adopted(bench, cast, manager):
    assumed = Assumptions(standards={SLOT: bench.blocks.pk})
    derivation = derive(bench.procedure, "", assumed, day=building.ago(cast, years=-3))
    with pytest.raises(ValidationError, match="overdue"):
        adopt(manager, derivation, "value")


def test_a_thermometers_cmc_covers_each_row_of_its_standard_and_what_lies_between(cast):
    add_temperature_methods(cast)
    standard = building.instrument(cast, "T-1", "Reference thermometer", level="reference")
    rows = {"-40": "8", "0": "4", "37": "40", "200": "10"}
    points = [{"nominal": nominal, "value": "0", "uncertainty": U} for nominal, U in rows.items()]
    table = {"states": "correction", "unit": "°C", "result_unit": "mK", "k": "2", "interpolates": True}
    building.outside_certificate(cast, standard, cast.today, [table | {"points": points}])
    procedure, assumed = Procedure.objects.get(code="P-42"), Assumptions(standards={"Standard": standard.pk})
    own = 2 * math.sqrt(1 + ((3e-4 / 0.035 * 1000) ** 2 + 2**2 + 5**2) / 3)
    assert pytest.approx(math.hypot(own, 4)) == derive(procedure, "0 °C", assumed).listed[0].U
    derivation = derive(procedure, "-40 °F to 392 °F", assumed)
    assert (forms(derivation)["value"], forms(derivation)["relative"]) == ("42 mK", "")
    for text in filter(None, forms(derivation).values()):
        for t in np.linspace(-40, 200, 241):
            budget = math.hypot(own, np.interp(t, list(map(float, rows)), list(map(float, rows.values()))))
            assert claimed(derivation, text, t, "°C", "mK") >= budget
    with pytest.raises(ValidationError, match="outside the standard's calibrated range"):
        derive(procedure, "0 °C to 201 °C", assumed)


WEIGHING = """
format: 1
title: Weights
model: m_x = m_s + dm
results:
  m_x: {unit: g}
inputs:
  m_s: {value: 100 g, uncertainty: [{expanded: 0.05 mg, k: 2}]}
  dm: {readings: [0.10, 0.13, 0.16], unit: mg}
coverage: {k: 2}
"""


def test_weights_get_a_cmc_at_each_piece_and_none_between(cast):
    bindings = {
        "m_s": {"source": "standard", "slot": "Weights", "certificate": [0]},
        "dm": {"source": "readings", "count": 3, "cycle": "ABBA"},
    }
    about = {"code": "P-20", "title": "Weights", "field": "Mass", "measurand": "Mass", "method": "ABBA", "unit": "g"}
    procedure = building.approved_procedure(
        cast, WEIGHING, **about, states="value", interpolates=False, points=["10", "100"], bindings=bindings
    )
    weights = building.instrument(cast, "M-1", "Weights", level="reference")
    points = [
        {"nominal": n, "value": "0", "uncertainty": U} for n, U in (("10", "0.02"), ("50", "0.09"), ("100", "0.05"))
    ]
    table = {"states": "correction", "unit": "g", "result_unit": "mg", "k": "2", "points": points}
    building.outside_certificate(cast, weights, cast.today, [table])
    assumed = Assumptions(standards={"Weights": weights.pk})
    assert forms(derive(procedure, "", assumed))["subranges"] == "10 g: 0.040 mg\n100 g: 0.061 mg"
    assert forms(derive(procedure, "10 g to 100 g", assumed))["value"] == "0.097 mg"
    for beyond in ("20 g", "1 g to 100 g"):
        with pytest.raises(ValidationError, match="no value at"):
            derive(procedure, beyond, assumed)
