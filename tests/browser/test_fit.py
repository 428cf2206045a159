import re

from playwright.sync_api import expect

POINTS = "x (min)\tu_x\ty (kPa)\tu_y\tNote\n" + "\n".join(
    f"{x}\t0.03\t{y}\t0.02\tok" for x, y in enumerate([0.98, 1.66, 2.09, 2.40, 2.58, 2.74], 1)
)


def test_a_model_is_fitted_and_becomes_a_budget(sign_in):
    page = sign_in("engineer")
    page.goto("/fit/")
    page.get_by_label("Points", exact=True).fill(POINTS)
    page.get_by_label("Or a model").fill("b1*(1 - exp(-b2*x))")
    page.get_by_label("Start values").fill("b1=1; b2=1")
    page.get_by_label("Find y at x").fill("2.5")
    page.get_by_role("button", name="Fit", exact=True).click()
    expect(page.locator(".alert-warning")).to_contain_text("not used: Note")
    statement = page.locator(".headline").inner_text()
    page.get_by_role("button", name="Put the curve into the budget").click()
    assert statement.endswith(" kPa")
    expect(page).to_have_url(re.compile("/budgets/"))
    expect(page.locator(".headline")).to_have_text(statement)
