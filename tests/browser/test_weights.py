from datetime import UTC, datetime

from playwright.sync_api import expect

from instruments.analysis.tools.weights import EXAMPLE_CYCLES
from labsite.example import weights
from tests.browser.test_worksheet import paste, row, saved


def test_cycles_pasted_one_to_a_line_give_the_result_and_the_class(running_lab, sign_in):
    rest = running_lab.api("engineer")
    item = rest.post("instruments/", json={"asset": "WT-1", "description": "Weight", "permissible_error": "class E2"})
    procedure = rest.get("procedures/", params={"search": "P-20"}).json()["results"][0]
    references = rest.get("instruments/", params={"search": "M-0001"}).json()["results"][0]
    section = {"procedure": procedure["id"], "standards": {weights.SLOT: references["id"]}, "values": weights.DENSITIES}
    draft = {"instrument": item.json()["id"], "performed_on": str(datetime.now(UTC).date()), "sections": [section]}
    made = rest.post("calibrations/", json=draft | weights.ROOM | {"decision_rule": "weight_class"}).json()
    page = sign_in("engineer")
    page.goto(f"/calibrations/{made['id']}/")

    paste(page.get_by_label("Comparator, mg A1, row 1", exact=True).first, EXAMPLE_CYCLES.replace(" ", "\t"))
    saved(page)
    results = row(page, 1).locator(".result")
    expect(results).to_have_text(["0.47", "0.16", "±1.6", "✓ Pass"])
    assert results.last.bounding_box()["x"] < page.viewport_size["width"]
    page.keyboard.press("ArrowDown")
    expect(page.get_by_label("Comparator, mg A2, row 1", exact=True).first).to_be_focused()
