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
PREPARE = """
from certificates.issuing.drafts import prepare_certificate
from instruments.models import Instrument, Procedure
from labsite.core.models import LabSettings, User
from labsite.example import caliper
from labsite.example.cast import Cast
people = [User.objects.get(username=name) for name in ("engineer", "manager", "auditor")]
cast = Cast(*people, LabSettings.load().today())
procedure, blocks = Procedure.objects.get(code="P-01"), Instrument.objects.get(asset="L-0001")
for number in range(%d):
    sheet = caliper.caliper_sheet(procedure, blocks, caliper.READINGS)
    done = caliper.calibrate_caliper(cast, caliper.caliper(cast, f"DRILL-{number}"), cast.today, sheet)
    print(prepare_certificate(cast.engineer, done).pk)
"""


def add_drafts(lab, count):
    """Draft certificates in the example lab, ready to be issued. Returns their ids."""
    return [int(pk) for pk in lab.manage("shell", "--no-imports", "-c", PREPARE % count).split()]


def assert_done_once(drill, attempt):
    job = drill.finished()
    assert (job["status"], job["attempt"], drill.times_stored()) == ("done", attempt, 1)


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
