import re
from email import message_from_bytes, policy

import pytest
import requests

from tests.labs import wait_for

SPEND = (
    "from labsite.core.limits.rates import seconds_to_wait; [seconds_to_wait('reset', '127.0.0.1') for _ in range(20)]"
)


@pytest.mark.one_database
def test_the_deployment_check_is_clean_behind_tls_and_only_there(new_lab):
    check = ("check", "--deploy", "--fail-level=WARNING")
    assert "no issues" in new_lab(CALCHAIN_URL="https://lab.example.org").manage(*check)
    assert "security.W008" in new_lab().run(*check).stderr


@pytest.fixture
def ask_for_reset():
    def ask(lab):
        with requests.Session() as browser:
            browser.trust_env, address = False, f"{lab.url}/forgotten-password/"
            browser.get(address)
            return browser.post(address, {"account": "auditor", "csrfmiddlewaretoken": browser.cookies["csrftoken"]})

    return ask


def test_a_worker_mails_the_reset_link_and_all_processes_share_one_count(new_lab, ask_for_reset):
    lab = new_lab().start("--demo")
    assert "a link is on its way" in ask_for_reset(lab).text

    def reset_mail():
        mails = (message_from_bytes(path.read_bytes(), policy=policy.default) for path in lab.data.glob("mail/*"))
        return next((mail.get_content() for mail in mails if "Reset your" in mail.get("Subject", "")), None)

    link = re.search(rf"{lab.url}/\S+", wait_for(reset_mail))[0]
    assert "Choose a new password" in lab.api("auditor").get(link).text

    def status_after_another_process_spent_the_limit():
        lab.manage("shell", "--no-imports", "--command", SPEND)
        return ask_for_reset(lab).status_code

    # A second try is for the case that a period ends in between.
    assert any(status_after_another_process_spent_the_limit() == 429 for _ in range(2))
