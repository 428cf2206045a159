import errno

from django.db import OperationalError, connection

from instruments.models import Customer
from instruments.register.api import CustomerViewSet


def failing(api, user, monkeypatch, step, failure):
    monkeypatch.setattr(CustomerViewSet, step, failure)
    client = api(user)
    client.raise_request_exception = False
    return client.post("/api/v1/customers/", {"name": "Example"})


def test_an_outage_after_the_commit_does_not_claim_that_nothing_was_saved(api, engineer, monkeypatch):
    def lose_the_database(*arguments):
        raise OperationalError

    answer = failing(api, engineer, monkeypatch, "finalize_response", lose_the_database)
    assert (answer.status_code, Customer.objects.count()) == (503, 1)
    assert "may have been saved" in answer.json()["detail"]


def test_a_full_disk_outside_the_database_is_named_too(api, engineer, monkeypatch):
    def spool(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    answer = failing(api, engineer, monkeypatch, "create", spool)
    assert answer.json() == {"detail": "The server's disk is full. Nothing was saved."}


def test_a_faulty_query_is_no_outage(api, engineer, monkeypatch):
    answer = failing(api, engineer, monkeypatch, "create", lambda *_: connection.cursor().execute("SELECT nonsense"))
    assert answer.status_code == 500
