from django.urls import reverse
from playwright.sync_api import expect


def test_a_set_is_registered_found_quarantined_and_released(sign_in):
    page = sign_in("engineer")
    page.goto("/standards/")
    page.get_by_role("link", name="Add standard").click()
    page.get_by_label("Asset number").fill("Гирі-77")
    page.get_by_label("Description").fill("Weight set")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("No completed calibration is on record.")).to_be_visible()
    page.get_by_role("link", name="Members").click()
    page.get_by_role("link", name="Add members").click()
    page.get_by_label("Members, one a row").fill("1 g\n2 g")
    page.get_by_role("button", name="Add members").click()
    expect(page.get_by_role("link", name="Гирі-77/02")).to_be_visible()
    page.get_by_role("button", name="Label").click()
    with page.expect_download() as label:
        page.get_by_role("link", name="For a label printer").click()
    assert label.value.path().read_bytes().startswith(b"%PDF")
    page.get_by_role("link", name="Events").click()
    page.get_by_role("link", name="Record an event").click()
    page.locator("[name=kind]").select_option("damage")
    page.get_by_label("What happened").fill("Dropped")
    page.get_by_role("button", name="Save").click()

    page = sign_in("manager")
    page.get_by_label("Find a record").fill("гирі-77")
    page.keyboard.press("Enter")
    expect(page.locator(".page-title")).to_contain_text("In quarantine")
    page.get_by_role("link", name="Release for use").click()
    page.get_by_label("What happened").fill("No mark found")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".page-title")).to_contain_text("Calibration unknown")


def test_the_picker_is_worked_by_keyboard(sign_in, running_lab):
    page = sign_in("engineer")
    page.goto(reverse("outside-certificate-add"))
    box = page.locator(".picker [role=combobox]").first
    box.press_sequentially("p-010")
    expect(page.locator(".picker [aria-selected=true]")).to_contain_text("P-0101")
    box.press("ArrowDown")
    box.press("Enter")
    expect(box).to_have_value("P-0102 Digital pressure gauge")
    [gauge] = running_lab.api("auditor").get("instruments/?search=P-0102").json()["results"]
    expect(page.locator(".picker [type=hidden]").first).to_have_value(str(gauge["id"]))
    box.press("Backspace")
    expect(page.locator(".picker [type=hidden]").first).to_have_value("")


def test_an_interval_is_proposed_and_approved(sign_in):
    page = sign_in("engineer")
    page.goto("/search/?q=P-0105")
    page.get_by_role("link", name="Interval", exact=True).click()
    page.get_by_role("row", name="Control chart").get_by_role("button", name="Propose").click()
    expect(page.locator("img.chart")).to_be_visible()
    heading = page.locator("h1").inner_text()

    page = sign_in("manager")
    page.get_by_role("link", name=heading, exact=True).click()
    page.get_by_role("button", name="Approve").click()
    expect(page.locator(".page-title")).to_contain_text("Approved")
