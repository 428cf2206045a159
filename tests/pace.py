"""Hooks that shorten a run and change no test."""

import pytest

# A worker that began one of these last would keep the other waiting for minutes.
LONGEST_FILES = (
    "tests/running/test_schemathesis.py",
    "tests/test_routes.py",
    "tests/browser/test_accessibility.py",
    "tests/faults/test_lost_records.py",
    "tests/evidence/test_backups.py",
    "tests/running/test_packaging.py",
    "tests/running/test_serve.py",
    "tests/faults/test_lost_jobs.py",
    "tests/browser/test_main_job.py",
    "tests/certificates/test_one_verdict.py",
    "tests/languages/test_speaking.py",
)


def _on_a_roomy_stack(run, **arguments):
    return run(**arguments)


# CPython keeps frames in blocks of 16 kB, and maps and unmaps one each time a call crosses a block's end. In the ORM's
# loops that happens thousands of times a second. A frame this large gets a block with room for all the calls below it.
_on_a_roomy_stack.__code__ = _on_a_roomy_stack.__code__.replace(co_stacksize=2**16)


@pytest.hookimpl(tryfirst=True)
def pytest_runtestloop(session):
    plugins = session.config.pluginmanager
    hooks = plugins.hook.pytest_runtestloop.get_hookimpls()
    entered = [each.plugin for each in hooks if each.wrapper or each.hookwrapper or each.plugin_name == __name__]
    return _on_a_roomy_stack(plugins.subset_hook_caller("pytest_runtestloop", entered), session=session)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    yield
    places = {name: place for place, name in enumerate(LONGEST_FILES)}
    items.sort(key=lambda item: places.get(item.nodeid.partition("::")[0], len(places)))
