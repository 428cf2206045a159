"""The kinds of job. An app declares its own in its `jobs.py`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from django_stubs_ext import StrOrPromise

from labsite.core.jobs.models import Job, Queue
from labsite.core.roles import STAFF, Roles

# Takes the fraction done. It is cheap to call often, and raises once the job is cancelled or out of time.
ReportProgress = Callable[[float], None]
Handler = TypeVar("Handler", bound=Callable[[Any, ReportProgress], Any])


@dataclass(frozen=True)
class JobFile:
    """What a handler returns when its job makes a file to download."""

    content: bytes
    name: str
    content_type: str
    result: Any = None


@dataclass(frozen=True)
class JobKind:
    label: StrOrPromise
    run: Callable[[Any, ReportProgress], Any]
    time_limit: float
    queue: Queue
    model: type[Job]
    read_roles: Roles
    on_done: Callable[[Any], object] | None
    warm_up: Callable[[], object] | None


KINDS: dict[str, JobKind] = {}


def job_kind(
    name: str,
    label: StrOrPromise,
    *,
    time_limit: float = 60,
    queue: Queue = Queue.SHORT,
    model: type[Job] = Job,
    read_roles: Roles = STAFF,
    on_done: Callable[[Any], object] | None = None,
    warm_up: Callable[[], object] | None = None,
) -> Callable[[Handler], Handler]:
    """Registers `run(job, report_progress)`, which returns a result fit for JSON, or a JobFile.

    `run` gets an instance of `model`, and refuses with a ValidationError. It runs again if its worker is lost, so
    records are written in `on_done(job)`: that runs exactly once, in the transaction that marks the job done.
    `warm_up()` runs before a server forks, to load what the first job would wait for; it may not use the database.
    """

    def register(run: Handler) -> Handler:
        KINDS[name] = JobKind(label, run, time_limit, queue, model, read_roles, on_done, warm_up)
        return run

    return register


def warm_up_kinds() -> None:
    for kind in KINDS.values():
        if kind.warm_up:
            kind.warm_up()
