from pathlib import Path

from playwright.sync_api import expect

SAMPLE = Path(__file__).parents[1] / "scope" / "scope.csv"


def test_a_manager_follows_a_flag_derives_imports_and_approves(new_lab, sign_in):
    page = sign_in("manager", new_lab().start("--demo"))
    page.locator("section", has_text="Scope lines flagged").get_by_role("link", name="660.323 °C").click()
    expect(page.locator(".alert-danger:visible")).to_contain_text("equals the U of the standard")

    page.get_by_role("link", name="Derive from P-46").click()
    page.get_by_role("button", name="Put into the draft scope").click()
    expect(page.locator(".page-title")).to_contain_text("Supported")

    page.goto("/imports/scope/")
    page.get_by_label("File", exact=True).set_input_files(SAMPLE)
    page.get_by_role("button", name="Preview").click()
    expect(page.locator("#preview")).to_contain_text("10.4 µV at 2 V")
    page.get_by_role("button", name="Import 5 rows").click()

    page.get_by_role("link", name="Compare").click()
    expect(page.locator("tr", has_text="660.323 °C")).to_contain_text("CMC larger")
    page.get_by_role("link", name="Approve…").click()
    page.get_by_role("button", name="Approve").click()
    expect(page.locator(".page-title")).to_contain_text("In force")

    page.get_by_role("link", name="Can we do it?").click()
    page.get_by_label("Value").fill("2 V")
    page.get_by_label("Tolerance").fill("±70 µV")
    page.get_by_role("button", name="Look up").click()
    expect(page.locator("tbody tr", has_text="P-12")).to_contain_text("14 µV 14 µV 5.00 ✓ Yes", use_inner_text=True)
