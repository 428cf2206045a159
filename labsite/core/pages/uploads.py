"""Keeps an uploaded file from one request to the next, outside the lab's records."""

import hashlib
import re
import secrets
import time
from contextlib import suppress
from pathlib import Path

from django.conf import settings

from labsite.core.accounts.models import User

KEPT_SECONDS = 24 * 3600
KEPT_PER_USER = 10
_DIGEST = re.compile("[0-9a-f]{64}")


def _folder(user: User) -> Path:
    return Path(settings.DATA_FOLDER, "uploads", str(user.pk))


def keep_upload(user: User, content: bytes) -> str:
    folder, digest = _folder(user), hashlib.sha256(content).hexdigest()
    folder.mkdir(parents=True, exist_ok=True)
    with suppress(FileNotFoundError):  # Another request may be clearing up too.
        own = sorted(folder.iterdir(), key=lambda path: -path.stat().st_mtime)
        stale = [path for path in folder.parent.glob("*/*") if path.stat().st_mtime < time.time() - KEPT_SECONDS]
        for path in own[KEPT_PER_USER:] + stale:
            path.unlink(missing_ok=True)
    unfinished = folder / secrets.token_hex(8)
    unfinished.touch(0o600)
    unfinished.write_bytes(content)
    unfinished.replace(folder / digest)
    return digest


def kept_upload(user: User, digest: str) -> bytes | None:
    with suppress(FileNotFoundError):
        if _DIGEST.fullmatch(digest):
            return (_folder(user) / digest).read_bytes()
    return None


def forget_upload(user: User, digest: str) -> None:
    if _DIGEST.fullmatch(digest):
        (_folder(user) / digest).unlink(missing_ok=True)
