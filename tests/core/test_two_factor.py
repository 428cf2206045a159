import json
import time
from io import StringIO

import pyotp
import pytest
from django.core.management import call_command
from django.test import Client

from labsite.core.accounts import two_factor
from labsite.core.accounts.lockout import is_locked
from labsite.core.accounts.services import change_own_password
from labsite.core.audit.trail import history
from labsite.core.models import AuditEntry, SecondFactor
from tests.conftest import PASSWORD


class Phone:
    """An authenticator app, with a clock that the server shares and that only the test moves."""

    def __init__(self, session, monkeypatch):
        self.now = time.time()
        monkeypatch.setattr(time, "time", lambda: self.now)
        self.secret = session.get("/account/two-factor/").context["secret"].replace(" ", "")
        self.first_code = self.code()
        page = session.post("/account/two-factor/", {"code": self.first_code, "password": PASSWORD})
        self.recovery_codes = page.context["codes"]
        self.now += 90

    def code(self, seconds_ahead=0):
        return pyotp.TOTP(self.secret).at(int(self.now + seconds_ahead))


@pytest.fixture
def phone(pages, engineer, monkeypatch):
    return Phone(pages(engineer), monkeypatch)


def after_password(**more):
    client = Client()
    client.post("/sign-in/", {"username": "engineer", "password": PASSWORD, **more})
    return client


def opens(code, client=None):
    client = client or after_password()
    client.post("/sign-in/code/", {"code": code})
    return client.get("/").status_code == 200


def test_the_password_alone_opens_nothing(phone):
    client = after_password()
    assert client.get("/").status_code == 302
    assert client.get("/api/v1/budgets/").status_code == 401


def test_the_code_alone_opens_nothing(phone):
    assert not opens(phone.code(), Client())


def test_the_code_leads_to_the_page_that_was_asked_for(phone):
    assert after_password(next="/audit/").post("/sign-in/code/", {"code": phone.code()}).url == "/audit/"
    phone.now += 30
    assert after_password(next="//elsewhere.invalid/").post("/sign-in/code/", {"code": phone.code()}).url == "/"


def test_a_code_works_once_and_voids_the_earlier_ones(phone):
    assert opens(f"{phone.code()[:3]} {phone.code()[3:]}")
    assert not opens(phone.code())
    assert not opens(phone.code(-30))


def test_the_code_that_switched_it_on_is_spent(phone):
    phone.now -= 90
    assert not opens(phone.first_code)


@pytest.mark.parametrize(("seconds", "is_taken"), [(-60, False), (-30, True), (30, True), (60, False)])
def test_the_clocks_may_differ_by_one_step(phone, seconds, is_taken):
    assert opens(phone.code(seconds)) == is_taken


def test_wrong_codes_lock_the_account_even_between_right_passwords(phone, engineer):
    waiting = after_password()
    for wrong in ("000000", "x", "٣٣٣٣٣٣", "aaaaa-aaaaa"):
        assert not opens(wrong)
    assert after_password().post("/sign-in/code/", {"code": "1"}).status_code == 429
    assert is_locked(engineer)
    assert history(engineer).first().action == "lock out"
    assert not opens(phone.code(), waiting)


def test_the_code_must_follow_the_password_within_five_minutes(phone):
    client = after_password()
    phone.now += 301
    assert not opens(phone.code(), client)


def test_a_new_password_voids_a_sign_in_that_is_half_way(phone, engineer):
    client = after_password()
    change_own_password(engineer, "another long one")
    assert not opens(phone.code(), client)


def test_a_recovery_code_works_once_and_is_logged(phone, engineer):
    assert opens(phone.recovery_codes[3].upper())
    assert not opens(phone.recovery_codes[3])
    assert history(engineer).filter(reason="A recovery code was used").count() == 1
    assert two_factor.factor_of(engineer).recovery_codes_left == 9


def test_new_recovery_codes_void_the_old(phone, pages, engineer):
    new = pages(engineer).post("/account/recovery-codes/", {"password": PASSWORD}).context["codes"]
    assert not opens(phone.recovery_codes[0])
    assert opens(new[0])


@pytest.mark.parametrize("wrong", ["code", "password"])
def test_switching_on_needs_a_right_code_and_the_password(pages, auditor, wrong):
    session = pages(auditor)
    secret = session.get("/account/two-factor/").context["secret"]
    typed = {"code": pyotp.TOTP(secret.replace(" ", "")).now(), "password": PASSWORD, wrong: "wrong"}
    page = session.post("/account/two-factor/", typed)
    assert list(page.context["form"].errors) == [wrong]
    assert page.context["secret"] == secret
    assert not two_factor.factor_of(auditor)


def test_switching_off_needs_the_password(phone, pages, engineer):
    pages(engineer).post("/account/two-factor-off/", {"password": "wrong"})
    assert two_factor.factor_of(engineer)
    pages(engineer).post("/account/two-factor-off/", {"password": PASSWORD})
    assert after_password().get("/").status_code == 200


def test_an_administrator_resets_it_with_a_reason(phone, pages, api, engineer, manager):
    address = f"/api/v1/users/{engineer.pk}/"
    assert api(manager).get(address).json()["has_second_factor"] is True
    assert "Reset" in pages(manager).get(engineer.get_absolute_url()).text
    assert api(manager).post(f"{address}reset-two-factor/", {}).status_code == 400
    pages(manager).post(f"/users/{engineer.pk}/reset-two-factor/", {"reason": "Lost phone"})
    assert history(engineer).values_list("username", "reason").first() == ("manager", "Lost phone")
    assert after_password().get("/").status_code == 200


def test_the_server_s_command_line_resets_it(phone):
    call_command("reset_two_factor", "engineer", stdout=StringIO())
    assert after_password().get("/").status_code == 200


def test_neither_the_database_nor_the_trail_holds_a_secret(phone, pages, engineer):
    opens(phone.recovery_codes[0])
    stored = SecondFactor.objects.values().get()
    assert not [secret for secret in (phone.secret, *phone.recovery_codes) if secret in str(stored)]
    pages(engineer).post("/account/two-factor-off/", {"password": PASSWORD})
    trail = json.dumps(list(AuditEntry.objects.values()), default=str)
    secrets = (phone.secret, *phone.recovery_codes, stored["seed"], *stored["recovery_digests"].split())
    assert not [secret for secret in secrets if secret in trail]
