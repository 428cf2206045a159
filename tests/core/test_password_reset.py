import re
from datetime import datetime, timedelta

import pytest
from django.contrib.auth.tokens import default_token_generator

from labsite.core.accounts.lockout import count_failure, is_locked
from labsite.core.audit.trail import history
from labsite.core.models import SecondFactor, User
from tests.conftest import PASSWORD

NEW = {"password": "another long one", "password_again": "another long one"}


def ask(client, account="engineer", **options):
    return client.post("/forgotten-password/", {"account": account}, **options)


@pytest.fixture
def link(client, engineer, mailoutbox, settings):
    ask(client)
    return re.search(rf"{settings.SITE_URL}(\S+)", mailoutbox[0].body)[1]


def test_the_link_sets_a_new_password_once_and_ends_the_sessions(client, pages, engineer, mailoutbox, settings):
    session = pages(engineer)
    ask(client, "Engineer@Example.org")
    link = re.search(rf"{settings.SITE_URL}(\S+)", mailoutbox[0].body)[1]
    assert client.post(link, NEW).url == "/sign-in/"
    assert User.objects.get(pk=engineer.pk).check_password(NEW["password"])
    assert history(engineer).first().after == {"password": "•••"}
    assert client.get("/").status_code == session.get("/").status_code == 302
    assert client.post(link, NEW).status_code == 404


def test_the_answer_is_the_same_whether_or_not_there_is_such_an_account(client, cast, mailoutbox):
    User.objects.filter(username="auditor").update(is_active=False)
    User.objects.filter(username="manager").update(email="")
    pages = [
        ask(client, name, follow=True).text for name in ("engineer", "nobody", "auditor", "manager", "example.org")
    ]
    assert len({re.sub(r"\w{64}", "", page) for page in pages}) == 1
    assert "a link is on its way" in pages[0]
    assert [mail.to for mail in mailoutbox] == [["engineer@example.org"]]


def test_the_link_is_built_from_the_site_s_address_not_the_request_s(client, cast, mailoutbox, settings):
    settings.SITE_URL = "https://lab.example.org"
    ask(client, headers={"Host": "localhost:1234"})
    assert re.findall(r"https?://[^/]+", mailoutbox[0].body) == ["https://lab.example.org"]


def test_a_link_opens_no_other_account(client, link, engineer, manager):
    assert client.get(link.replace(f"/{engineer.pk}/", f"/{manager.pk}/")).status_code == 404


def test_a_link_expires_after_an_hour(client, link, monkeypatch):
    assert client.get(link).status_code == 200
    monkeypatch.setattr(default_token_generator, "_now", lambda: datetime.now() + timedelta(minutes=61))  # noqa: DTZ005
    assert client.get(link).status_code == 404


def test_a_weak_password_is_refused_and_the_link_still_works(client, link, engineer):
    assert list(client.post(link, dict.fromkeys(NEW, "123")).context["form"].errors) == ["password"]
    assert User.objects.get(pk=engineer.pk).check_password(PASSWORD)
    assert client.post(link, NEW).status_code == 302


@pytest.mark.parametrize("has_second_factor", [False, True])
def test_a_reset_lifts_the_lock_only_where_it_guards_no_second_factor(client, link, engineer, has_second_factor):
    if has_second_factor:
        SecondFactor.objects.create(user=engineer, seed="seed")
    for _ in range(5):
        count_failure(engineer)
    assert client.post(link, NEW).status_code == 302
    assert is_locked(engineer) == has_second_factor


def test_an_account_gets_three_mails_an_hour_from_any_number_of_addresses(client, cast, mailoutbox, still_clock):
    assert {ask(client, REMOTE_ADDR=f"192.0.2.{number}").status_code for number in range(5)} == {302}
    assert len(mailoutbox) == 3
