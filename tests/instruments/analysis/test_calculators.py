"""The worked examples, through the routes that people use."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pytest import approx

from budgets.revisions.services import create_budget
from instruments.analysis.tools import TOOLS
from labsite.evidence.validation.example import EXAMPLES as DATA
from labsite.metrology.rounding import limit_statement

NO_NUMBER = re.compile(r"\bnan\b", re.IGNORECASE)
EXAMPLES = {(tool.key, number): one.data for tool in TOOLS for number, one in enumerate(tool.examples, 1)}


@pytest.fixture
def calculate(api, auditor):
    client = api(auditor)

    def post(key, example=None, status=200, **fields):
        response = client.post(f"/api/v1/analysis/{key}/", EXAMPLES.get((key, example), {}) | fields)
        assert response.status_code == status, response.content
        return response.json()

    return post


@pytest.mark.parametrize(("key", "number"), EXAMPLES)
def test_every_example_shows_its_result(pages, auditor, key, number):
    page = pages(auditor).get(f"/analysis/{key}/?example={number}")
    assert page.context["panels"], page.context["form"].errors


@pytest.mark.parametrize("tool", TOOLS)
def test_an_odd_value_in_any_field_gives_a_result_or_a_message(tool, cast):
    for name in tool.base_fields.keys() - {"file"}:
        for odd in ("", "0", "-1", "1e100", "-1e100", "1e-100", "junk"):
            form = tool(EXAMPLES[tool.key, 1] | {name: odd})
            assert form.errors or not NO_NUMBER.search(repr([form.json, form.panels()])), (name, odd)


@pytest.mark.parametrize(
    ("value", "limit", "text"),
    [
        (84, 0.797, "(84.0 ± 0.8)"),
        (6321.7, 239.06, "(6320 ± 240)"),
        (1.25, 0.45, "(1.2 ± 0.4)"),
        (1.349, 0.296, "(1.3 ± 0.3)"),
        (5.55, 0.96, "(5.6 ± 1.0)"),
        (5.55, 0.947, "(5.6 ± 0.9)"),
    ],
)
def test_a_limit_keeps_two_digits_only_after_1_or_2(value, limit, text):
    assert limit_statement(value, limit) == text


def test_a_single_reading_is_corrected_and_its_limits_add(calculate):
    assert calculate("single", 1)["statement"] == "(0.904 ± 0.014) V"
    assert calculate("single", 1, method_error="0.005")["delta"] == approx(0.01925)
    assert calculate("single", 2)["delta"] == approx(0.8)
    loaded = calculate("single", 1, reading="12.2", high="15", source_resistance=50, meter_resistance=5000)
    assert loaded["value"] == approx(12.32, abs=0.005)


def test_an_indirect_limit_comes_from_a_formula_a_document_or_a_budget(calculate, engineer):
    heater = calculate("indirect", 1)["results"]["W"]
    assert (heater["delta"], heater["statement"]) == (approx(0.797, abs=5e-4), "(84.0 ± 0.8) W")
    tube = calculate("indirect", document=(DATA / "budgets/heat-transfer.yaml").read_text())["results"]["h"]
    assert (tube["delta"], tube["statement"]) == (approx(202.28, abs=0.01), "(6320 ± 200) W/(m²·K)")
    document = {"model": "y = 2*x", "inputs": {"x": {"value": 1, "uncertainty": [{"half_width": "0.1"}]}}}
    revision = create_budget(engineer, document)
    assert calculate("indirect", revision=revision.pk) == calculate("indirect", document=document)
    assert calculate("indirect", revision=revision.pk)["results"]["y"]["delta"] == approx(0.2)


@pytest.mark.parametrize(("example", "value"), [(2, 100.008), (3, 50.03994), (4, 10.01), (5, 5.009)])
def test_the_methods_of_compensation_are_offered_as_examples(calculate, example, value):
    (result,) = calculate("indirect", example)["results"].values()
    assert result["value"] == approx(value, abs=1e-5)


def test_a_channels_errors_add_in_quadrature_unless_strongly_correlated(calculate):
    assert calculate("channel", 1)["relative_sigma"] == approx(0.3227, abs=5e-5)
    sensor, converter = EXAMPLES["channel", 2]["links"]
    for rho, sigma in (("0.7", 0.4330), ("0.69", 0.3227)):
        found = calculate("channel", 2, links=[sensor, converter | {"rho": rho}])
        assert found["relative_sigma"] == approx(sigma, abs=5e-5)
    assert calculate("channel", 2)["delta"] == 0.75


def test_the_class_is_the_coarsest_that_suffices(calculate):
    found = calculate("class", 1)
    assert (found["accuracy_class"], found["statement"], found["standard_class"]) == (0.6, "(230.0 ± 1.8) V", 0.15)
    assert calculate("class", 1, required="3 V")["accuracy_class"] == 1


def test_a_standard_must_be_four_times_better_and_reach(calculate):
    points = calculate("permissible", 1, standard_error="class 1", standard_high="6")["points"]
    assert [(one["upper"], one["standard_suits"]) for one in points] == [(0.25, True), (0.25, True), (0.25, False)]
    assert not calculate("permissible", 1, standard_error="class 1", standard_high="10")["points"][0]["standard_suits"]


def test_a_transducers_error_is_referred_either_way(calculate):
    assert calculate("transducer", 1)["output"]["error"] == approx(0.008)
    assert calculate("transducer", 1, given="output", amount="12.008")["input"]["error"] == approx(0.05)
    flow = calculate("transducer", 1, square_root=True, at="25", given="output_error", amount="0.16")
    assert (flow["output"]["value"], flow["input"]["error"]) == approx((12, 1.01))


def test_an_error_splits_into_the_parts_it_was_made_of(calculate):
    bows = {0: 0.02, 10: -0.04, 20: 0.02}
    rows = [[x, *(round(1.01 * x + 0.1 + bow + side, 6) for side in (-0.03, 0.03))] for x, bow in bows.items()]
    found = calculate("parts", points=rows)
    assert [found[key] for key in ("additive", "multiplicative", "linearity", "hysteresis")] == approx(
        [0.1, 0.01, 0.04, 0.06]
    )


def test_risks_are_served_unrounded(calculate):
    assert calculate("conformity", 2)["risk"] == approx(0.158655, abs=1e-6)
    assert calculate("global-risk", 1)["false_accept"] == approx(0.01337341)
    assert calculate("global-risk", 3)["accept_upper"] == approx(1.671829)


def test_the_api_takes_lists_objects_and_files(calculate, api, auditor):
    assert calculate("series", readings=[1.0, 2, "3,0"], bounds=[0.1])["mean"] == 2
    assert calculate("range", points=[{"indication": 1.1, "reference": 1, "u": 0.1}])["mean_error"] == 0.1
    with (DATA / "readings.csv").open("rb") as file:
        assert api(auditor).post("/api/v1/analysis/series/", {"file": file}, format="multipart").json()["n"] == 15


def test_the_api_refuses_a_misspelt_key_a_blank_and_a_doubtful_flag(calculate):
    assert "relativ" in calculate("range", 1, 400, relativ=True)
    assert "relative" in calculate("range", 2, 400, relative="no")
    assert "Row 2" in calculate("series", None, 400, readings=[1, None, 3])["readings"][0]


def test_a_bad_cell_of_a_grid_is_marked_and_nothing_typed_is_lost(pages, engineer):
    typed = {"value": "100", "links.0.name": "", "links.1.name": "Sensor", "links.1.limit": "0.5 %"}
    page = pages(engineer).post("/analysis/channel/", typed).text
    assert 'is-invalid" name="links.1.limit" value="0.5 %"' in page
    assert "Row 2, Permissible error: 0.5 % of what?" in page


def test_an_uploaded_table_lands_in_the_text_box_to_be_mended(pages, engineer):
    file = SimpleUploadedFile("points.csv", b"indication;reference;u\n1,5;1,4;oops\n")
    page = pages(engineer).post("/analysis/range/", {"file": file}).text
    assert "1,5\t1,4\toops</textarea>" in page and "Row 2, u" in page


def test_a_table_that_reads_two_ways_asks_which(pages, engineer):
    typed = {"readings": "1,234\n1,236\n1,235"}
    client = pages(engineer)
    assert 'type="radio" name="decimal"' in client.post("/analysis/series/", typed).text
    assert client.post("/analysis/series/", typed | {"decimal": "comma"}).context["form"].result.mean == 1.235


def test_a_number_that_reads_in_two_ways_is_asked_about_unless_the_form_settles_it(calculate):
    fields = {"permissible_error": "1,250 V", "unit": "V", "values": "5"}
    assert "1.250 or 1250" in calculate("permissible", status=400, **fields)["permissible_error"][0]
    assert calculate("permissible", **fields | {"values": "5,5"})
    inputs = [{"name": "x", "value": "1,250 V", "limit": "1 V"}]
    assert "1.250 or 1250" in calculate("indirect", status=400, model="y = x", inputs=inputs)["inputs"][0]
