"""A database that is down, locked or full: which of these an error means, and whether anything was saved before it."""

import errno
from contextvars import ContextVar
from typing import Any

from django.db import InterfaceError, OperationalError
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

DOWN = _("The database cannot be reached or written to.")
BUSY = _("The database is busy with other work.")
FULL = _("The server's disk is full.")

# By the start of SQLite's name for an error, or of PostgreSQL's code.
CAUSES = {
    ("SQLITE_FULL", "53100"): FULL,
    ("SQLITE_BUSY", "SQLITE_LOCKED", "55P03", "40P01", "53300"): BUSY,
    ("SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_READONLY", "08", "57P", "58"): DOWN,
}

may_have_saved: ContextVar[bool] = ContextVar("may_have_saved", default=False)


def forget_saving(**kwargs: Any) -> None:
    may_have_saved.set(False)


def outage_behind(error: BaseException | None) -> StrOrPromise | None:
    """None for any other error. An outage often causes further errors, so the earlier ones are looked at too."""
    while error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            return FULL
        if isinstance(error, OperationalError | InterfaceError):
            code = getattr(error.__cause__, "sqlite_errorname", None) or getattr(error.__cause__, "sqlstate", None)
            if code is None:
                return DOWN
            if cause := next((cause for starts, cause in CAUSES.items() if code.startswith(starts)), None):
                return cause
        error = error.__context__
    return None
