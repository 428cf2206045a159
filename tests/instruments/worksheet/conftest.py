import pytest

from instruments.models import Instrument, Procedure
from labsite.example import building
from tests.builders import authorise_manager
from tests.certificates.issuing import ROOM, Desk, answer
from tests.conftest import PASSWORD


class Workshop(Desk):
    """Drafts, queries and checklists through the API."""

    def item(self, description="Instrument", **fields):
        return building.instrument(self.cast, f"X-{Instrument.objects.count()}", description, **fields)

    def procedure(self, budget, bindings, **fields):
        about = {"code": f"T-{Procedure.objects.count()}", "title": "Meters", "field": "Any", "method": "Direct"}
        return building.approved_procedure(self.cast, budget, bindings=bindings, **about | fields)

    def outside_draft(self, item, tables, days=60):
        body = {"instrument": item.pk, "kind": "outside", "performed_on": building.ago(self.cast, days=days)}
        body |= {"provider": "Example Institute", "route": "national_institute", "method": "Direct"}
        body |= {"certificate_number": f"N-{item.asset}-{days}", "sections": tables}
        return answer(self.engineer.post("/api/v1/calibrations/", body))

    def standard(self, tables, description="Standard"):
        item = self.item(description, level="reference")
        self.complete(self.outside_draft(item, tables))
        return item

    def draft(self, item, sections, **fields):
        body = {"instrument": item.pk, "performed_on": self.cast.today, "sections": sections}
        return answer(self.engineer.post("/api/v1/calibrations/", body | ROOM | {"decision_rule": ""} | fields))

    def post(self, calibration, action, body=None):
        return self.engineer.post(f"/api/v1/calibrations/{calibration['id']}/{action}/", body)

    def complete(self, draft):
        return answer(self.post(draft, "complete"))

    def worksheet(self, draft):
        return answer(self.engineer.get(f"/api/v1/calibrations/{draft['id']}/worksheet/"))

    def queries(self, calibration):
        return answer(self.engineer.get(f"/api/v1/calibrations/{calibration['id']}/queries/"))["queries"]

    def confirm(self, calibration):
        keys = [query["key"] for query in self.queries(calibration) if query["holds"]]
        return answer(self.post(calibration, "confirm", {"queries": keys, "reason": "Measured again"}))

    def prepare(self, calibration):
        return answer(self.engineer.post("/api/v1/certificates/", {"calibration": calibration["id"]}))

    def figures_check(self, certificate):
        checks = answer(self.manager.get(f"/api/v1/certificates/{certificate['id']}/checklist/"))["checks"]
        [check] = [check for check in checks if check["key"] == "figures"]
        return check["state"], " ".join(remark["text"] for remark in check["remarks"])

    def sign(self, certificate):
        return self.manager.post(f"/api/v1/certificates/{certificate['id']}/issue/", {"password": PASSWORD})


@pytest.fixture
def shop(cast, api):
    authorise_manager(cast)
    return Workshop(cast, api)
