"""Records that many tests start from are made by the services once, and after that by repeating their SQL.

The audit trail's last hash stands for all the records there are, so a step is repeated only on the very records that
it was first made on. PostgreSQL does not give an id again after a rollback, so there the services run every time.
"""

import pickle
from functools import wraps

import pytest
from django.core.signals import setting_changed
from django.db import connection
from django.utils import timezone, translation

from labsite.core.audit.models import AuditEntry
from labsite.example.cast import Cast

_steps = {}
# The states that other tests can reach too: the empty lab, and what remembered steps make of it.
_shared_states = {None}
# Patched code or other settings may make other records, which must neither reach other tests nor give way to theirs.
_patches, _unusual = set(), set()


@pytest.fixture(scope="session", autouse=True)
def watch_for_patches():
    patch, undo = pytest.MonkeyPatch.setattr, pytest.MonkeyPatch.undo

    def noted_patch(self, *arguments, **options):
        _patches.add(self)
        patch(self, *arguments, **options)

    def noted_undo(self):
        _patches.discard(self)
        undo(self)

    pytest.MonkeyPatch.setattr, pytest.MonkeyPatch.undo = noted_patch, noted_undo
    yield
    pytest.MonkeyPatch.setattr, pytest.MonkeyPatch.undo = patch, undo


@pytest.fixture(autouse=True)
def watch_for_settings(request):
    def note(setting, **_):
        _unusual.update({setting} - {"AUDIT_HEAD_FILE"})

    # Repeated SQL leaves nothing to be done at the commit.
    _unusual.update({"django_capture_on_commit_callbacks"}.intersection(request.fixturenames))
    setting_changed.connect(note)
    yield
    setting_changed.disconnect(note)
    _unusual.clear()


def _state():
    return AuditEntry.objects.values_list("hash", flat=True).first()


def _recorded(build, arguments):
    writes = []

    def note(execute, sql, values, many, context):
        done = execute(sql, values, many, context)
        if not sql.startswith("SELECT"):
            writes.append((sql, values, many))
        return done

    with connection.execute_wrapper(note):
        return writes, build(*arguments)


def _repeat(writes):
    with connection.cursor() as cursor:
        for sql, values, many in writes:
            (cursor.executemany if many else cursor.execute)(sql, values)
            cursor.fetchall()


def remembered(build):
    """For a function that only writes records. Each caller gets a copy of what it returned."""

    @wraps(build)
    def built(*arguments):
        can_repeat = connection.vendor == "sqlite" and connection.in_atomic_block and not (_patches or _unusual)
        if not can_repeat or (state := _state()) not in _shared_states:
            return build(*arguments)
        # The state has the cast's people in it.
        named = tuple(each.today if isinstance(each, Cast) else each for each in arguments)
        key = build, named, state, timezone.localdate(), translation.get_language()
        if key in _steps:
            writes, pickled = _steps[key]
            _repeat(writes)
            return pickle.loads(pickled)
        writes, result = _recorded(build, arguments)
        _steps[key] = writes, pickle.dumps(result)
        _shared_states.add(_state())
        return result

    return built
