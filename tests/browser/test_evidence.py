from playwright.sync_api import expect
from pypdf import PdfReader


def test_an_auditor_validates_the_software_and_checks_the_records(sign_in):
    page = sign_in("auditor")
    page.get_by_role("link", name="Evidence", exact=True).click()
    page.get_by_role("button", name="Validate the software").click()
    with page.expect_download(timeout=180_000) as download:
        page.get_by_role("link", name="Download the report").click(timeout=180_000)
    assert "Passed: all" in PdfReader(download.value.path()).pages[0].extract_text()

    page.goto("/evidence/")
    page.get_by_role("button", name="Check the records").click()
    expect(page.locator(".page-title")).to_contain_text("Intact", timeout=180_000)
    expect(page.get_by_role("row", name="Completed results, calculated again")).to_contain_text("Intact")
