import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from budgets.calculations.services import submit_calculation
from budgets.engine.calculation import calculate
from budgets.engine.document.reading import read_document, write_yaml
from budgets.models import Revision
from budgets.revisions.services import create_budget, recall_revision, submit_revision
from budgets.starters.catalogue import STARTERS
from labsite.core.jobs.running import run_job
from labsite.example.budgets import add_example_budgets
from tests.budgets.documents import EVERY_KEY, caliper, template

TABS = ("budget", "range", "target", "changes", "history")
CORNER = {
    "model": "y = abs(x)",
    "inputs": {"x": {"value": 0, "uncertainty": [{"standard": 1}]}},
    "coverage": {"method": "monte_carlo"},
    "monte_carlo": {"trials": 10_000},
}
THERMOMETER = """t (°C)\tb (°C)
21,521\t-0,171\n22,012\t-0,169\n22,512\t-0,166\n23,003\t-0,159\n23,507\t-0,164\n23,999\t-0,165
24,513\t-0,156\n25,002\t-0,157\n25,503\t-0,159\n26,010\t-0,161\n26,511\t-0,160"""


def upload(client, content):
    return client.post(reverse("budget-upload"), {"file": SimpleUploadedFile("budget.yaml", content)}, follow=True)


def preview(client, document):
    return client.post(reverse("budget-preview"), document, "application/json").json()


def test_an_uploaded_budget_shows_its_table(pages, engineer):
    page = upload(pages(engineer), write_yaml(caliper()).encode("utf-16")).text
    assert "U = 9.7 µm" in page and "Beam flexure" in page and "64.8 %" in page


@pytest.mark.parametrize(
    ("text", "cause"), [("model: y = x\ninputs: {x: {valeu: 1}}", "inputs.x.valeu"), ("a: [1", "Line ")]
)
def test_a_refused_file_comes_back_as_text_with_the_cause(pages, engineer, text, cause):
    form = upload(pages(engineer), text.encode()).context["form"]
    assert cause in form.errors["text"][0]
    assert form["text"].value() == text
    assert not Revision.objects.exists()


def test_approving_from_an_outdated_page_is_refused_and_keeps_the_comment(pages, engineer, manager):
    revision = submit_revision(engineer, create_budget(engineer, caliper()))
    sent = {"version": revision.version, "comment": "Looks right."}
    submit_revision(engineer, recall_revision(engineer, revision))
    page = pages(manager).post(reverse("revision-approve", args=[revision.pk]), sent).text
    assert "Someone else changed" in page and "Looks right." in page
    assert Revision.objects.get().status == "in_review"


def test_each_role_lands_on_the_budgets_that_wait_for_it(pages, cast):
    add_example_budgets(cast)
    for_engineer, for_manager = (pages(user).get("/").text for user in (cast.engineer, cast.manager))
    assert "multimeter at 100 V, rev. 1" in for_engineer and "comparator, rev. 2" not in for_engineer
    assert "comparator, rev. 2" in for_manager
    rows = pages(cast.engineer).get("/budgets/?mine=open&sort=-approved_number").context["table"].rows
    assert sorted(row.record.status for row in rows) == ["draft", "returned"]


def test_an_auditor_reads_every_tab_and_is_offered_no_action(pages, cast):
    add_example_budgets(cast)
    client = pages(cast.auditor)
    for revision in Revision.objects.all():
        assert client.get(revision.budget.get_absolute_url()).status_code == 200
        for tab in TABS:
            assert 'method="post" action="/budgets' not in client.get(revision.get_absolute_url(), {"tab": tab}).text
        assert client.get(reverse("revision-edit", args=[revision.pk])).status_code == 403


@pytest.mark.parametrize(
    "document",
    [
        {},
        {"title": ["a"], "model": {"y": 1}, "inputs": [1]},
        {"title": "a\0b", "model": ["y = ", 5], "inputs": {"x": 5, "no name": None}, "coverage": 2},
        {"model": "y = x", "inputs": {"x": {"readings": 3, "uncertainty": {"standard": []}}}, "results": []},
        {"model": "y = x", "inputs": {"x": {"value": 1, "uncertainty": [{"standard": {"a": 1}}]}}, "monte_carlo": 1},
    ],
)
def test_any_unfinished_draft_can_be_opened_and_mended(pages, engineer, document):
    revision, client = create_budget(engineer, document), pages(engineer)
    for tab in TABS:
        assert client.get(revision.get_absolute_url(), {"tab": tab}).status_code == 200
    for name in ("edit", "text", "pdf", "xlsx", "yaml"):
        assert client.get(reverse(f"revision-{name}", args=[revision.pk]), follow=True).status_code == 200
    assert "does not evaluate" in client.post(reverse("revision-monte-carlo", args=[revision.pk]), follow=True).text
    assert preview(client, document)["refusal"]["cause"]
    client.post(reverse("revision-text", args=[revision.pk]), {"text": write_yaml(caliper()), "version": 1})
    assert Revision.objects.get().document == caliper()


def test_users_text_stays_text(pages, engineer):
    document = read_document(EVERY_KEY)
    document["inputs"]["a"]["description"] = document["inputs"]["a"]["uncertainty"][0]["label"] = "<b>bold</b>"
    revision, client = create_budget(engineer, document), pages(engineer)
    shown = [client.get(revision.get_absolute_url(), {"tab": tab}).text for tab in TABS]
    shown += [preview(client, document)["table"], preview(client, document | {"model": "<b>"})["typeset"]]
    assert all("&lt;b&gt;" in text and "<b>" not in text for text in shown)


def test_a_model_that_only_monte_carlo_can_evaluate_says_so_until_it_has_run(pages, engineer):
    revision, client = create_budget(engineer, CORNER), pages(engineer)
    assert "Only Monte Carlo" in preview(client, CORNER)["notice"]
    assert "Only Monte Carlo" in client.get(revision.get_absolute_url()).text
    calculation = submit_calculation(engineer, CORNER, revision=revision)
    run_job(calculation.pk)
    for address in (
        revision.get_absolute_url(),
        calculation.get_absolute_url(),
        f"/calculations/{calculation.pk}/monte-carlo/",
    ):
        assert "First order is not validated" in client.get(address).text
    assert client.get(reverse("revision-pdf", args=[revision.pk])).content.startswith(b"%PDF")
    assert "no root sum of squares" in client.get(reverse("revision-xlsx", args=[revision.pk]), follow=True).text


def test_first_order_figures_are_not_passed_off_as_monte_carlo(pages, engineer):
    revision, client = create_budget(engineer, caliper(coverage={"method": "monte_carlo"})), pages(engineer)
    assert "First order only" in client.get(revision.get_absolute_url()).text
    assert "must be calculated" in client.get(reverse("revision-pdf", args=[revision.pk]), follow=True).text


def test_the_preview_names_the_inputs_of_the_model_and_of_sizes(pages, engineer):
    document = {"model": ["a = x*y", "b = a + pi"], "inputs": {"x": {"uncertainty": [{"half_width": "2e-6*L"}]}}}
    answer = preview(pages(engineer), document)
    assert (answer["defined"], answer["names"]) == (["a", "b"], ["x", "y", "L"])


def test_the_range_and_target_tabs_answer_or_refuse_at_the_field(pages, engineer):
    address, client = create_budget(engineer, caliper()).get_absolute_url(), pages(engineer)
    sweep = {"tab": "range", "vary": "L", "start": "0", "stop": "143 mm", "points": 3}
    assert client.get(address, sweep).context["curves"][0]["rows"][1][::5] == ["71.5", "9.7"]
    assert list(client.get(address, sweep | {"inputs": "P"}).context["form"].errors) == ["inputs"]
    target = {"tab": "target", "result": "E_x", "component": "inputs.dl_M.uncertainty[0]", "target": "8 µm"}
    # √3·√(4² − 10²/12 − 0.015²) = 4.7958
    assert "At most 4.79 µm" in client.get(address, target).text
    assert list(client.get(address, target | {"target": "8 kg"}).context["form"].errors) == ["target"]


def test_the_fit_page_gives_the_published_thermometer_correction(pages, engineer):
    """JCGM 100, H.3."""
    page = pages(engineer).post(reverse("fit"), {"points": THERMOMETER, "degree": 1, "origin": "20", "at_x": "30"})
    assert page.context["coefficients"][0] == ["−0.171204", "0.00288", "1.000", "−0.930"]
    assert "y = (−0.1494 ± 0.0096)" in page.text and "u = 0.00414" in page.text and "Outside the points" in page.text


@pytest.mark.parametrize(
    "points", ["1\t2\n2\tx\n3\t4", "1\t2\n2\t3", "1\t2\t0.1\n2\t3\t\n3\t5\t0.1", "1\n2\n3", "1\t2\t3\t4\n2\t3\t4\t5"]
)
def test_points_that_cannot_be_fitted_are_refused_at_the_field(pages, engineer, points):
    form = pages(engineer).post(reverse("fit"), {"points": points, "degree": 1}).context["form"]
    assert (list(form.errors), form["points"].value()) == (["points"], points)


def test_the_fit_page_asks_what_an_ambiguous_number_means(pages, engineer):
    sent, client = {"points": "1\t1,000\n2\t2,000\n3\t3,100", "degree": 1}, pages(engineer)
    assert "decimal" in client.post(reverse("fit"), sent).context["form"].fields
    assert client.post(reverse("fit"), sent | {"decimal": "comma"}).context["fit"].coefficients[1] == pytest.approx(
        1.05
    )


def test_every_template_evaluates_and_is_listed_with_its_source(pages, auditor):
    page = pages(auditor).get(reverse("budget-templates")).text
    for starter in STARTERS.values():
        assert calculate(starter.document(), monte_carlo=False)["results"]
        assert str(starter.source) in page


@pytest.mark.parametrize(
    ("key", "value"),
    [("substitution", 100.01068), ("transposition", 200.0239996), ("reversal", 10.00115), ("linear-drift", 1.01858)],
)
def test_the_compensation_templates_give_the_value_of_their_method(key, value):
    assert next(iter(calculate(template(key))["results"].values()))["value"] == pytest.approx(value, abs=1e-7)
