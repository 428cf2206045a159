import pytest
from playwright.sync_api import expect

from budgets.engine.calculation import calculate
from tests.budgets.documents import CASES, caliper, template, valid_documents


class Editor:
    def __init__(self, page):
        self.page, self.statement = page, page.locator("#statement")

    def open(self, address):
        self.page.goto(address)
        return self.settled()

    def settled(self):
        self.page.wait_for_selector("#editor:not([data-state=stale])")
        return self

    def field(self, name, label):
        return self.page.locator(f'[data-input="{name}"]').get_by_label(label, exact=True).locator("visible=true").last

    def state(self, name, value, kind=None, size=None):
        self.field(name, "Value").fill(value)
        if kind:
            self.field(name, "Known from").select_option(label=kind)
        if size:
            self.field(name, "Size").fill(size)

    def paste(self, field, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        field.press("Control+v")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def save(self):
        with self.page.expect_response(lambda response: "/api/v1/" in response.url) as saved:
            self.page.keyboard.press("Control+s")
        answer = saved.value.json()
        return answer.get("latest_revision", answer).get("document")


@pytest.fixture
def editor(sign_in):
    page = sign_in("engineer", permissions=["clipboard-read", "clipboard-write"])
    page.on("dialog", lambda dialog: dialog.accept())
    return Editor(page)


@pytest.fixture
def draft(running_lab):
    """The address of the editor for a new draft of this document."""
    api = running_lab.api("engineer")
    return lambda document: (
        api.post("budgets/", json={"document": document}).json()["latest_revision"]["page"] + "edit/"
    )


def test_an_uploaded_budget_is_calculated_returned_mended_and_approved(editor, sign_in):
    page, manager = editor.page, sign_in("manager")
    page.goto("/budgets/upload/")
    page.get_by_label("Budget file").set_input_files(CASES / "caliper-cmc.yaml")
    editor.button("Upload").click()
    editor.button("Calculate").click()
    expect(page.get_by_role("link", name="No. ")).to_be_visible()
    expect(page.get_by_text("U = 9.7 µm")).to_be_visible()
    editor.button("Send for review").click()
    expect(page.get_by_text("Sent for review.")).to_be_visible()

    manager.goto(page.url)
    manager.get_by_label("Comment").fill("Name the gauge block.")
    manager.get_by_role("button", name="Return").click()
    expect(manager.get_by_text("Returned to its author.")).to_be_visible()
    editor.open(page.url + "edit/")
    expect(page.get_by_text("Name the gauge block.")).to_be_visible()
    editor.field("l_s", "Description").fill("Grade 0")
    editor.button("Save and close").click()
    editor.button("Send for review").click()
    expect(page.get_by_text("Sent for review.")).to_be_visible()

    manager.reload()
    manager.get_by_role("button", name="Approve").click()
    expect(manager.locator(".page-title")).to_contain_text("Approved")


def test_a_budget_is_built_from_nothing_with_every_kind_of_component(editor):
    page = editor.open("/budgets/add/").page
    page.get_by_label("Title", exact=True).fill("Typed in")
    page.get_by_label("Model", exact=True).press_sequentially("E = V_x - V_s + d_res + d_t + d_u", delay=40)
    editor.settled()
    expect(page.locator("#inputs tbody")).to_have_count(5)
    expect(page.locator("#typeset msub")).to_have_count(5)

    editor.field("V_x", "Value").fill("10 V")
    editor.paste(editor.field("V_x", "Value"), "10,001\r\n10,003\r\n10,002\r\n")
    page.get_by_role("dialog").get_by_role("button", name="10.001").click()
    editor.state("V_s", "10 V", "Certificate", "0.4 mV")
    editor.field("V_s", "Size").press("Control+Enter")
    editor.field("V_s", "Known from").select_option(label="Data sheet")
    editor.field("V_s", "Per cent of reading").fill("0.002")
    editor.field("V_s", "Fixed part").fill("0.1 mV")
    editor.state("d_res", "0 V", "Resolution", "1 mV")
    editor.state("d_t", "0 V", "Limits ±", "0.5 mV")
    editor.field("d_t", "Distribution").select_option("trapezoidal")
    page.get_by_placeholder("β").fill("0.5")
    editor.state("d_u", "0 V", "Standard unc.", "0.2 mV")
    editor.field("d_u", "More").click()
    editor.field("d_u", "Degrees of freedom").fill("9")
    editor.button("Add a coefficient").click()
    page.get_by_label("Add an input").select_option("d_res")
    page.get_by_label("Add an input").select_option("d_t")
    page.get_by_label("Correlation coefficient").fill("0.5")
    page.get_by_label("Unit of the result").fill("mV")
    page.get_by_label("Coverage", exact=True).select_option("k")

    expected = {
        "format": "1",
        "title": "Typed in",
        "model": "E = V_x - V_s + d_res + d_t + d_u",
        "inputs": {
            "V_x": {"readings": ["10,001", "10,003", "10,002"], "unit": "V"},
            "V_s": {
                "value": "10 V",
                "uncertainty": [{"expanded": "0.4 mV", "k": "2"}, {"half_width": "[0.002 %]*abs(V_s) + [0.1 mV]"}],
            },
            "d_res": {"value": "0 V", "uncertainty": [{"resolution": "1 mV"}]},
            "d_t": {
                "value": "0 V",
                "uncertainty": [{"half_width": "0.5 mV", "distribution": "trapezoidal", "beta": "0.5"}],
            },
            "d_u": {"value": "0 V", "uncertainty": [{"standard": "0.2 mV", "dof": "9"}]},
        },
        "correlations": [{"between": ["d_res", "d_t"], "r": "0.5"}],
        "results": {"E": {"unit": "mV"}},
        "coverage": {"k": "2"},
    }
    expect(editor.statement).to_contain_text(calculate(expected)["results"]["E"]["statement"])
    assert editor.save() == expected
    page.reload()
    editor.settled().field("V_s", "More").click()
    expect(editor.field("V_s", "Per cent of reading")).to_have_value("0.002")


def test_simultaneous_readings_temperature_marks_and_several_results_are_set_without_yaml(editor, draft):
    document = template("impedance", results={"R": {"unit": "Ω"}})
    del document["simultaneous"]
    page = editor.open(draft(document)).page
    editor.button("Add readings taken together").click()
    for name in ("V", "I", "phi"):
        page.get_by_label("Add an input").select_option(name)
    page.get_by_role("checkbox", name="Z", exact=True).check()
    editor.settled().page.get_by_label("Result on show").select_option("Z")
    expect(editor.statement).to_contain_text("u = 0.236")

    editor.open("/budgets/add/").page.get_by_label("Model", exact=True).fill("y = t")
    editor.state("t", "20 °C", "Standard unc.", "1 K")
    page.get_by_label("Unit of the result").fill("°F")
    expect(page.locator("#editor .field-error")).to_be_visible()
    for mark in page.get_by_label("A temperature point or a difference").all():
        mark.select_option("point")
    expect(editor.statement).to_contain_text("(68.0 ± 3.6) °F")


def test_opening_and_saving_any_valid_document_loses_nothing_and_changes_no_number(editor, draft):
    for name, document in valid_documents().items():
        editor.open(draft(document))
        expect(editor.page.locator("#editor"), name).to_have_attribute("data-state", "current")
        editor.page.get_by_label("Title", exact=True).fill("Retitled")
        assert repr(editor.save()) == repr(document | {"title": "Retitled"}), name

        # As if each field had been retyped as it stands.
        editor.page.locator("#editor :is(input, select, textarea):visible").evaluate_all(
            "fields => fields.filter(f => f.value).forEach(f => f.dispatchEvent(new Event('input', {bubbles: true})))"
        )
        assert calculate(editor.save(), monte_carlo=False) == calculate(document, monte_carlo=False), name


def test_a_fault_stands_beside_its_field_with_no_result_and_can_be_saved(editor, draft):
    page = editor.open(draft(caliper())).page
    editor.field("dl_ix", "Size").fill("0.01 kg")
    expect(editor.field("dl_ix", "Size")).to_have_attribute("aria-invalid", "true")
    expect(page.locator('[data-input="dl_ix"] .field-error')).to_contain_text("kg")
    assert "9.7" not in page.locator("#editor").inner_text() and "64.8" not in page.locator("#editor").inner_text()
    assert editor.save()["inputs"]["dl_ix"]["uncertainty"][0]["resolution"] == "0.01 kg"
    editor.field("dl_ix", "Size").fill("0.02 mm")
    expect(editor.statement).to_contain_text("± 14) µm")
    expect(page.locator(".field-error")).to_have_count(0)


def test_figures_are_marked_stale_until_the_answer_to_the_latest_change_arrives(editor, draft):
    page, held = editor.open(draft(caliper())).page, []
    page.route("**/preview/", lambda route: held.append(route))
    with page.expect_request("**/preview/"):
        editor.field("dl_ix", "Size").fill("0.02 mm")
    expect(page.get_by_text("Updating…")).to_be_visible()
    with page.expect_request("**/preview/"):
        editor.field("dl_ix", "Size").fill("0.05 mm")
    expect(page.locator("#editor")).to_have_attribute("data-state", "stale")
    page.unroute("**/preview/")
    expect(editor.statement).to_contain_text("± 30) µm")


def test_a_renamed_input_keeps_what_was_typed_and_a_removal_can_be_undone(editor, draft):
    page = editor.open(draft(caliper())).page
    page.get_by_label("Model", exact=True).fill("Err = l_ix - l_ref + L*alpha*dt + dl_ix + dl_M")
    editor.settled().field("l_s", "Use this row for").select_option("l_ref")
    expect(editor.statement).to_contain_text("Err = (0.0 ± 9.7) µm")
    editor.field("dl_ix", "Remove this component").click()
    expect(editor.statement).to_contain_text("± 7.8")
    editor.button("Undo").click()
    expect(editor.statement).to_contain_text("± 9.7")
    editor.field("L", "Value").press("Enter")
    expect(editor.field("alpha", "Value")).to_be_focused()


def test_readings_are_split_as_people_separate_them_but_never_within_a_number(editor, draft):
    field = editor.open(draft({"model": "y = x", "inputs": {"x": {"readings": [1, 2]}}})).field("x", "Readings")
    for typed, readings in {
        "1.5\t1.6\n1.7": ["1.5", "1.6", "1.7"],
        "1,501 1,602 1,7": ["1,501", "1,602", "1,7"],
        "1.5,1.6, 1.7": ["1.5", "1.6", "1.7"],
        "1 000,5; 1\u00a0000,6; 1.000 12; 2 × 10^3": ["1 000,5", "1\u00a0000,6", "1.000 12", "2 × 10^3"],
        "1 234,5 1 234,6": ["1 234,5 1 234,6"],
    }.items():
        field.fill(typed)
        assert editor.save()["inputs"]["x"]["readings"] == readings
    expect(field).to_have_attribute("aria-invalid", "true")


def test_monte_carlo_can_be_cancelled_shows_its_histogram_and_goes_stale(editor):
    page = editor.open("/budgets/add/?template=multimeter").page
    page.get_by_label("Trials").fill("100000000")
    editor.button("Run Monte Carlo").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    editor.button("Cancel").click()
    expect(page.get_by_text("Cancelled")).to_be_visible()
    page.get_by_label("Trials").fill("100000")
    editor.button("Run Monte Carlo").click()
    expect(page.get_by_role("img", name="Histogram")).to_be_visible()
    expect(page.get_by_text("First order is not validated")).to_be_visible()
    expect(page.get_by_text("changed since this run")).to_be_hidden()
    editor.field("dV_iX", "Size").fill("0.01 V")
    expect(page.get_by_text("changed since this run")).to_be_visible()


def test_a_late_answer_about_a_replaced_run_is_ignored(editor):
    page, held = editor.open("/budgets/add/?template=multimeter").page, []
    page.route("**/jobs/*/progress/*", lambda route: held.append(route), times=1)
    page.get_by_label("Trials").fill("100000000")
    with page.expect_request("**/jobs/*/progress/*") as late:
        editor.button("Run Monte Carlo").click()
    page.get_by_label("Trials").fill("10000")
    editor.button("Run Monte Carlo").click()
    expect(page.get_by_role("img", name="Histogram")).to_be_visible()

    held[0].continue_()
    assert "Cancelled" in late.value.response().text()
    expect(page.get_by_role("img", name="Histogram")).to_be_visible()
    assert page.problems == []


def test_work_that_meets_a_conflict_is_kept_as_a_new_budget(editor, draft, running_lab):
    address = draft(caliper())
    page = editor.open(address).page
    running_lab.api("engineer").patch(f"revisions/{address.split('/')[3]}/", json={"document": caliper(title="Theirs")})
    page.get_by_label("Title", exact=True).fill("Mine")
    editor.button("Save").click()
    expect(page.get_by_text("Someone else changed this revision")).to_be_visible()
    editor.button("Save as a new budget").click()
    expect(page.get_by_role("heading", name="Mine, rev. 1")).to_be_visible()


def test_all_faults_are_shown_at_once_and_a_question_is_answered_by_a_button(editor, draft):
    inputs = {"n": {"value": "200 A/A", "uncertainty": [{"standard": "0.01 %"}]}, "n_0": {"value": "199 A/A"}}
    document = {"model": "e = 100*(n - n_0)/n_0", "results": {"e": {"unit": "%"}}, "inputs": inputs}
    page = editor.open(draft(document)).page
    editor.state("n", "200 A/A", size="1 kg")
    editor.state("n_0", "many")
    page.get_by_label("Coverage probability or factor").fill("95")
    expect(page.locator("#editor .field-error")).to_have_count(3)
    for field in (editor.field("n", "Size"), editor.field("n_0", "Value")):
        editor.button("Faults: 3").click()
        expect(field).to_be_focused()

    editor.state("n", "200 A/A", size="0.01 %")
    editor.state("n_0", "199 A/A")
    page.get_by_label("Coverage probability or factor").fill("")
    expect(editor.button("Questions: 2")).to_be_visible()
    editor.settled().button("0.01 % of the value of n").click()
    editor.settled().button("The 100 only converts %").click()
    expect(editor.statement).to_contain_text("(0.503 ± 0.020) %")
    expect(page.locator(".question")).to_have_count(0)
    saved = editor.save()
    assert (saved["model"], saved["inputs"]["n"]["uncertainty"][0]["relative"]) == ("e = (n - n_0)/n_0", True)


def test_groups_a_skewed_input_an_autocorrelation_and_an_ellipse_are_set(editor, draft):
    inputs = {"a": {"value": "2", "uncertainty": [{"standard": "1"}]}, "b": {"readings": list("123454321234")}}
    document = {"title": "Pair", "model": ["x = a + b", "y = a - b"], "inputs": inputs}
    page = editor.open(draft(document)).page
    expect(page.locator("#budget-table")).to_contain_text("Each reading of b depends on the one before")
    editor.field("a", "Distribution").select_option(label="Gamma")
    for name in "ab":
        editor.field(name, "More").click()
    editor.field("a", "Group of the input").fill("Standard")
    editor.field("b", "Autocorrelation").fill("0.5")
    expect(editor.button("Add a coverage ellipse")).to_be_hidden()
    page.locator("#results").get_by_label("x", exact=True).check()
    editor.button("Add a coverage ellipse").click()
    expect(page.get_by_role("img", name="Coverage ellipse of y and x")).to_be_visible()
    expect(page.locator(".subtotals").first).to_contain_text("Standard")
    page.locator("#model").fill("x = a + b\nz = a - b")
    expect(page.get_by_role("img", name="Coverage ellipse of z and x")).to_be_visible()
    saved = editor.save()
    assert saved["coverage"] == {"ellipses": [["z", "x"]]}
    assert saved["inputs"]["a"] == {
        "value": "2",
        "uncertainty": [{"standard": "1", "distribution": "gamma"}],
        "group": "Standard",
    }
    assert saved["inputs"]["b"]["autocorrelation"] == "0.5"
    page.locator("#ellipses").get_by_role("button", name="Remove").click()
    assert "coverage" not in editor.save()


def test_a_table_is_pasted_named_called_and_saved(editor, draft):
    page = editor.open(draft({"model": "y = f", "inputs": {"f": {"value": "1.5 GHz"}}})).page
    page.get_by_label("Model", exact=True).fill("y = if(f < [5 GHz], loss(f), [1 dB])")
    editor.button("Add a table").click()
    page.keyboard.type("loss")
    table = page.locator(".table-entry")
    expect(table.get_by_text("two rows or more")).to_be_visible()
    editor.paste(table.locator("[data-part=x]"), "1 GHz\t0.20 dB\n2 GHz\t0.32 dB\n")
    expect(editor.statement).to_contain_text("0.26")
    table.get_by_label("Between rows").select_option("step")
    expect(editor.statement).not_to_contain_text("0.26")
    page.get_by_text("Functions", exact=True).click()
    tables = {"loss": {"x": ["1 GHz", "2 GHz"], "y": ["0.20 dB", "0.32 dB"], "between": "step"}}
    assert editor.save()["tables"] == tables
    editor.open(page.url).state("f", "1.2 GHz")
    assert editor.save()["tables"] == tables
    page.goto(page.url.removesuffix("edit/"))
    expect(page.get_by_text("Table loss, in steps")).to_be_visible()


def test_a_manager_confirms_an_open_question_before_approving(running_lab, sign_in):
    api, page = running_lab.api("engineer"), sign_in("manager")
    document = {"model": "y = s", "inputs": {"s": {"value": "2 mV/V", "uncertainty": [{"standard": "0.05 %"}]}}}
    revision = api.post("budgets/", json={"document": document}).json()["latest_revision"]
    api.post(f"revisions/{revision['id']}/submit/", json={})
    page.goto(revision["page"])
    page.get_by_label("This is meant: 0.5 mV/V, whatever the value").check()
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_text("Confirmed for inputs.s.uncertainty[0].standard: 0.5 mV/V")).to_be_visible()


def test_a_joint_estimate_is_set_without_yaml_and_follows_a_renamed_input(editor, draft):
    document = valid_documents()["joint-estimate"]
    [wanted] = document.pop("joint")
    page = editor.open(draft(document)).page
    editor.button("Add a joint estimate").click()
    for name in ("b0", "b1"):
        page.get_by_label("Add an input").select_option(name)
    expect(page.locator("#relations")).to_contain_text("b0 needs exactly one component")
    page.get_by_label("Label of their components").fill(wanted["label"])
    editor.button("Add a coefficient to this group").click()
    for name in ("b0", "b1"):
        page.get_by_label("Add an input").last.select_option(name)
    page.get_by_label("Correlation coefficient").fill("-0.930")
    assert editor.settled().save()["joint"] == [wanted]

    page.get_by_label("Model", exact=True).fill("y = b0 + slope*x")
    editor.settled().page.locator('[data-input="b1"] [data-part="heir"]').select_option("slope")
    [group] = editor.settled().save()["joint"]
    assert group["inputs"] == group["correlations"][0]["between"] == ["b0", "slope"]
