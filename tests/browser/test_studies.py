from playwright.sync_api import expect


def test_an_analysis_of_variance_follows_the_typing_and_starts_a_budget(sign_in):
    page = sign_in("engineer")
    page.goto("/analysis/anova/")
    page.get_by_label("Readings", exact=True).fill("day\treading (mm)\n1\t1\n1\t3\n2\t6\n2\t7\n2\t8")
    expect(page.locator("#outcome")).to_contain_text("s = 3.456 mm")
    page.get_by_label("Input", exact=True).fill("scatter")
    page.get_by_role("button", name="Put the components into the budget").click()
    expect(page.locator("main")).to_contain_text("The components are in the budget.")
    expect(page.locator("main")).to_contain_text("Between groups")
