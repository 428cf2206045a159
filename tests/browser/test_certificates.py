from playwright.sync_api import expect

from tests.certificates.test_pdf import pages_of


def test_a_manager_issues_and_a_stranger_verifies(new_lab, sign_in, open_page):
    lab = new_lab().start("--demo")
    page = sign_in("manager", lab=lab)
    page.locator("section", has_text="Waiting for a certificate").get_by_role("link", name="Show all").click()
    page.locator("tr", has_text="L-0108").get_by_role("link", name="CAL-").click()
    page.get_by_role("link", name="Review and issue").click()
    page.get_by_label("Your password").fill("not the password")
    page.get_by_role("button", name="Sign and issue").click()
    expect(page.get_by_text("This is not your password.")).to_be_visible()
    page.get_by_label("Your password").fill(lab.password)
    page.get_by_role("button", name="Sign and issue").dblclick()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download PDF").click()
    file, number = download.value.path(), page.locator("h1").inner_text()
    [address] = [word for word in pages_of(file.read_bytes())[0].split() if "/verify/" in word]

    stranger = open_page(lab)
    stranger.goto(address)
    expect(stranger.get_by_role("heading")).to_contain_text(number)
    expect(stranger.get_by_role("status")).to_contain_text("Valid.")
    stranger.locator("[name=file]").set_input_files(file)
    stranger.get_by_role("button", name="Check my file").click()
    expect(stranger.get_by_text("Your file is the issued one")).to_be_visible()
