from datetime import timedelta
from io import StringIO

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import CommandError, call_command
from rest_framework.test import APIClient

from labsite.core.accounts import services
from labsite.core.audit.trail import history
from labsite.core.models import ApiToken, LabSettings, User
from tests.conftest import PASSWORD


def sign_in(client, password, username="engineer"):
    return client.post("/sign-in/", {"username": username, "password": password})


def test_signing_in_is_logged(client, engineer):
    assert sign_in(client, PASSWORD).url == "/"
    assert history(engineer).first().action == "sign in"


def test_five_wrong_passwords_lock_the_account_until_it_is_unlocked(client, pages, engineer, manager):
    for _ in range(6):
        sign_in(client, "wrong")
    assert sign_in(client, PASSWORD).status_code == 429
    assert history(engineer).filter(action="lock out").count() == 1
    assert "is locked" in pages(manager).get(engineer.get_absolute_url()).text
    pages(manager).post(f"/users/{engineer.pk}/unlock/")
    assert sign_in(client, PASSWORD).status_code == 302


def test_one_locked_account_does_not_lock_the_others(client, cast):
    for _ in range(6):
        sign_in(client, "wrong")
    assert sign_in(client, PASSWORD, "auditor").status_code == 302


def test_an_expired_account_loses_its_session_and_token(cast, pages, api, auditor, manager):
    session, rest = pages(auditor), api(auditor)
    auditor.expires_on = cast.today
    services.save_user(manager, auditor)
    assert session.get("/audit/").status_code == rest.get("/api/v1/audit/").status_code == 200
    auditor.expires_on = cast.today - timedelta(days=1)
    services.save_user(manager, auditor)
    assert session.get("/audit/").status_code == 302
    assert rest.get("/api/v1/audit/").status_code == 401


def test_an_administrator_adds_a_user_and_the_trail_hides_the_password(pages, manager):
    typed = {
        "username": "second",
        "name": "Second Example",
        "password": PASSWORD,
        "is_engineer": "on",
        "is_active": "on",
    }
    assert pages(manager).post("/users/add/", typed).status_code == 302
    added = User.objects.get(username="second")
    assert added.check_password(PASSWORD)
    assert history(added).get().after["password"] == "•••"


def test_a_weak_password_is_refused_at_its_field_and_the_rest_is_kept(pages, manager):
    page = pages(manager).post(
        "/users/add/", {"username": "second", "name": "Kept", "password": "123", "is_auditor": 1}
    )
    assert list(page.context["form"].errors) == ["password"]
    assert 'value="Kept"' in page.text


def test_only_administrators_manage_users(engineer):
    engineer.is_manager = True
    with pytest.raises(PermissionDenied):
        services.save_user(engineer, engineer)


def test_the_last_administrator_cannot_be_removed(manager):
    manager.is_administrator = False
    with pytest.raises(ValidationError, match="one active administrator"):
        services.save_user(User.objects.get(pk=manager.pk), manager)
    assert User.objects.get(pk=manager.pk).is_administrator


def test_changing_ones_password_needs_the_present_one(pages, auditor):
    session, new = pages(auditor), {"password": "another long one", "password_again": "another long one"}
    assert session.post("/account/password/", new | {"present_password": "wrong"}).status_code == 200
    assert session.post("/account/password/", new | {"present_password": PASSWORD}).status_code == 302
    assert User.objects.get(pk=auditor.pk).check_password("another long one")
    assert session.get("/").status_code == 200


def test_the_set_up_link_works_once(client, db):
    link = services.setup_path()
    assert client.get("/setup/guessed/").status_code == 404
    typed = {"lab_name": "New lab", "name": "First", "username": "first", "password": PASSWORD}
    assert client.post(link, typed | {"password_again": PASSWORD}).url == "/lab/edit/"
    assert client.get("/lab/edit/").status_code == 200
    assert LabSettings.load().name == "New lab"
    assert client.get(link).status_code == 404
    assert services.setup_path() is None


def test_a_token_from_the_command_line_works_until_revoked(engineer, pages, auditor):
    printed = StringIO()
    call_command("token", "engineer", stdout=printed)
    key = printed.getvalue().strip()
    rest = APIClient(headers={"Authorization": f"Token {key}"})
    assert rest.get("/api/v1/audit/").status_code == 200
    token = ApiToken.objects.get()
    assert key not in token.digest
    assert pages(auditor).post(f"/account/tokens/{token.pk}/revoke/").status_code == 403
    pages(engineer).post(f"/account/tokens/{token.pk}/revoke/")
    assert rest.get("/api/v1/audit/").status_code == 401


def test_a_token_for_an_unknown_user_is_refused(db):
    with pytest.raises(CommandError, match="nobody"):
        call_command("token", "nobody")


def test_the_api_adds_users_and_never_shows_passwords(api, manager):
    body = {"username": "second", "name": "Second", "is_auditor": True, "new_password": PASSWORD}
    answer = api(manager).post("/api/v1/users/", body)
    assert answer.status_code == 201
    assert not [key for key in answer.json() if "password" in key]
    assert User.objects.get(username="second").check_password(PASSWORD)


def test_the_api_makes_lists_and_revokes_ones_own_tokens_alone(api, engineer, auditor):
    rest = api(auditor)
    made = rest.post("/api/v1/tokens/", {"name": "Nightly export"}).json()
    script = APIClient(headers={"Authorization": f"Token {made['key']}"})
    listed = script.get("/api/v1/tokens/")
    assert [token["name"] for token in listed.json()["results"]] == ["Nightly export", "Command line"]
    assert made["key"] not in listed.text
    assert api(engineer).post(f"/api/v1/tokens/{made['id']}/revoke/").status_code == 404
    assert rest.post(f"/api/v1/tokens/{made['id']}/revoke/").json()["revoked_at"]
    assert script.get("/api/v1/tokens/").status_code == 401


def test_guessing_the_present_password_from_an_open_session_locks_the_account(client, pages, api, engineer, manager):
    session = pages(engineer)
    for _ in range(5):
        session.post("/account/password/", {"present_password": "wrong"})
    assert sign_in(client, PASSWORD).status_code == 429
    api(manager).post(f"/api/v1/users/{engineer.pk}/unlock/")
    assert sign_in(client, PASSWORD).status_code == 302
