from playwright.sync_api import expect

from instruments.analysis.tools.series import EXAMPLE_READINGS
from labsite.evidence.validation.example import EXAMPLES

PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def test_a_series_is_analysed_while_typing_then_kept_and_a_reading_excluded(sign_in):
    page = sign_in("engineer")
    page.get_by_role("link", name="Analysis", exact=True).click()
    page.get_by_role("link", name="Series of readings").click()
    page.get_by_label("Readings", exact=True).fill(EXAMPLE_READINGS.replace(" ", "\n").replace(".", ","))
    page.get_by_label("Systematic bounds").fill("0,010; 0,015")
    expect(page.locator("#outcome")).to_contain_text("+3.55 s")
    page.get_by_label("Title").fill("Source, second run")
    page.get_by_role("button", name="Keep as a record").click()
    page.get_by_role("link", name="Exclude a reading").click()
    page.get_by_label("Reason").fill("The lead came loose.")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".headline")).to_have_text("(10.012 ± 0.024), P = 0.95")


def test_a_grid_takes_rows_from_a_spreadsheet_and_a_chosen_file_is_read_at_once(sign_in):
    page = sign_in("auditor")
    page.goto("/analysis/channel/")
    page.get_by_label("Measured value").fill("100")
    page.locator("[name='links.0.name']").evaluate(PASTE, "A\t0,5 % of reading\r\nB\t0,25 % of reading\r\n")
    expect(page.locator("#outcome")).to_contain_text("0.3227 %")
    page.goto("/analysis/range/")
    page.get_by_label("Or a file").set_input_files(EXAMPLES / "range-porosity.csv")
    expect(page.locator(".headline")).to_have_text("U = 0.16")
    page.get_by_label("Relative to").check()
    expect(page.locator("#outcome")).to_contain_text("Row 2: the reference is zero")
