"""Twenty people read, register, calibrate and issue at once, with no pause. Any error or lost record fails the run."""

import argparse
import json
import secrets
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

from tests.benchmarks.bench_scale import slow_end
from tests.benchmarks.bench_submit import END_GAUGE
from tests.benchmarks.generated import Visitor, generated_lab
from tests.labs import Api

PEOPLE = 20
# One in so many also has the manager issue each certificate, as nobody may issue their own.
ISSUER_IN = 4
ADD_PEOPLE = """
import json
from labsite.core.accounts.services import create_token_on_server
from labsite.core.models import User
hashed, tokens = User.objects.get(username="engineer").password, {}
for name in %r:
    user = User.objects.create(username=name, name="Example User", password=hashed, is_engineer=True)
    tokens[name] = create_token_on_server(user)
print(json.dumps(tokens))
"""


class Person:
    def __init__(self, lab, name, token, issues):
        self.lab, self.name, self.issues = lab, name, issues
        self.pages, self.api = Visitor(lab, name), Api(lab.url, token)
        self.manager = lab.api("manager")
        self.times, self.numbers = [], []
        self.procedure = self.first("procedures/?search=P-01")
        self.standard = self.first("instruments/?search=L-0001")
        self.customer = self.first("customers/")

    def ask(self, client, method, path, **sent):
        started = time.perf_counter()
        answer = client.request(method, path, json=sent or None)
        self.times.append((time.perf_counter() - started) * 1000)
        assert answer.ok, f"{method} {path}: status {answer.status_code}, {answer.text[:300]}"
        return answer

    def first(self, path):
        return self.ask(self.api, "GET", path).json()["results"][0]["id"]

    def post(self, path, **sent):
        return self.ask(self.api, "POST", path, **sent).json()

    def calibrate(self, asset):
        details = {"manufacturer": "Example Instruments", "model": "DC-150", "resolution": "0.01 mm", "serial": asset}
        item = self.post("instruments/", asset=asset, description="Caliper", customer=self.customer, **details)
        point = {"nominal": "100", "readings": {"l_ix": ["100.01"] * 3}}
        section = {"procedure": self.procedure, "standards": {"Gauge blocks": self.standard}, "points": [point]}
        day = str(datetime.now(UTC).date() - timedelta(days=1))
        about = {"performed_on": day, "received_on": day, "item_condition": "Clean", "temperature": "20", "soak": "4"}
        draft = self.post("calibrations/", instrument=item["id"], sections=[section], humidity="45", **about)
        done = self.post(f"calibrations/{draft['id']}/complete/", version=draft["version"])
        assert done["results"][0]["reported_value"] == "10"
        return done["id"]

    def work(self, rounds):
        for turn in range(rounds):
            asset = f"{self.name}-{turn}"
            for path in ("/", "/instruments/", "/calibrations/?status=draft", "/search/?q=caliper"):
                self.ask(self.pages, "GET", path)
            calibration = self.calibrate(asset)
            assert "L-0001" in self.ask(self.pages, "GET", f"/calibrations/{calibration}/?tab=chain").text
            calculation = self.post("calculations/", document=END_GAUGE)
            if self.issues:
                draft = self.post("certificates/", calibration=calibration)
                path = f"certificates/{draft['id']}/issue/"
                issued = self.ask(self.manager, "POST", path, password=self.lab.password).json()
                self.numbers.append(int(issued["number"].rpartition("-")[2]))
            assert self.api.finished(f"calculations/{calculation['id']}/")["status"] == "done"


def run(lab, rounds):
    team = secrets.token_hex(4)
    names = [f"{team}-{number}" for number in range(PEOPLE)]
    tokens = json.loads(lab.manage("shell", "--verbosity=0", "--command", ADD_PEOPLE % names))
    lab.token("manager")
    with ThreadPoolExecutor(PEOPLE) as pool:
        people = list(pool.map(lambda n: Person(lab, names[n], tokens[names[n]], n % ISSUER_IN == 0), range(PEOPLE)))
        started = time.perf_counter()
        list(pool.map(lambda person: person.work(rounds), people))
        elapsed = time.perf_counter() - started
    assert people[0].api.get(f"calibrations/?search={team}&status=completed").json()["count"] == PEOPLE * rounds
    numbers = sorted(number for person in people for number in person.numbers)
    assert numbers == list(range(numbers[0], numbers[0] + rounds * PEOPLE // ISSUER_IN))
    assert "Intact" in people[0].pages.get("/audit/check/").text
    assert "Traceback" not in lab.output, lab.output
    times = [each for person in people for each in person.times]
    print(f"  no errors in {len(times)} requests and {elapsed:.0f} s; {len(numbers)} certificates, numbered in a row")
    print(
        f"  median {statistics.median(times):.0f} ms, 95th percentile {slow_end(times):.0f}, slowest {max(times):.0f}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instruments", type=int, default=10_000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", choices=["SQLite", "PostgreSQL"])
    options = parser.parse_args()
    for database in [options.only] if options.only else ["SQLite", "PostgreSQL"]:
        print(f"{PEOPLE} people on {database}, {options.instruments:,} instruments", flush=True)
        with generated_lab(options.instruments, on_postgresql=database == "PostgreSQL") as lab:
            run(lab, options.rounds)


if __name__ == "__main__":
    main()
