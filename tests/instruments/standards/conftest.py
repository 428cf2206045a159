import pytest

from labsite.example.certificates import authorise_manager
from tests.certificates.issuing import answer
from tests.instruments.worksheet.conftest import Workshop


class StandardsShop(Workshop):
    def get(self, path, **query):
        return answer(self.manager.get(f"/api/v1/{path}", query))

    def refusal(self, draft):
        response = self.post(draft, "complete")
        assert response.status_code == 400, "It was completed."
        return {place: " ".join(causes) for place, causes in response.json().items()}

    def states(self, calibration):
        return [(each["kind"], each["state"]) for each in self.get(f"calibrations/{calibration['id']}/")["doubts"]]

    def correct(self, calibration, **table):
        draft = answer(self.post(calibration, "correct", {"reason": "Typed wrongly"}))
        draft["sections"][0] |= table
        answer(self.engineer.patch(f"/api/v1/calibrations/{draft['id']}/", {"sections": draft["sections"]}))
        return self.complete(draft)

    def impact(self, standard, **question):
        """The points that rest on the standard's first calibration."""
        found = self.get(f"calibrations/{standard.calibrations.order_by('pk')[0].pk}/impact/", **question)
        return [point for each in found["customers"] for row in each["calibrations"] for point in row["points"]]


@pytest.fixture
def shop(cast, api):
    authorise_manager(cast)
    return StandardsShop(cast, api)
