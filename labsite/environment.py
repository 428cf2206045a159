"""Where the lab keeps its files and secrets."""

import os
import secrets
from pathlib import Path

from filelock import FileLock

CHECKOUT = Path(__file__).resolve().parent.parent


def data_folder() -> Path:
    default = CHECKOUT / ".data" if (CHECKOUT / "manage.py").exists() else Path.home() / ".calchain"
    folder = Path(os.environ.get("CALCHAIN_DATA") or default).expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def stored_secret(path: Path) -> str:
    """Reads a secret, generating it on first use. The lock keeps processes that start together on one value."""
    with FileLock(f"{path}.lock"):
        if not path.exists():
            unfinished = path.with_suffix(".new")
            unfinished.touch(mode=0o600)
            unfinished.write_text(secrets.token_urlsafe(48))
            unfinished.replace(path)
        return path.read_text().strip()


def listed(variable: str) -> list[str]:
    return [entry.strip() for entry in os.environ.get(variable, "").split(",") if entry.strip()]
