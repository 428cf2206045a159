from playwright.sync_api import expect

REGISTER = """Перелік засобів вимірювальної техніки;;;;
Код обліку;Найменування;Зав. №;Дата калібрування;Інтервал, міс.
IMP-07;Штангенциркуль 0-150 мм;007412;03/04/2025;12
Лабораторія маси;;;;
IMP-31;Гиря 1 кг;1E5;05/06/2025;24
""".encode("cp1251")


def test_a_register_is_mapped_asked_about_mended_and_imported(sign_in):
    page = sign_in("engineer")
    page.get_by_role("link", name="Import", exact=True).click()
    page.get_by_role("link", name="Import the register").click()
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "ЗВТ.csv", "mimeType": "text/csv", "buffer": REGISTER}
    )
    page.get_by_role("button", name="Preview", exact=True).click()
    expect(page.get_by_text("No column is headed “asset number”")).to_be_visible()

    page.get_by_label("Asset number").select_option(label="Код обліку")
    page.get_by_role("button", name="Update the preview").click()
    expect(page.get_by_role("row", name="4 Найменування The cell is empty.")).to_be_visible()
    page.get_by_label("Leave out rows").fill("4")
    page.get_by_label("2025-04-03 (day first)").check()
    page.get_by_role("button", name="Answer").click()
    expect(page.get_by_role("row", name="IMP-07")).to_contain_text("2026-04-03")

    page.get_by_role("button", name="Import 2 rows").click()
    expect(page.get_by_text("2 rows imported.")).to_be_visible()
    page.goto("/instruments/?search=IMP-")
    expect(page.get_by_role("row", name="IMP-07")).to_contain_text("007412")
