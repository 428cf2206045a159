"""What a draft keeps when it is saved twice, changes its unit, or corrects a customer."""

import pytest
from django.core.exceptions import ValidationError

from instruments.calibrations import services
from instruments.calibrations.sheets import sheet_of
from instruments.register.services import save_instrument
from labsite.example import building


def test_a_save_that_is_sent_again_is_stored_once(bench, api, engineer):
    draft = bench.draft()
    url, sheet = f"/api/v1/calibrations/{draft.pk}/worksheet/", sheet_of(draft)
    sheet[0]["points"].append({"nominal": "70"})
    body = {"version": draft.version, "key": "first", "sections": sheet}
    first, again = (api(engineer).patch(url, body) for _ in range(2))
    assert again.status_code == 200 and again.json() == first.json()
    assert draft.points.filter(nominal="70").count() == 1
    assert api(engineer).patch(url, body | {"key": "second"}).status_code == 409
    api(engineer).patch(url, {"remarks": "Someone else"})
    assert api(engineer).patch(url, body).status_code == 409


def test_another_unit_under_recorded_readings_needs_a_reason(bench, engineer):
    def in_inches(draft, reason=""):
        draft.refresh_from_db()
        return services.save_calibration(engineer, draft, [sheet_of(draft)[0] | {"unit": "in"}], reason)

    assert not in_inches(bench.draft({"30": []})).reading_corrections.exists()
    draft = bench.draft()
    with pytest.raises(ValidationError, match="mm → in"):
        in_inches(draft)
    kept = in_inches(draft, "It reads in inches").reading_corrections.get()
    assert (kept.old, kept.new, kept.reason) == ("mm", "in", "It reads in inches")


@pytest.mark.parametrize("present_owner", [False, True])
def test_a_correction_takes_the_present_owner_only_when_asked(bench, cast, pages, present_owner):
    done = bench.calibrate()
    item, owner = done.instrument, building.customer(cast, "Example Foundry")
    item.customer = owner
    save_instrument(cast.engineer, item)
    pages(cast.engineer).post(f"/calibrations/{done.pk}/correct/", {"reason": "Owner", "present_owner": present_owner})
    draft = done.corrections.get()
    if present_owner:
        with pytest.raises(ValidationError, match="how the customer agreed"):
            services.complete_calibration(cast.engineer, draft)
        draft.rule_agreement = "Order 2"
        services.save_calibration(cast.engineer, draft)
    assert services.complete_calibration(cast.engineer, draft).customer == (owner if present_owner else done.customer)


def test_closed_jaws_need_no_gauge_block(bench):
    done = bench.calibrate({"0": ["0.00", "0.01", "0.00"]})
    assert {each["calibration"] for each in done.results.get().components} == {done.pk}
