from playwright.sync_api import expect

from labsite.core.models import User
from tests.drills.driving import DRILLS, Drill, add_people


def test_a_jobs_page_shows_progress_and_then_its_file_or_its_cancellation(new_lab, sign_in):
    lab = add_people(new_lab(**DRILLS).start())
    page = sign_in("engineer", lab)

    drill = Drill(lab, held=True)
    page.goto(f"/{drill.path}")
    expect(page.get_by_role("progressbar")).to_have_attribute("value", "50")
    drill.release()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download drill.txt").click()
    assert download.value.path().read_bytes() == b"drilled"

    page.goto(f"/{Drill(lab, held=True).path}")
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("Cancelled")).to_be_visible()


def test_the_database_can_be_used_while_a_browser_is_open(browser, engineer):
    assert User.objects.filter(username="engineer").exists()
