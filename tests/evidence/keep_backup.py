"""Writes this version's backup of the example lab, with throw-away keys: `python -m tests.evidence.keep_backup`."""

import tempfile
from pathlib import Path

from labsite import __version__
from tests.labs import fresh_lab

KEPT = Path(__file__).with_name("backups")

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, fresh_lab(Path(folder), DATABASE_URL=None) as lab:
        lab.fill(demo=True).manage("verify")
        print(lab.manage("backup", KEPT / f"example-{__version__}.zip"))
