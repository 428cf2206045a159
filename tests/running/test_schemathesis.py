"""Schemathesis sends valid and invalid requests, made from our schema, to a lab of its own on this computer."""

import os
import re
import subprocess
import sys

import pytest

from labsite.core.roles import Role

# More, with another seed, for a search by hand: CALCHAIN_EXAMPLES=50 CALCHAIN_SEED=7 CALCHAIN_RECORD=2 pytest …
EXAMPLES = os.environ.get("CALCHAIN_EXAMPLES", "5")
SEED = os.environ.get("CALCHAIN_SEED", "17025")
PHASES = os.environ.get("CALCHAIN_PHASES", "fuzzing")
# A generated id would hardly ever name a record, and the request would end at 404.
RECORD = int(os.environ.get("CALCHAIN_RECORD", "1"))

# It would end its own run if it switched off its own account or revoked its token.
CONFIGURATION = """
parameters = {{ "path.id" = {record} }}

[[operations]]
include-path-regex = "^/api/v1/users/.id."
parameters = {{ "path.id" = {other_user} }}

[[operations]]
include-path-regex = "^/api/v1/tokens/.id."
parameters = {{ "path.id" = {other_token} }}
"""


@pytest.mark.fuzzing
def test_no_generated_request_causes_a_server_error(new_lab):
    lab = new_lab(CALCHAIN_API_RATE="0").start("--demo")
    assert lab.url.startswith("http://127.0.0.1:")
    every_role = {f"is_{role}": True for role in Role.values}
    account = {"username": "tester", "name": "Tester", "new_password": lab.password} | every_role
    lab.api("manager").post("users/", json=account).raise_for_status()
    api = lab.api("tester")
    spare = {
        "other_user": api.get("users/?search=auditor").json()["results"][0]["id"],
        "other_token": api.post("tokens/", json={"name": "Spare"}).json()["id"],
    }
    (lab.folder / "schemathesis.toml").write_text(CONFIGURATION.format(record=RECORD, **spare))
    schema = api.get("schema/?format=json")
    (lab.folder / "schema.json").write_bytes(schema.content)

    run = subprocess.run(
        [
            *(sys.executable, "-m", "schemathesis.cli", "run", "schema.json", f"--url={lab.url}"),
            f"--header=Authorization: Token {lab.token('tester')}",
            *("--checks=not_a_server_error", f"--phases={PHASES}", f"--max-examples={EXAMPLES}", f"--seed={SEED}"),
            *("--max-redirects=0", "--request-timeout=120", "--no-shrink", "--suppress-health-check=all"),
            *("--generation-database=none", "--generation-with-security-parameters=false", "--no-color"),
        ],
        cwd=lab.folder,
        env=os.environ | {"NO_PROXY": "*", "no_proxy": "*"},
        capture_output=True,
        text=True,
        timeout=1800,
    )

    (lab.folder / "schemathesis.log").write_text(run.stdout + run.stderr)
    assert run.returncode == 0, run.stdout + run.stderr
    assert int(re.search(r"Tested: (\d+)", run.stdout)[1]) == sum(map(len, schema.json()["paths"].values()))
    assert api.get("users/").status_code == 200, "The token stopped working, so not all was tried."
    assert "Traceback" not in lab.output
