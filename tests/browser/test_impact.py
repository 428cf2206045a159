import re

from playwright.sync_api import expect
from pypdf import PdfReader


def test_a_shift_of_a_standard_flips_a_verdict_and_gives_the_customer_a_letter(new_lab, sign_in):
    page = sign_in("manager", new_lab().start("--demo"))
    page.goto("/calibrations/?search=L-0001&status=completed")
    page.locator("tbody a[href^='/calibrations/']").first.click()
    page.get_by_role("link", name="Assess the impact").click()
    page.get_by_role("radio", name="proves to be otherwise").check()
    page.get_by_label("True value minus the value used").fill("+0.2 mm")
    page.get_by_role("button", name="Recompute and open a nonconformity").click()

    # The page reloads itself when the job ends.
    expect(page.locator("#affected").get_by_role("cell", name=re.compile("Pass → Fail")).first).to_be_visible()
    row = page.get_by_role("row").filter(has_text="Letter (PDF)").first
    with page.expect_download() as download:
        row.get_by_role("link", name="Letter (PDF)").click()
    letter = " ".join(sheet.extract_text() for sheet in PdfReader(download.value.path()).pages)
    assert row.get_by_role("link").first.inner_text() in letter
    assert "Fail" in letter
