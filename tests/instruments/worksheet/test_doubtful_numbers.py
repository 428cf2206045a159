"""1,000 is asked about wherever it is typed, and keeps its meaning wherever it is stored."""

import pytest
from django.core.exceptions import ValidationError

from instruments.calibrations.services import complete_calibration, recompute_calibration, start_correction
from instruments.models import Calibration, Check, CheckReading, Instrument, Procedure
from instruments.procedures.services import save_procedure, start_edition
from instruments.register.checks.services import record_reading, save_check
from instruments.register.services import save_instrument
from tests.certificates.issuing import answer, caliper_point, caliper_table

QUESTION = "Is “1,000” 1.000 or 1000?"


def asked(shop, draft):
    return [each["place"] for each in shop.worksheet(draft)["problems"] if "two ways" in each["message"]]


def draft_of(shop, bench, *readings, item=None, room=None, **table):
    sections = [caliper_table(bench, [caliper_point("30", *readings)], **table)]
    return shop.draft(item or bench.item(), sections, **room or {})


def test_a_doubtful_cell_or_tolerance_stops_completion(shop, bench):
    draft = draft_of(shop, bench, "30.00", "1,000", permissible_error="1,000 µm")
    assert asked(shop, draft) == ["sections.0.permissible_error", "sections.0.points.0.readings.l_ix.1"]
    refusal = shop.post(draft, "complete")
    assert refusal.status_code == 400 and QUESTION in str(refusal.json())


def test_a_reading_is_settled_by_its_point_its_column_or_the_rest_of_the_sheet(shop, bench):
    assert not asked(shop, draft_of(shop, bench, "30,003", "29,998"))
    assert not asked(shop, draft_of(shop, bench, "1,003", "0,998"))
    assert not asked(shop, draft_of(shop, bench, "1,003", room={"temperature": "20,1"}))
    assert asked(shop, draft_of(shop, bench, "1,003", "0.998", room={"temperature": "20,1"}))


def test_to_answer_with_a_point_needs_no_reason(shop, bench):
    draft = draft_of(shop, bench, "1,003")
    url, sections = f"/api/v1/calibrations/{draft['id']}/worksheet/", shop.worksheet(draft)["sections"]
    sections[0]["points"][0]["readings"]["l_ix"] = ["1003"] * 3
    assert "reason" in shop.engineer.patch(url, {"sections": sections}).json()
    sections[0]["points"][0]["readings"]["l_ix"] = ["1.003"] * 3
    answer(shop.engineer.patch(url, {"sections": sections}))
    assert not asked(shop, draft)


def test_a_stored_tolerance_keeps_its_meaning(shop, bench, cast):
    item = bench.item()
    item.permissible_error = "1,000 mm"
    with pytest.raises(ValidationError, match=r"1\.000 or 1000"):
        save_instrument(cast.engineer, item)
    Instrument.objects.filter(pk=item.pk).update(permissible_error="1,000 mm")
    item = save_instrument(cast.engineer, Instrument.objects.get(pk=item.pk))
    done = Calibration.objects.get(pk=shop.complete(draft_of(shop, bench, "30.00", item=item))["id"])

    Instrument.objects.filter(pk=item.pk).update(permissible_error="")
    again = recompute_calibration(cast.manager, done, "A better standard")
    corrected = complete_calibration(cast.engineer, start_correction(cast.engineer, again, "A slip"))
    assert [each.results.get().upper_limit for each in (done, again, corrected)] == ["1000"] * 3  # µm


def test_a_procedure_is_asked_only_about_its_new_points(bench, cast):
    draft = start_edition(cast.engineer, bench.procedure)
    Procedure.objects.filter(pk=draft.pk).update(points=["1,005"])
    draft = save_procedure(cast.engineer, Procedure.objects.get(pk=draft.pk))
    draft.points = ["1,005", "1,000"]
    with pytest.raises(ValidationError, match=r"1\.000 or 1000"):
        save_procedure(cast.engineer, draft)


def test_the_reading_of_a_check_is_settled_by_its_centre(shop, cast):
    check = Check(instrument=shop.item(level="reference"), name="Block", unit="mm", centre="25", sigma="0.01")
    save_check(cast.engineer, check)
    record_reading(cast.engineer, CheckReading(series=check, value="25,003", on=cast.today))
    with pytest.raises(ValidationError, match=r"1\.000 or 1000"):
        record_reading(cast.engineer, CheckReading(series=check, value="1,000", on=cast.today))
