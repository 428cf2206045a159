"""A caliper lab that is worked through the API alone."""

from datetime import timedelta

from labsite.core.jobs.running import run_job
from labsite.core.models import Job
from labsite.example.caliper import BLOCKS
from tests.certificates.issuing import ROOM, Issued, answer, caliper_point, caliper_table
from tests.conftest import PASSWORD


class Lab:
    def __init__(self, cast, bench, api, client):
        self.cast, self.bench, self.client = cast, bench, client
        self.engineer, self.manager = api(cast.engineer), api(cast.manager)

    def ago(self, days):
        return self.cast.today - timedelta(days=days)

    def get(self, path, **query):
        return answer(self.manager.get(f"/api/v1/{path}", query))

    def post(self, who, path, **body):
        return answer(who.post(f"/api/v1/{path}", body))

    def run_jobs(self):
        while job := Job.objects.filter(status="queued").last():
            run_job(job.pk)
            job.refresh_from_db()
            assert job.status == "done", job.error

    def begin(self, days=0, points=("30", "150")):
        table = caliper_table(self.bench, [caliper_point(each, f"{each}.00") for each in points])
        item, day = self.bench.item(), self.ago(days)
        received = {"received_on": day, "item_condition": "Clean"}
        body = {"instrument": item.pk, "performed_on": day, "sections": [table]} | ROOM | received
        return self.post(self.engineer, "calibrations/", **body)["id"]

    def complete(self, draft):
        return self.engineer.post(f"/api/v1/calibrations/{draft}/complete/")

    def work(self, days=10, **options):
        return answer(self.complete(self.begin(days, **options)))["id"]

    def refusal_of_new_work(self, days=0, **options):
        response = self.complete(self.begin(days, **options))
        return "" if response.status_code == 200 else " ".join(each[0] for each in response.json().values())

    def correct(self, calibration, change=lambda sections: None):
        draft = self.post(self.engineer, f"calibrations/{calibration}/correct/", reason="Recomputed")
        change(draft["sections"])
        answer(self.engineer.patch(f"/api/v1/calibrations/{draft['id']}/", {"sections": draft["sections"]}))
        return self.complete(draft["id"])

    def blocks_return(self, off_by=0.0, days=2, only=None, **table):
        """An outside certificate that finds the blocks, or `only` one, so many µm longer than before."""
        rows = [
            {"nominal": nominal, "value": f"{value + off_by * (only in (None, nominal)):.3f}", "uncertainty": f"{U}0"}
            for nominal, (value, U) in BLOCKS.items()
        ]
        section = {"states": "correction", "unit": "mm", "result_unit": "µm", "k": "2", "points": rows} | table
        about = {"provider": "Example Institute", "certificate_number": f"B-{days}", "route": "national_institute"}
        about |= {"instrument": self.bench.blocks.pk, "kind": "outside", "method": "Interferometry"}
        draft = self.post(self.engineer, "calibrations/", performed_on=self.ago(days), sections=[section], **about)
        return answer(self.complete(draft["id"]))["id"]

    def draft_of(self, calibration):
        return self.post(self.engineer, "certificates/", calibration=calibration)["id"]

    def remarks(self, calibration):
        checks = self.get(f"certificates/{self.draft_of(calibration)}/checklist/")["checks"]
        about_results = [each for each in checks if each["key"] in ("chain", "nonconformities")]
        return [remark["text"] for each in about_results for remark in each["remarks"]]

    def sign(self, draft):
        return self.manager.post(f"/api/v1/certificates/{draft}/issue/", {"password": PASSWORD})

    def refusal_of_issue(self, calibration):
        response = self.sign(self.draft_of(calibration))
        assert response.status_code == 400, "It was issued."
        return str(response.json())

    def issue(self, calibration):
        return Issued(self.engineer, calibration, answer(self.sign(self.draft_of(calibration))))

    def doubts(self, calibration):
        return self.get(f"calibrations/{calibration}/")["doubts"]

    def states(self, calibration):
        return [(each["kind"], each["state"]) for each in self.doubts(calibration)]

    def accept(self, calibration, **more):
        [key] = [each["key"] for each in self.doubts(calibration) if each["holds"]]
        return self.manager.post(
            "/api/v1/doubts/accept/", {"key": key, "calibration": calibration, "reason": "Looked into"} | more
        )

    def assess(self, calibration, **question):
        nonconformity = self.post(self.engineer, f"calibrations/{calibration}/impact/", **question)["nonconformity"]
        self.run_jobs()
        return nonconformity

    def decide(self, nonconformity, kind):
        self.post(self.manager, f"nonconformities/{nonconformity}/decisions/", kind=kind, text="Decided")

    def close(self, nonconformity):
        path = f"nonconformities/{nonconformity}/"
        if self.get(path)["assessments"]:
            for customer in {row["customer"] for row in self.get(f"{path}affected/")["results"]} - {None}:
                self.post(self.manager, f"{path}notices/", customer=customer, note="By e-mail")
        self.post(self.manager, f"{path}close/", reason="Dealt with")

    def amend_all(self, nonconformity, **options):
        job = self.post(self.manager, f"nonconformities/{nonconformity}/amend/", **options)
        self.run_jobs()
        return self.get(f"jobs/{job['id']}/")["result"]["calibrations"]

    def public_word(self, certificate):
        page = self.client.get("/" + self.get(f"certificates/{certificate}/")["verification_url"].split("/", 3)[3]).text
        [word] = [each for each in ("Valid.", "Under review.", "Replaced.", "Withdrawn.") if each in page]
        return word

    def flagged(self):
        return {each["id"] for each in self.get("certificates/", flagged="yes", status="issued")["results"]}
