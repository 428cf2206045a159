import re
from datetime import UTC, datetime
from itertools import count

import pytest
from playwright.sync_api import expect

NUMBERS = count(1)


def paste(cell, text):
    cell.focus()
    cell.evaluate(
        """(cell, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
        }""",
        text,
    )


def saved(page):
    expect(page.locator("#save-state")).to_have_text("✓ Saved")


@pytest.fixture
def sheet(running_lab, sign_in):
    """A new caliper's worksheet with the procedure's four points."""
    rest = running_lab.api("engineer")
    item = {"asset": f"WS-{next(NUMBERS)}", "description": "Caliper", "resolution": "0.01 mm"}
    item = rest.post("instruments/", json=item | {"permissible_error": "0.03 mm"}).json()
    procedure = rest.get("procedures/", params={"search": "P-01"}).json()["results"][0]
    blocks = rest.get("instruments/", params={"search": "L-0001 set"}).json()["results"][0]
    section = {"procedure": procedure["id"], "standards": {"Gauge blocks": blocks["id"]}}
    draft = {"instrument": item["id"], "performed_on": str(datetime.now(UTC).date()), "temperature": "20", "soak": "4"}
    made = rest.post("calibrations/", json=draft | {"sections": [section]}).json()
    page = sign_in("engineer")
    page.goto(f"/calibrations/{made['id']}/")
    return page


def cell(page, reading, row):
    return page.get_by_label(f"Indication, mm {reading}, row {row}", exact=True)


def row(page, number):
    return page.locator(".grid tbody tr").nth(number - 1)


def test_readings_are_typed_pasted_corrected_and_kept(sheet):
    page = sheet
    cell(page, 1, 1).focus()
    page.keyboard.type("30.00\n30.00\n30.00\n71.5O\n")
    expect(row(page, 1)).to_contain_text("Pass")
    expect(page.locator(".cell-problems")).to_contain_text("row 2, Indication 1")
    expect(cell(page, 2, 2)).to_be_focused()

    page.keyboard.press("ArrowLeft")
    page.keyboard.type("71.50\n")
    page.get_by_label("Why?").fill("Typed the letter O")
    page.keyboard.press("Enter")
    paste(cell(page, 2, 2), "71,50\t71,50\r\n")
    paste(cell(page, 1, 3), "100.01\t100.01\t100.01\n150.05\t150.05\t150.05\n")
    expect(row(page, 4)).to_contain_text("Fail")
    expect(row(page, 2).get_by_role("link")).to_have_text(re.compile(r"9\.\d|10"))
    expect(page.locator(".error-chart img")).to_be_visible()

    cell(page, 1, 1).fill("31")
    page.keyboard.press("Tab")
    page.get_by_role("button", name="Keep the earlier value").click()
    expect(cell(page, 1, 1)).to_have_value("30.00")
    saved(page)
    page.reload()
    expect(cell(page, 3, 2)).to_have_value("71,50")
    expect(page.locator("#readiness")).to_have_text("Ready to complete.")
    page.get_by_role("button", name="Complete").click()
    expect(page.get_by_text("The calibration is completed.")).to_be_visible()
    page.get_by_role("link", name="Corrected readings").click()
    expect(page.get_by_role("row", name="71.5O")).to_contain_text("Typed the letter O")


def test_runs_stages_ranges_and_uploads_are_added_from_the_grid(sheet):
    page = sheet
    table = "Point;1;2;3\n30;30,00;30,00;30,01\n"
    page.locator("[type=file]").set_input_files({"name": "r.csv", "mimeType": "text/csv", "buffer": table.encode()})
    expect(row(page, 1)).to_contain_text("Pass")
    page.get_by_role("button", name="Add a down run").click()
    page.get_by_role("button", name="Add as-left points").click()
    page.get_by_label("Another range or function").fill("Inside jaws")
    page.get_by_role("button", name="Add table").click()
    expect(page.get_by_role("heading", name="Inside jaws")).to_be_visible()
    saved(page)
    page.reload()
    first = page.locator(".grid").first
    expect(first.get_by_label("Point, mm, row 5", exact=True)).to_have_value("150")
    expect(first.get_by_label("Run, row 5", exact=True)).to_have_value("down")
    expect(first.get_by_label("Stage, row 16", exact=True)).to_have_value("left")
    expect(page.locator(".grid")).to_have_count(2)


def test_a_column_too_many_does_not_become_the_tolerance(sheet):
    said = []
    sheet.on("dialog", lambda dialog: (said.append(dialog.message), dialog.accept()))
    paste(cell(sheet, 1, 1), "30.10\t30.10\t30.10\t\t30.10 mm")
    expect(sheet.get_by_label("Own tolerance, row 1", exact=True)).to_have_value("")
    assert "Nothing was changed" in said[0]


def test_typing_outlasts_a_lost_connection(sheet):
    page = sheet
    page.context.set_offline(True)
    paste(cell(page, 1, 1), "30.00\t30.00\t30.00")
    expect(page.locator("#save-state")).to_contain_text("Not saved")
    page.context.set_offline(False)
    saved(page)
    page.reload()
    expect(cell(page, 3, 1)).to_have_value("30.00")
    page.problems[:] = [each for each in page.problems if "ERR_INTERNET_DISCONNECTED" not in each]


def test_an_uploaded_file_that_reads_in_two_ways_is_asked_about(sheet):
    file = {"name": "readings.csv", "mimeType": "text/csv", "buffer": b"Point;Reading\n30;30,010\n"}
    sheet.locator(".upload input").set_input_files(file)
    sheet.get_by_role("dialog").get_by_role("button", name="30.010").click()
    expect(cell(sheet, 1, 1)).to_have_value("30.010")


def test_a_paste_that_reads_in_two_ways_is_asked_about_once(sheet):
    paste(cell(sheet, 1, 1), "30,010\t30,020")
    expect(sheet.get_by_role("dialog")).to_be_visible()
    sheet.keyboard.press("Enter")
    sheet.get_by_role("dialog").get_by_role("button", name="30.010").click()
    expect(cell(sheet, 2, 1)).to_have_value("30.020")
    paste(cell(sheet, 1, 2), "71,510\t71,520")
    expect(cell(sheet, 2, 2)).to_have_value("71.520")


def test_a_save_whose_answer_is_lost_is_no_conflict(sheet):
    sheet.route("**/worksheet/", lambda route: (route.fetch(), route.abort()), times=1)
    paste(cell(sheet, 1, 1), "30.00\t30.00\t30.00")
    expect(sheet.locator("#save-state")).to_contain_text("Not saved")
    paste(cell(sheet, 1, 2), "71.50\t71.50\t71.51")
    saved(sheet)
    sheet.reload()
    expect(cell(sheet, 3, 2)).to_have_value("71.51")
    sheet.problems[:] = [each for each in sheet.problems if "ERR_FAILED" not in each]


def test_another_unit_under_recorded_readings_asks_why(sheet):
    paste(cell(sheet, 1, 1), "30.00\t30.00\t30.00")
    saved(sheet)
    unit = sheet.get_by_label("Points in")
    unit.fill("in")
    unit.press("Tab")
    sheet.get_by_role("button", name="Keep the earlier value").click()
    expect(unit).to_have_value("mm")
    unit.fill("cm")
    unit.press("Tab")
    sheet.get_by_label("Why?").fill("The scale is in cm")
    sheet.keyboard.press("Enter")
    expect(sheet.get_by_role("columnheader", name="Point, cm")).to_be_visible()
    saved(sheet)


def test_a_slip_is_marked_at_its_cell_until_it_is_mended(sheet):
    paste(cell(sheet, 1, 1), "30.00\t3.00\t30.00\n")
    expect(cell(sheet, 2, 1)).to_have_class(re.compile("queried"))
    expect(sheet.locator(".query").first).to_contain_text("3.00 lies far from the other readings")
    expect(sheet.locator("#held")).to_be_visible()
    cell(sheet, 2, 1).fill("30.00")
    sheet.keyboard.press("Tab")
    sheet.locator("#reason-text").fill("A slip")
    sheet.keyboard.press("Enter")
    expect(sheet.locator(".query, .queried")).to_have_count(0)
    expect(sheet.locator("#held")).to_be_hidden()


def test_no_table_of_an_outside_certificate_starts_with_a_meaning(running_lab, sign_in):
    rest = running_lab.api("engineer")
    item = rest.post("instruments/", json={"asset": f"WS-{next(NUMBERS)}", "description": "Gauge block"}).json()
    draft = {"instrument": item["id"], "kind": "outside", "performed_on": str(datetime.now(UTC).date())}
    page = sign_in("engineer")
    page.goto(f"/calibrations/{rest.post('calibrations/', json=draft).json()['id']}/")
    page.get_by_label("Another range or function").fill("Length")
    page.get_by_role("button", name="Add table").click()
    expect(page.get_by_label("The table gives")).to_have_value("")
    for label, unit in (("Points in", "mm"), ("Results in", "µm")):
        page.get_by_label(label).fill(unit)
        page.keyboard.press("Tab")
        saved(page)
    paste(page.get_by_label("Point, mm, row 1", exact=True), "25\t+0.60\t0.05\t2\n")
    page.get_by_label("The table gives").select_option("correction")
    expect(row(page, 1)).to_contain_text("This block is really 25.000 60 mm.")


def test_a_loggers_file_is_chosen_once_and_its_extremes_are_judged(sheet):
    sheet.get_by_role("link", name="Read a logger's file").click()
    day = sheet.get_by_label("Work began on").input_value()
    log = f"Time;Temp;RH (%)\n{day} 09:00;68,0;45\n{day} 09:05;72,5;---\n{day} 09:10;68,9;47"
    sheet.locator("[name=file]").set_input_files({"name": "room.csv", "mimeType": "text/csv", "buffer": log.encode()})
    sheet.get_by_label("Time it began").fill("09:00")
    sheet.get_by_label("Time it ended").fill("09:10")
    sheet.get_by_role("button", name="Read the file").click()
    expect(sheet.get_by_label("Keep the attached file, room.csv")).to_be_checked()
    sheet.get_by_label("°F").check()
    sheet.get_by_role("button", name="Read the file").click()
    expect(sheet.get_by_label("Temperature, °C")).to_have_value("21.00")
    expect(sheet.locator(".sheet-bar")).to_contain_text("The logger recorded 20.00 °C to 22.50 °C.")
