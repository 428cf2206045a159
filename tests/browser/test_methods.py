"""A method from the library, approved and worked through in the browser."""

from playwright.sync_api import expect


def type_into(page, label, *cells):
    page.get_by_label(label, exact=True).click()
    for cell in cells:
        page.keyboard.type(cell)
        page.keyboard.press("Enter")


def test_a_micrometer_fails_by_one_check(sign_in, running_lab):
    page, rest = sign_in("engineer"), running_lab.api("engineer")
    page.goto("/methods/library/")
    page.locator("section", has_text="Outside micrometers").get_by_role("link", name="Use this method").click()
    document = page.get_by_label("Document")
    document.fill(document.input_value().replace("M-MIC", "M-BROWSER"))
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("What it was compared with")).to_be_visible()
    manager = sign_in("manager")
    manager.goto(page.url)
    manager.get_by_label("How has the lab verified").fill("Against our copy")
    manager.get_by_role("button", name="Approve").click()
    expect(manager.get_by_text("The method is approved")).to_be_visible()

    (method,) = rest.get("methods/?search=M-BROWSER").json()["results"]
    (blocks,) = rest.get("instruments/?search=S-0203").json()["results"]
    item = rest.post("instruments/", json={"asset": "MIC-1", "description": "Micrometer", "resolution": "0.001"}).json()
    points = [{"nominal": each} for each in ("5.1", "10.3", "15", "20.2", "25")]
    section = {"procedure": method["procedure"], "standards": {"Gauge blocks": blocks["id"]}, "points": points}
    today = rest.get("audit/").json()["results"][0]["at"][:10]
    details = {"instrument": item["id"], "performed_on": today, "temperature": "20", "sections": [section]}
    page.goto(f"/calibrations/{rest.post('calibrations/', json=details).json()['id']}/")
    expect(page.locator("#readiness")).to_contain_text("Condition: This test is still missing.")
    page.get_by_label("Condition, row 1").select_option("no")
    page.get_by_label("Condition, row 2").select_option("yes")
    page.get_by_label("Repeatability", exact=True).get_by_label("Reading, mm 1, row 1").click()
    for cell in ("15.001", "15.002", "15.001", "15.000", "15.001"):
        page.keyboard.type(cell)
        page.keyboard.press("Enter")
    type_into(page, "Fringes, row 1", "1", "2")
    type_into(page, "Fringes on each face 1, row 1", "1", "2", "2", "2", "2", "1")
    for row, point in enumerate(points, 1):
        cell = page.locator("table.grid:not(.test)").get_by_label(f"Reading, mm 1, row {row}")
        cell.fill(point["nominal"])
        cell.blur()
    expect(page.locator("#readiness")).to_have_text("Ready to complete.")
    expect(page.locator("[data-part=findings] tr", has_text="Faces undamaged")).to_contain_text("Fail")
    page.reload()
    expect(page.get_by_label("Fringes on each face 2, row 3")).to_have_value("1")
    page.locator("#complete button").click()
    expect(page.locator("dt:text-is('As found') + dd")).to_contain_text("Fail")
