"""The cast of users that all tests share."""

import time
from pathlib import Path

import pytest
from django.test import Client
from rest_framework.test import APIClient

from labsite.core.accounts.services import create_token_on_server
from labsite.core.limits.counters import counters
from labsite.core.models import User
from labsite.example.loading import create_cast
from tests.builders import CaliperBench
from tests.remembering import remembered, watch_for_patches, watch_for_settings  # noqa: F401

pytest_plugins = ["tests.labs", "tests.pace", "tests.second_database"]

PASSWORD = "a long test password"
SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(autouse=True)
def own_audit_head(settings, tmp_path):
    settings.AUDIT_HEAD_FILE = tmp_path / "audit.head"


@pytest.fixture(autouse=True)
def own_rate_limits():
    counters.own, counters.paused_until = {}, 0


@pytest.fixture
def still_clock(monkeypatch):
    """No period of a rate limit ends during the test."""
    now = time.time()
    monkeypatch.setattr(time, "time", lambda: now)


@pytest.fixture
def cast(db):
    """An accredited lab with its people and no other records."""
    return remembered(create_cast)(PASSWORD)


@pytest.fixture
def engineer(cast):
    return cast.engineer


@pytest.fixture
def manager(cast):
    """The quality manager, who is the administrator too."""
    return cast.manager


@pytest.fixture
def auditor(cast):
    return cast.auditor


@pytest.fixture
def administrator(cast):
    return User.objects.create(username="administrator", name="Example Administrator", is_administrator=True)


@pytest.fixture
def bench(cast):
    return CaliperBench(cast)


@pytest.fixture
def pages():
    """pages(user) is a signed-in browser session."""

    def signed_in(user):
        client = Client()
        client.force_login(user, "labsite.core.accounts.backends.ExpiringBackend")
        return client

    return signed_in


@pytest.fixture
def api():
    """api(user) is a REST client with that user's token."""

    def with_token(user):
        client = APIClient()
        client.credentials(HTTP_AUTHORIZATION=f"Token {create_token_on_server(user)}")
        return client

    return with_token
