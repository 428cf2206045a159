"""A fit that goes into an existing draft."""

from math import hypot

import pytest
from django.urls import reverse
from pytest import approx

from budgets.engine.calculation import calculate
from budgets.fits.services import fit_curve
from budgets.revisions.services import create_budget, submit_revision

POINTS = {"x": ["10", "20", "30", "40", "50", "60"], "y": ["0.98", "1.66", "2.09", "2.40", "2.58", "2.74"]}
CURVES = {
    "line": {},
    "parabola": {"degree": 2, "origin": "20"},
    "model": {"model": "b1*(1 - exp(-b2*x)) + 2e-3*e*x²", "start": {"b1": "3", "b2": "0.04", "e": "0"}},
    "unbalanced": {"model": "a + b*ln(x)", "start": {"a": "1", "b": "1"}},
}


@pytest.fixture
def join(api, engineer):
    def post(draft, **keys):
        sent = POINTS | {"x_unit": "°C", "y_unit": "mV", "revision": draft.pk, "input": "t", "result": "c"} | keys
        answer = api(engineer).post("/api/v1/fits/budget/", sent)
        draft.refresh_from_db()
        return answer

    return post


def a_draft(engineer, t=None, **keys):
    inputs = {"t": t or {"value": "25 °C"}, "v": {"value": "1 V", "uncertainty": [{"standard": "0.1 mV"}]}, "c": {}}
    return create_budget(engineer, {"model": "V = v + c", "results": {"V": {"unit": "mV"}}, "inputs": inputs} | keys)


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize(
    ("t", "x_unit"),
    [
        ({"value": "25 °C"}, "°C"),
        ({"value": "25 °C", "temperature": "point"}, "°C"),
        ({"value": "298.15 K", "temperature": "point"}, "°C"),
        ({"value": "77 °F", "temperature": "point"}, "°C"),
        ({"value": "45 °F", "temperature": "difference"}, "°C"),
        ({"value": "0.025 m"}, "mm"),
    ],
    ids=str,
)
def test_the_drafts_model_uses_the_curve_at_its_own_input(join, engineer, curve, t, x_unit):
    draft, wanted = a_draft(engineer, t), fit_curve(**POINTS, **CURVES[curve], at_x="25").forward
    answer = join(draft, x_unit=x_unit, prefix="cal_", **CURVES[curve])
    assert answer.status_code == 200, answer.data
    found = calculate(draft.document)
    [result] = found["results"].values()
    u = hypot(wanted.u, 0.1)
    expected = (wanted.y, u, wanted.dof * (u / wanted.u) ** 4)
    assert (result["value"] - 1000, result["u"], result["dof"]) == approx(expected, rel=1e-4)
    assert (draft.document["inputs"]["t"], found["warnings"]) == (t, [])


def test_a_second_curve_needs_names_of_its_own(join, engineer):
    join(draft := a_draft(engineer))
    before = draft.document
    assert "has “c” already" in str(join(draft).data["result"])
    assert "has x0, b0, b1 already" in str(join(draft, result="d").data["prefix"])
    assert draft.document == before
    join(draft, result="d", prefix="d_", input="", at_x="30")
    results = calculate(draft.document)["results"]
    assert (list(results), results["d"]["dof"], len(draft.document["joint"])) == (["V", "d"], approx(4), 2)


def test_the_result_that_a_draft_reported_by_default_stays(join, engineer):
    join(draft := a_draft(engineer, model="V = v", results=None))
    assert list(calculate(draft.document)["results"]) == ["V", "c"]


@pytest.mark.parametrize(
    ("changes", "sent", "field"),
    [
        ({}, {"input": "nothing"}, "input"),
        ({}, {"input": "v"}, "input"),
        ({}, {"x_unit": ""}, "x_unit"),
        ({}, {"result": "v"}, "result"),
        ({}, {"result": "b0"}, "result"),
        ({}, {"result": "a b"}, "result"),
        ({}, {"prefix": "1"}, "prefix"),
        ({}, {"revision": "many"}, "revision"),
        ({"t": {"value": "298.15 K"}}, {}, "input"),
        ({"model": "V = v + c + b1"}, {}, "prefix"),
        ({"joint": "text"}, {}, "revision"),
    ],
)
def test_a_refusal_names_its_field_and_leaves_the_draft(join, engineer, changes, sent, field):
    draft = a_draft(engineer, **changes)
    before = draft.document
    assert (list(join(draft, **sent).data), draft.document) == ([field], before)


def test_an_input_outside_the_points_gets_a_warning(join, engineer):
    draft = a_draft(engineer, {"value": "90 °C"})
    assert "extrapolated" in join(draft).data["warnings"][-1] and "extrapolated" in draft.document["description"]


def test_the_page_adds_to_a_draft_and_to_nothing_in_review(pages, join, engineer):
    draft, client = a_draft(engineer), pages(engineer)
    points = "\n".join(["x (°C),y (mV)", *map(",".join, zip(*POINTS.values(), strict=True))])
    sent = {"points": points, "revision": draft.pk, "input": "t", "result": "c"}
    assert "has “v” already" in client.post(reverse("fit-budget"), sent | {"result": "v"}).text
    assert client.post(reverse("fit-budget"), sent).url == draft.get_absolute_url()
    draft.refresh_from_db()
    submit_revision(engineer, draft)
    assert "no longer a draft" in client.post(reverse("fit-budget"), sent).text
    assert list(join(draft, result="d", prefix="d_").data) == ["revision"]
