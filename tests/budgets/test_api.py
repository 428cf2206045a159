import pytest

from budgets.engine.calculation import calculate
from budgets.models import Budget, Calculation
from labsite.core.jobs.running import run_job
from labsite.core.models import LabSettings
from tests.budgets.documents import caliper, template

V1 = "/api/v1/"


def wrong_unit():
    document = caliper()
    document["inputs"]["l_s"]["uncertainty"][0]["expanded"] = "0.03 kg"
    return document


def test_a_real_worker_calculates_a_document_and_repeats_it_to_the_same_numbers(running_lab):
    api = running_lab.api("engineer")
    answer = api.post("calculations/", json={"document": caliper(monte_carlo={"trials": 20_000})})
    assert answer.status_code == 202
    done = api.finished(f"calculations/{answer.json()['id']}/")
    assert (done["status"], done["progress"]) == ("done", 1)
    assert done["result"]["results"]["E_x"]["statement"] == "(0.0 ± 9.7) µm"
    assert done["result"] == calculate(done["document"])
    repeat = api.post(f"calculations/{done['id']}/repeat/").json()
    again = api.finished(f"calculations/{repeat['id']}/")
    assert (again["reproduced"], again["seed"]) == (True, done["seed"])


def test_a_repeat_keeps_the_rounding_of_its_original_and_notices_other_numbers(api, engineer):
    client = api(engineer)
    first = client.post(f"{V1}calculations/", {"document": caliper()}).data["id"]
    run_job(first)
    LabSettings.objects.update(rounding="up")
    second = client.post(f"{V1}calculations/{first}/repeat/").data["id"]
    run_job(second)
    assert client.get(f"{V1}calculations/{second}/").data["reproduced"] is True
    Calculation.objects.filter(pk=first).update(result=calculate(caliper(coverage={"k": 3})))
    assert client.get(f"{V1}calculations/{second}/").data["reproduced"] is False


def test_a_cancelled_calculation_is_not_run(api, engineer):
    client = api(engineer)
    number = client.post(f"{V1}calculations/", {"document": caliper(), "monte_carlo": True}).data["id"]
    assert client.post(f"{V1}calculations/{number}/cancel/").data["status"] == "cancelled"
    run_job(number)
    assert client.get(f"{V1}calculations/{number}/").data["result"] is None


@pytest.mark.parametrize("route", ["calculations/", "budgets/"])
def test_a_bad_document_gets_its_place_and_cause(api, engineer, route):
    answer = api(engineer).post(V1 + route, {"document": wrong_unit()})
    assert (answer.status_code, answer.data["place"]) == (400, "inputs.l_s.uncertainty[0].expanded")
    assert "kg" in answer.data["cause"]
    assert not Budget.objects.exists() and not Calculation.objects.exists()


@pytest.mark.parametrize("route", ["calculations/", "budgets/", "sweeps/", "allowances/", "fits/"])
@pytest.mark.parametrize(
    "body", [{}, [], {"document": None}, {"document": "y = x"}, {"document": []}, {"documnet": {}}]
)
def test_what_is_no_document_is_refused(api, engineer, route, body):
    assert api(engineer).post(V1 + route, body).status_code == 400


def test_a_budget_goes_from_an_unfinished_draft_to_its_second_revision(api, engineer, manager):
    author, reviewer = api(engineer), api(manager)
    draft = author.post(f"{V1}budgets/", {"document": wrong_unit(), "allow_unfinished": True}).data["latest_revision"]
    path = f"{V1}revisions/{draft['id']}/"
    assert author.post(f"{path}submit/").status_code == 400
    assert author.patch(path, {"document": caliper(), "version": draft["version"]}).status_code == 200
    assert author.patch(path, {"document": caliper(), "version": draft["version"]}).status_code == 409
    sent = author.post(f"{path}submit/").data
    assert author.post(f"{path}approve/").status_code == 403
    assert reviewer.post(f"{path}approve/", {"version": sent["version"] - 1}).status_code == 409
    assert reviewer.post(f"{path}approve/", {"version": sent["version"]}).data["status"] == "approved"
    assert author.delete(path).status_code == 400

    second = f"{V1}revisions/{author.post(f'{path}revise/').data['id']}/"
    author.patch(second, {"document": caliper(coverage={"k": 3})})
    assert author.get(f"{second}changes/").json() == [{"where": "Coverage · k", "before": "2", "after": "3"}]
    found = author.get(f"{V1}budgets/?search=CALIPER").data
    assert [each["status"] for each in found["results"][0]["revisions"]] == ["approved", "draft"]


def test_an_auditor_exports_everything_and_starts_nothing(api, engineer, auditor):
    revision = api(engineer).post(f"{V1}budgets/", {"document": caliper()}).data["latest_revision"]["id"]
    calculation = api(engineer).post(f"{V1}revisions/{revision}/calculate/").data["id"]
    client = api(auditor)
    for kind, start in {"pdf": b"%PDF", "xlsx": b"PK", "yaml": b"format: 1"}.items():
        assert client.get(f"{V1}revisions/{revision}/{kind}/").content.startswith(start)
    routes = ["budgets", "calculations", "sweeps", "allowances", "fits"]
    routes += [
        f"revisions/{revision}/{each}" for each in ("submit", "recall", "approve", "return", "revise", "calculate")
    ]
    routes += [f"calculations/{calculation}/{each}" for each in ("cancel", "repeat")]
    assert {client.post(f"{V1}{route}/", {"document": caliper()}).status_code for route in routes} == {403}


def test_a_sweep_agrees_with_the_budget_calculated_at_that_point(api, engineer):
    question = {"document": caliper(), "inputs": ["L"], "start": "0", "stop": "0.15 m", "points": 4}
    swept = api(engineer).post(f"{V1}sweeps/", question).json()
    at_the_end = caliper()
    at_the_end["inputs"]["L"]["value"] = "150 mm"
    assert swept["x"] == [0, 50, 100, 150]
    assert swept["results"]["E_x"]["U"][-1] == pytest.approx(calculate(at_the_end)["results"]["E_x"]["U"])
    assert list(api(engineer).post(f"{V1}sweeps/", question | {"stop": "1 kg"}).data) == ["stop"]


def test_the_allowed_size_gives_the_target(api, engineer):
    question = {"document": caliper(), "input": "dl_M", "index": 0, "target": "8 µm"}
    found = api(engineer).post(f"{V1}allowances/", question).data
    resized = caliper()
    resized["inputs"]["dl_M"]["uncertainty"][0]["half_width"] = f"{found['size']} {found['unit']}"
    assert calculate(resized)["results"]["E_x"]["U"] == pytest.approx(8)
    assert (
        "cannot be reached" in api(engineer).post(f"{V1}allowances/", question | {"target": "1 µm"}).data["target"][0]
    )


def test_questions_that_would_run_long_monte_carlo_many_times_are_refused(api, engineer):
    document = template("multimeter", coverage={"method": "monte_carlo"}, monte_carlo={"trials": 10**8})
    sweep = {"document": document, "inputs": ["V_S"], "start": 1, "stop": 100}
    client = api(engineer)
    assert list(client.post(f"{V1}sweeps/", sweep).data) == ["first_order"]
    assert client.post(f"{V1}sweeps/", sweep | {"first_order": True}).status_code == 200
    target = {"document": document, "input": "dV_iX", "index": 0, "target": "0.04"}
    assert "trials" in client.post(f"{V1}allowances/", target).data["non_field_errors"][0]


def test_a_fit_predicts_in_both_directions(api, engineer):
    question = {"x": [0, 1, 2], "y": [1, 3, 5], "u": [0.3] * 3, "at_x": 1, "observed_y": 3, "observed_u": 0}
    fit = api(engineer).post(f"{V1}fits/", question).json()
    assert fit["coefficients"] == pytest.approx([1, 2])
    assert (fit["forward"]["y"], fit["forward"]["u"]) == pytest.approx((3, 0.3 / 3**0.5))
    assert (fit["inverse"]["x"], fit["inverse"]["u"]) == pytest.approx((1, 0.15 / 3**0.5))
    assert "y[1]" in api(engineer).post(f"{V1}fits/", question | {"y": [1, "three", 5]}).data["y"][0]


def test_a_refusal_lists_every_fault_after_its_first(api, engineer):
    document = wrong_unit() | {"coverage": {"k": "0"}}
    answer = api(engineer).post(f"{V1}budgets/", {"document": document}).data
    assert [each["place"] for each in answer["faults"]] == ["coverage.k", "inputs.l_s.uncertainty[0].expanded"]
    assert (
        answer["document"]
        == [f"{answer['place']}: {answer['cause']}"]
        == ["{place}: {cause}".format(**answer["faults"][0])]
    )


def test_approval_asks_what_a_ratio_means_and_keeps_the_answer(api, pages, engineer, manager):
    ratio = {"value": "200 A/A", "uncertainty": [{"standard": "0.01 %"}]}
    document, place = {"model": "y = n", "inputs": {"n": ratio}}, "inputs.n.uncertainty[0].standard"
    draft = api(engineer).post(f"{V1}budgets/", {"document": document}).data["latest_revision"]
    assert draft["questions"][0]["otherwise"]["path"] == ["inputs", "n", "uncertainty", 0, "relative"]
    address = f"{V1}revisions/{draft['id']}/"
    assert api(engineer).post(f"{address}submit/").status_code == 200
    assert f'name="confirmed" value="{place}"' in pages(manager).get(draft["page"]).text
    assert "Confirm that this is meant" in pages(manager).post(f"{draft['page']}approve/").text
    refused = api(manager).post(f"{address}approve/", {"confirmed": ["model"]})
    assert (refused.status_code, refused.data["questions"]) == (400, draft["questions"])
    approved = api(manager).post(f"{address}approve/", {"confirmed": [place], "comment": "Checked."}).data
    assert approved["status"] == "approved"
    assert (
        approved["review_steps"][-1]["comment"] == f"Checked.\nConfirmed for {place}: 0.0001 A/A, whatever the value."
    )
