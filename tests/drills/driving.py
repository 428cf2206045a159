"""The tests' side of the drills."""

import secrets
from pathlib import Path

import psutil

from tests.labs import CHECKOUT, wait_for

DRILLS = {"DJANGO_SETTINGS_MODULE": "tests.drills.settings", "PYTHONPATH": str(CHECKOUT)}
PEOPLE_ONLY = (
    "from labsite.example.loading import create_cast; from labsite.core.accounts.services import "
    "create_token_on_server; print(create_token_on_server(create_cast('a long test password').engineer))"
)


def add_people(lab):
    """Quicker than the whole example lab."""
    lab.tokens["engineer"] = lab.manage("shell", "--verbosity=0", "--command", PEOPLE_ONLY)
    lab.password = "a long test password"
    return lab


class Drill:
    """A submitted job. A `held` one works until it is released."""

    def __init__(self, lab, held=False, manner="reporting", **fields):
        self.lab = lab
        self.until = lab.folder / secrets.token_hex(4)
        parameters = {"manner": manner, "until": str(self.until) if held else None}
        answer = lab.api("engineer").post("drills/", json={"parameters": parameters, **fields})
        assert answer.status_code == 202, answer.text
        self.id = answer.json()["id"]
        self.path = f"jobs/{self.id}/"

    def state(self):
        return self.lab.api("engineer").get(self.path).json()

    def process(self):
        file = Path(f"{self.until}.pid")
        return psutil.Process(int(wait_for(lambda: file.exists() and file.read_text())))

    def release(self):
        self.until.touch()
        return self

    def finished(self):
        return self.lab.api("engineer").finished(self.path)

    def times_stored(self):
        return self.lab.api("engineer").get(f"audit/?action=drill done&record_id={self.id}").json()["count"]
