"""What the settings read from the environment, and where the lab keeps its files and secrets."""

import hashlib
import os
import re
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from filelock import FileLock

CHECKOUT = Path(__file__).resolve().parent.parent


def data_folder() -> Path:
    default = CHECKOUT / ".data" if (CHECKOUT / "manage.py").exists() else Path.home() / ".calchain"
    folder = Path(os.environ.get("CALCHAIN_DATA") or default).expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def stored_secret(path: Path, generate: Callable[[], str] = lambda: secrets.token_urlsafe(48)) -> str:
    """Reads a secret, generating it on first use. The lock keeps processes that start together on one value."""
    with FileLock(f"{path}.lock"):
        if not path.exists():
            unfinished = path.with_suffix(".new")
            unfinished.touch(mode=0o600)
            unfinished.write_text(generate())
            unfinished.replace(path)
        return path.read_text().strip()


def listed(variable: str) -> list[str]:
    return [entry.strip() for entry in os.environ.get(variable, "").split(",") if entry.strip()]


def whole_number(variable: str, default: int) -> int:
    text = os.environ.get(variable, "").strip() or str(default)
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise SystemExit(f"{variable} is {text!r}. It must be a whole number, like {default}.")
    return int(text)


def fingerprint(text: object) -> str:
    return hashlib.sha256(os.fsencode(str(text))).hexdigest()[:12]


def broker_socket(folder: Path) -> Path:
    """Where the embedded broker listens. A socket's path must be short, and this one must also fit into a URL."""
    socket = folder / "run" / "broker.sock"
    if re.fullmatch(r"[A-Za-z0-9_./-]{1,100}", str(socket)):
        return socket
    return Path("/tmp", f"calchain-{fingerprint(folder)}", socket.name)


def site_url() -> str:
    url = (os.environ.get("CALCHAIN_URL") or "http://127.0.0.1:8000").rstrip("/")
    if not re.fullmatch(r"https?://([\w.-]+|\[[0-9a-fA-F:]+\])(:\d{1,5})?", url):
        raise SystemExit(f"CALCHAIN_URL is {url!r}. It must be an address with no path, like https://lab.example.org.")
    return url


class MailServer(NamedTuple):
    host: str
    port: int
    user: str
    password: str
    starts_tls: bool
    is_tls: bool


def mail_server() -> MailServer | None:
    if not (url := os.environ.get("CALCHAIN_SMTP_URL")):
        return None
    ports = {"smtp": 25, "smtp+tls": 587, "smtps": 465}
    # The message leaves the value out, as it may hold a password.
    wrong = SystemExit("CALCHAIN_SMTP_URL must be like smtp+tls://user:password@host:587 (or smtp://, or smtps://).")
    try:
        parts = urlsplit(url)
        port = parts.port or ports[parts.scheme]
    except (KeyError, ValueError):
        raise wrong from None
    if parts.scheme not in ports or not parts.hostname:
        raise wrong
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    return MailServer(parts.hostname, port, user, password, parts.scheme == "smtp+tls", parts.scheme == "smtps")
