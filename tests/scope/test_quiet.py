"""Being raised to the CMC is a plain fact. Only a budget far below it is worth a warning."""

import pytest

from labsite.example.scope import CALIPERS
from tests.builders import authorise_manager
from tests.scope.scopes import scope_of
from tests.scope.test_enforcing import STEADY
from tests.scope.test_kinds_of_item import scope_remarks


@pytest.mark.parametrize(("cmc", "warns"), [(CALIPERS["cmc"], False), ("7.3 µm", False), ("7.5 µm", True)])
def test_page_and_checklist_warn_only_far_below_the_cmc(cast, bench, api, pages, cmc, warns):
    authorise_manager(cast)
    scope_of(cast.manager, CALIPERS | {"cmc": cmc})
    calibration, client = bench.calibrate(STEADY), api(cast.manager)
    assert client.get(f"/api/v1/calibrations/{calibration.pk}/").json()["results"][0]["raised_to_cmc"]
    draft = client.post("/api/v1/certificates/", {"calibration": calibration.pk}).json()
    assert bool(scope_remarks(client, f"/api/v1/certificates/{draft['id']}/")) == warns
    page = pages(cast.engineer).get(calibration.get_absolute_url()).text
    assert ("A term is probably missing" in page, "Raised to the CMC" in page) == (warns, not warns)
