import io
import time

import pytest
from django.core.handlers.wsgi import WSGIHandler

from labsite.core.accounts.services import create_token_on_server
from labsite.core.limits.rates import client_address, seconds_to_wait
from labsite.core.models import ApiToken

pytestmark = pytest.mark.usefixtures("cast", "still_clock")


@pytest.fixture
def two_a_minute(settings):
    def set_limit(name):
        settings.RATE_LIMITS = settings.RATE_LIMITS | {name: (2, 60)}

    return set_limit


@pytest.mark.parametrize(
    ("limit", "method", "address"),
    [
        ("sign-in", "post", "/sign-in/"),
        ("sign-in", "post", "/sign-in/code/"),
        ("sign-in", "post", "/forgotten-password/1/key/"),
        ("reset", "post", "/forgotten-password/"),
        ("secret links", "get", "/forgotten-password/1/key/"),
        ("secret links", "get", "/setup/key/"),
        ("secret links", "get", "/verify/key/"),
        ("verified files", "post", "/verify/key/"),
        ("calendar", "get", "/due/calendar/key.ics"),
    ],
)
def test_a_public_route_turns_one_busy_address_away(client, two_a_minute, limit, method, address):
    two_a_minute(limit)
    send = getattr(client, method)
    *answered, refused = (send(address) for _ in range(3))
    assert 429 not in [response.status_code for response in answered]
    assert refused.status_code == 429
    assert 0 < int(refused["Retry-After"]) <= 60
    assert "too many requests" in refused.text
    assert send(address, REMOTE_ADDR="192.0.2.1").status_code != 429


def test_the_api_limits_each_user_whatever_their_token(api, engineer, auditor, two_a_minute):
    two_a_minute("api")
    assert [api(engineer).get("/api/v1/lab/").status_code for _ in range(3)] == [200, 200, 429]
    assert api(engineer).get("/api/v1/lab/")["Retry-After"]
    assert api(auditor).get("/api/v1/lab/").status_code == 200


def test_the_count_starts_again_with_each_period(two_a_minute, monkeypatch):
    two_a_minute("api")
    later = time.time() + [seconds_to_wait("api", 1) for _ in range(3)][-1]
    assert seconds_to_wait("api", 1)
    monkeypatch.setattr(time, "time", lambda: later)
    assert not seconds_to_wait("api", 1)


def test_limits_hold_within_a_process_while_the_broker_is_down(settings, tmp_path, two_a_minute):
    two_a_minute("api")
    settings.USE_BROKER, settings.CELERY_BROKER_URL = True, f"redis+socket://{tmp_path}/absent.sock"
    assert [bool(seconds_to_wait("api", 1)) for _ in range(3)] == [False, False, True]


@pytest.mark.parametrize(
    ("proxies", "forwarded", "expected"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.1, 192.0.2.2", "192.0.2.2"),
        (2, "192.0.2.1, 192.0.2.2, 192.0.2.3", "192.0.2.2"),
        (2, "192.0.2.1", "127.0.0.1"),
        (1, "", "127.0.0.1"),
        (1, "2001:db8::17", "2001:db8::/64"),
        (1, "::ffff:192.0.2.1", "192.0.2.1"),
    ],
)
def test_only_trusted_proxies_name_the_client(rf, settings, proxies, forwarded, expected):
    settings.TRUSTED_PROXIES = proxies
    assert client_address(rf.get("/", headers={"X-Forwarded-For": forwarded})) == expected


@pytest.mark.parametrize("address", ["/verify/key/", "/sign-in/", "/api/v1/attachments/"])
def test_an_oversized_request_is_refused_unread(rf, settings, address):
    body = io.BytesIO(b"x" * 1000)
    sizes = {"CONTENT_LENGTH": str(settings.MAX_REQUEST_BYTES + 1), "wsgi.input": body}
    response = WSGIHandler().get_response(rf.post(address, **sizes))
    assert (response.status_code, body.tell()) == (413, 0)
    assert "25 MB" in response.text


def test_a_body_of_unstated_length_is_refused_rather_than_taken_for_empty(api, manager):
    sent = api(manager).generic("PATCH", "/api/v1/lab/", headers={"Transfer-Encoding": "chunked"})
    assert sent.status_code == 411


@pytest.mark.parametrize("day", ["0001-01-01", "9999-12-31"])
def test_an_impossible_year_is_refused_at_its_field_in_forms_and_in_the_api(pages, api, manager, auditor, day):
    sent = api(manager).patch(f"/api/v1/users/{auditor.pk}/", {"expires_on": day})
    assert sent.json() == {"expires_on": ["The year must be from 1900 to 2200."]}
    page = pages(manager).post(f"/users/{auditor.pk}/edit/", {"expires_on": day})
    assert page.context["form"].errors["expires_on"] == sent.json()["expires_on"]


def test_an_id_beyond_the_database_s_range_matches_nothing(engineer):
    create_token_on_server(engineer)
    assert ApiToken.objects.filter(user=engineer.pk).exists()
    assert not ApiToken.objects.filter(user=10**30).exists()
