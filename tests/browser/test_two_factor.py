import time

import pyotp
from playwright.sync_api import expect


def test_a_new_user_switches_two_factor_sign_in_on_and_signs_in_with_it(running_lab, sign_in):
    account = {"username": "careful", "name": "Careful Example", "is_auditor": True}
    running_lab.api("manager").post("users/", json=account | {"new_password": running_lab.password}).raise_for_status()
    page = sign_in("careful")
    page.goto("/account/")
    page.get_by_role("link", name="Switch on").click()
    assert (
        page.get_by_alt_text("QR code").evaluate("picture => picture.decode().then(() => picture.naturalWidth)") > 100
    )
    app = pyotp.TOTP(page.locator("#secret").inner_text().replace(" ", ""))
    page.get_by_label("Code", exact=True).fill(app.now())
    page.get_by_label("Your password").fill(running_lab.password)
    page.get_by_role("button", name="Switch on").click()
    expect(page.locator("#recovery-codes li")).to_have_count(10)

    page.context.clear_cookies()
    page.goto("/account/")
    page.locator("[name=username]").fill("careful")
    page.locator("[name=password]").fill(running_lab.password)
    page.get_by_role("button", name="Sign in").click()
    page.locator("[name=code]").fill(app.at(int(time.time()) + 30))
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_text("Recovery codes left: 10")).to_be_visible()
