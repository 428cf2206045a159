"""From a budget to a caliper's certificate and back up its chain, in a lab that starts empty."""

import io
import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect
from pypdf import PdfReader

from labsite.evidence.validation.budgets import CASES
from tests.browser.test_worksheet import paste, saved

CALIPER = CASES / "caliper-cmc.yaml"
PASSWORD = "a long browser password"


def days_ago(days):
    return str(datetime.now(UTC).date() - timedelta(days=days))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def fill(page, **fields):
    for name, text in fields.items():
        control = page.locator(f"main [name='{name}']")
        is_choice = control.evaluate("control => control.tagName") == "SELECT"
        control.select_option(label=text) if is_choice else control.fill(text)


def downloaded(page, link):
    with page.expect_download() as download:
        link.click()
    return download.value.path().read_bytes()


def set_up_the_lab(page, lab):
    page.goto(re.search(r"\S+/setup/\S+", lab.output)[0])
    fill(page, lab_name="Test lab", name="Test Manager", username="manager", password=PASSWORD, password_again=PASSWORD)
    page.get_by_label("I am also a quality manager").check()
    press(page, "Set up")
    fill(
        page,
        address="1 Test Street",
        accreditation_body="Test Body",
        accreditation_number="T-1",
        accredited_from=days_ago(900),
    )
    press(page, "Save")
    for role in ("engineer", "auditor"):
        follow(page, "Users")
        follow(page, "Add user")
        fill(page, username=role, name=f"Test {role.title()}", password=PASSWORD)
        page.locator(f"[name=is_{role}]").check()
        press(page, "Save")
    lab.password = PASSWORD


def approve_the_budget(engineer, manager):
    engineer.goto("/budgets/upload/")
    engineer.get_by_label("Budget file").set_input_files(CALIPER)
    press(engineer, "Upload")
    press(engineer, "Calculate")
    expect(engineer.get_by_role("link", name="No. ")).to_be_visible()
    expect(engineer.get_by_text("U = 9.7 µm")).to_be_visible()
    press(engineer, "Send for review")
    expect(engineer.get_by_text("Sent for review.")).to_be_visible()
    follow(manager, "Today")
    manager.get_by_role("link", name="Best capability").first.click()
    press(manager, "Approve")
    expect(manager.locator(".page-title")).to_contain_text("Approved")


def approve_a_procedure(engineer, manager):
    follow(engineer, "Procedures")
    follow(engineer, "New procedure")
    engineer.get_by_label("Approved budget").select_option(index=1)
    press(engineer, "Continue")
    fill(engineer, code="P-1", field="Dimensional", measurand="Length", method="Against gauge blocks", unit="mm")
    fill(engineer, point_list="30; 71.5; 150", **{"L.source": "The point's nominal value"})
    fill(engineer, **{"l_ix.source": "Readings at each point", "l_ix.count": "2"})
    fill(engineer, **{"l_s.source": "A standard's certificate", "l_s.slot": "Blocks"})
    press(engineer, "Save")
    expect(engineer.get_by_text("“Gauge block”: replaced by the certificate")).to_be_visible()
    manager.goto(engineer.url)
    press(manager, "Approve")
    expect(manager.get_by_text("The procedure is approved.")).to_be_visible()


def register_the_gauge_blocks(page):
    follow(page, "Standards")
    follow(page, "Add standard")
    fill(page, asset="GB-1", description="Gauge block set", serial="007412")
    press(page, "Save")
    follow(page, "Enter an outside certificate")
    fill(
        page,
        certificate_number="NMI/77",
        provider="Test Institute",
        route="National metrology institute",
        performed_on=days_ago(30),
    )
    page.get_by_label("The certificate's file").set_input_files(
        {"name": "nmi.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-test"}
    )
    press(page, "Go on to the table")
    for label, unit in (("Points in", "mm"), ("Results in", "µm")):
        page.get_by_label(label).fill(unit)
        page.keyboard.press("Tab")
        saved(page)
    page.get_by_label("The table gives").select_option("correction")
    saved(page)
    # The longest block's U is large on purpose, so that it shows in the caliper's.
    paste(
        page.get_by_label("Point, mm, row 1", exact=True), "30\t-0.05\t0.03\t2\n71.5\t0.11\t0.03\t2\n150\t2.0\t12\t2\n"
    )
    expect(page.locator("#readiness")).to_have_text("Ready to complete.")
    press(page, "Complete")
    expect(page.get_by_text("The calibration is completed.")).to_be_visible()


def calibrate_a_caliper(page):
    page.goto("/customers/add/")
    fill(page, name="Test Works", address="2 Test Road")
    press(page, "Save")
    page.goto("/instruments/add/")
    fill(page, asset="C-1", description="Digital caliper", serial="S-1", customer="Test Works", resolution="0.01 mm")
    press(page, "Save")
    follow(page, "Calibrate")
    page.get_by_label("Procedure").select_option(index=1)
    fill(page, received_on=days_ago(1), item_condition="Good")
    press(page, "Open the worksheet")
    page.get_by_label("Temperature, °C").fill("20.1")
    page.get_by_role("combobox", name="Blocks").select_option(label="GB-1 Gauge block set")
    page.get_by_label("Indication, mm 1, row 1").focus()
    page.keyboard.type("30.00\n30.00\n71.51\n71.51\n150.02\n150.02\n")
    expect(page.locator("#readiness")).to_have_text("Ready to complete.")
    expect(page.locator(".grid tbody a")).to_have_text(["6.6", "9.7", "21"])
    press(page, "Complete")
    expect(page.get_by_text("The calibration is completed.")).to_be_visible()


def issue_the_certificate(page, calibration_url):
    page.goto("/certificates/authorisations/add/")
    fill(page, user="Test Manager", valid_from=days_ago(10))
    press(page, "Save")
    page.goto(calibration_url)
    press(page, "Review and issue")
    page.get_by_label("Your password").fill(PASSWORD)
    press(page, "Sign and issue")
    expect(page.locator(".page-title")).to_contain_text("Issued")
    pdf = downloaded(page, page.locator("main a[href$='/pdf/']").first)
    return " ".join(" ".join(sheet.extract_text().split()) for sheet in PdfReader(io.BytesIO(pdf)).pages)


def test_from_a_budget_to_a_certificate_and_up_its_chain(new_lab, open_page, sign_in):
    lab = new_lab().start()
    manager = open_page(lab)
    set_up_the_lab(manager, lab)
    engineer = sign_in("engineer", lab)
    approve_the_budget(engineer, manager)
    approve_a_procedure(engineer, manager)
    register_the_gauge_blocks(engineer)
    calibrate_a_caliper(engineer)

    printed = issue_the_certificate(manager, engineer.url)
    assert all(words in printed for words in ("Test Works", "GB-1", "NMI/77", "Test Manager"))
    assert re.search(r"71\.5 .*9\.9 9\.7 .*150 .*18 21", printed)

    auditor = sign_in("auditor", lab)
    auditor.get_by_label("Find a record").fill("S-1")
    auditor.keyboard.press("Enter")
    caliper_url = auditor.wait_for_url("**/instruments/*/") or auditor.url
    follow(auditor, "Traceability")
    expect(auditor.get_by_text("Traceable")).to_be_visible()
    auditor.locator("svg a", has_text="GB-1").click()
    expect(auditor.get_by_text("Test Institute")).to_be_visible()
    assert downloaded(auditor, auditor.get_by_role("link", name="nmi.pdf")) == b"%PDF-test"
    expect(auditor.locator("main form[method=post], main .page-actions .btn-primary")).to_have_count(0)
    assert auditor.goto(f"{caliper_url}edit/").status == 403
    assert lab.api("auditor").patch("instruments/1/", json={"serial": "x"}).status_code == 403
