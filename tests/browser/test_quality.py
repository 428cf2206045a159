from zipfile import ZipFile

from playwright.sync_api import expect


def test_an_auditor_goes_from_the_dashboard_to_an_evidence_bundle(sign_in):
    page = sign_in("auditor")
    page.get_by_role("link", name="Traceability reports").click()
    page.get_by_role("form", name="All standards").get_by_role("button", name="Evidence bundle").click()
    page.get_by_role("link", name="Download").wait_for(timeout=120_000)
    page.get_by_role("link", name="Reports", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name=".zip").first.click()
    assert {"report.pdf", "SHA256SUMS"} <= set(ZipFile(download.value.path()).namelist())


def test_a_manager_records_a_round_that_fails(sign_in):
    page = sign_in("manager")
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto("/comparisons/add/")
    for name, text in {"title": "Second caliper round", "pilot": "A pilot", "measured_on": "2020-05-04"}.items():
        page.locator(f"[name={name}]").fill(text)
    page.locator("[name=item_text]").fill("ILC-01")
    page.get_by_label("Calipers").check()
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="Add a point").click()
    for name, text in {"name": "Error at 150 mm", "assigned_value": "-20", "assigned_U": "7"}.items():
        page.locator(f"[name={name}]").fill(text)
    page.get_by_label("From our calibration").select_option(index=1)
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="Participants' results").click()
    page.get_by_label("Paste the table").fill("lab\tvalue\tU\nL01\t-15\t10")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("row", name="L01")).to_contain_text("0.410")
    expect(page.locator("img.chart")).to_be_visible()
    page.get_by_role("button", name="Evaluate").click()
    page.get_by_role("link", name="Comparison failed: Second caliper round").click()
    expect(page.get_by_text("It was to support the scope: Line 1.")).to_be_visible()


def test_a_manager_evaluates_a_provider(sign_in):
    page = sign_in("manager")
    page.get_by_role("link", name="Providers", exact=True).click()
    page.get_by_role("link", name="Example Budget Calibrations").click()
    page.get_by_role("link", name="Evaluate", exact=True).click()
    for field in page.locator("[name^='scores.']").all():
        field.fill("8")
    page.get_by_role("button", name="Evaluate").click()
    expect(page.locator("section", has_text="8.00 of 10")).to_contain_text("Approved")
