import pytest
from django.apps import apps
from django.db import IntegrityError, connection, transaction
from django.db.models.functions import Upper

from labsite.core import immutability
from labsite.core.administration.lab.services import save_lab_settings
from labsite.core.audit.chain import find_breaks
from labsite.core.audit.trail import history, log_event
from labsite.core.errors import Conflict
from labsite.core.models import ApiToken, AuditEntry, LabSettings, User


@pytest.fixture
def trail(engineer, django_capture_on_commit_callbacks):
    """A committed trail that has lost its triggers, as if to someone with the database's password."""
    with django_capture_on_commit_callbacks(execute=True):
        for _ in range(3):
            log_event(engineer, engineer, "sign in")
    connection.check_constraints()
    immutability.drop_triggers(connection)
    return list(AuditEntry.objects.order_by("id"))


def test_a_change_logs_who_what_before_after_and_why(manager, pages):
    lab = LabSettings.load()
    lab.rounding = "up"
    save_lab_settings(manager, lab, "Asked for by the assessor")
    entry = history(lab).first()
    assert (entry.user, entry.action, entry.reason) == (manager, "change", "Asked for by the assessor")
    assert (entry.before, entry.after) == ({"rounding": "nearest"}, {"rounding": "up"})
    assert "Upwards" in pages(manager).get("/lab/?tab=history").text


def test_writes_outside_any_service_are_logged_too(engineer):
    User.objects.filter(pk=engineer.pk).update(name="Renamed")
    assert history(engineer).first().after == {"name": "Renamed"}
    assert "renamed" in User.objects.get(pk=engineer.pk).search_text
    ApiToken.objects.bulk_create([ApiToken(user=engineer, name="Bulk", digest="0")])
    ApiToken.objects.all().delete()
    assert [(entry.username, entry.action) for entry in history(engineer)[:2]] == [
        ("(system)", "delete"),
        ("(system)", "create"),
    ]


def test_a_bulk_update_may_compute_its_values(engineer):
    User.objects.filter(pk=engineer.pk).update(name=Upper("username"))
    assert history(engineer).first().after == {"name": "ENGINEER"}


def test_a_stale_copy_cannot_overwrite_a_newer_one(manager):
    first, second = LabSettings.load(), LabSettings.load()
    first.contact, second.name = "new contact", "new name"
    save_lab_settings(manager, first)
    with pytest.raises(Conflict):
        save_lab_settings(manager, second)
    assert LabSettings.load().contact == "new contact"


def test_a_conflict_is_409_in_the_api_and_keeps_the_typing_on_the_page(api, pages, manager, engineer):
    assert api(manager).patch(f"/api/v1/users/{engineer.pk}/", {"name": "A", "version": 1}).status_code == 200
    assert api(manager).patch(f"/api/v1/users/{engineer.pk}/", {"name": "B", "version": 1}).status_code == 409
    typed = {"username": "engineer", "name": "Typed", "is_engineer": "on", "seen_version": 1}
    page = pages(manager).post(f"/users/{engineer.pk}/edit/", typed).text
    assert "Someone else changed" in page
    assert 'value="Typed"' in page
    assert User.objects.get(pk=engineer.pk).name == "A"


@pytest.mark.parametrize("statement", ["UPDATE core_auditentry SET reason = 'x'", "DELETE FROM core_auditentry"])
def test_the_database_refuses_to_touch_entries(cast, statement):
    with pytest.raises(IntegrityError, match="final"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


def test_migrating_leaves_every_trigger_in_place_and_a_lost_one_is_reported(db):
    assert immutability.check_triggers(["default"]) == []
    immutability.drop_triggers(connection)
    frozen = [model for model in apps.get_models() if getattr(model, "frozen_when", "")]
    assert len(immutability.check_triggers(["default"])) >= 2 * len(frozen) > 0


def test_an_untouched_trail_is_intact(trail):
    assert list(find_breaks()) == []


def test_an_altered_entry_shows(trail, pages, auditor):
    AuditEntry.objects.filter(pk=2).update(username="someone else")
    assert list(find_breaks()) == ["Audit entry 2 was altered."]
    assert "Audit entry 2 was altered." in pages(auditor).get("/audit/check/").text


def test_a_removed_tail_shows_even_after_further_work(trail, engineer, django_capture_on_commit_callbacks):
    last = trail[-1].pk
    AuditEntry.objects.filter(pk__gte=last - 1).delete()
    expected = [f"Audit entries {last - 1} to {last} are missing."]
    assert list(find_breaks()) == expected
    with django_capture_on_commit_callbacks(execute=True):
        for _ in range(5):
            log_event(engineer, engineer, "sign in")
    assert list(find_breaks()) == expected


def test_hashes_depend_on_the_key(trail, settings):
    settings.AUDIT_KEY = "another key"
    assert len(list(find_breaks())) == len(trail)
