"""Whoever changed or completed a calibration is no independent signer."""

import pytest

from instruments.calibrations.services import HEADER_FIELDS
from instruments.calibrations.sheets import copy_of, sheet_of, write_sheet
from instruments.records.calibrations import Calibration
from labsite.core.audit.trail import change, log_event
from labsite.core.roles import MANAGERS
from labsite.example.caliper import SLOT, gauge_blocks
from tests.independence.calls import issue, ok, patch, post


def assert_not_independent(answer):
    assert answer.status_code == 400 and "yourself" in answer.text, answer.content


@pytest.mark.parametrize("what", ["tolerance", "rule", "standard", "conditions", "header", "completing"])
def test_a_manager_who_touched_the_draft_does_not_sign(cast, bench, api, both, what):
    draft = bench.draft()
    sheet, path = sheet_of(draft), f"calibrations/{draft.pk}/"
    changes = {
        "tolerance": {"sections": [sheet[0] | {"permissible_error": "0.3 mm"}]},
        "rule": {"rule_agreement": "Order 2"},
        "standard": {"sections": [sheet[0] | {"standards": {SLOT: gauge_blocks(cast, "L-2", (0,)).pk}}]},
        "conditions": {"temperature": "20.0"},
        "header": {"item_condition": "As new"},
    }
    if what in changes:
        ok(patch(api(both), path, reason="Mended", **changes[what]))
    ok(post(api(cast.engineer if what in changes else both), f"{path}complete/"))
    assert_not_independent(issue(api(both), draft.pk))


def test_a_change_to_an_earlier_version_counts(cast, bench, api, both):
    draft, engineer = bench.draft(), api(cast.engineer)
    ok(patch(api(both), f"calibrations/{draft.pk}/", temperature="20.0"))
    ok(post(engineer, f"calibrations/{draft.pk}/complete/"))
    later = ok(post(engineer, f"calibrations/{draft.pk}/correct/", reason="A slip"))["id"]
    ok(post(engineer, f"calibrations/{later}/complete/"))
    assert_not_independent(issue(api(both), later))


def test_a_manager_who_only_looked_allowed_or_had_it_recomputed_signs(cast, bench, api, both):
    draft = bench.draft(item=bench.item(level="working"), due_on="2040-01-01")
    path, manager = f"calibrations/{draft.pk}/", api(both)
    ok(patch(manager, f"{path}worksheet/", sections=sheet_of(draft)))
    ok(post(manager, f"{path}allow-validity/", reason="Stable"))
    log_event(both, draft, "assess impact")
    with change(both, MANAGERS, "recompute"):
        draft.refresh_from_db()
        draft.remarks = "Recomputed"
        draft.save()
    ok(post(api(cast.engineer), f"{path}complete/"))
    stray = ok(post(manager, f"{path}correct/", reason="Perhaps"))["id"]
    ok(post(manager, f"calibrations/{stray}/discard/", reason="It was right"))
    assert ok(issue(manager, draft.pk))["status"] == "issued"


def test_a_correction_that_was_only_recomputed_leaves_the_manager_free_to_sign(cast, bench, api, both):
    draft = bench.draft()
    ok(post(api(cast.engineer), f"calibrations/{draft.pk}/complete/"))
    with change(both, MANAGERS, "recompute"):
        copied = {name: getattr(draft, name) for name in [*HEADER_FIELDS, "customer"]}
        again = Calibration.objects.create(**copied, replaces=draft, original=draft, operator=both)
        write_sheet(again, copy_of(sheet_of(draft)))
    ok(post(api(cast.engineer), f"calibrations/{again.pk}/complete/"))
    assert ok(issue(api(both), again.pk))["status"] == "issued"


def test_the_one_person_labs_switch_lets_the_manager_sign_their_own_work(bench, api, both):
    draft, client = bench.draft(), api(both)
    ok(post(client, f"calibrations/{draft.pk}/complete/"))
    assert_not_independent(issue(client, draft.pk))
    ok(patch(client, "lab/", approver_must_differ=False))
    assert ok(issue(client, draft.pk))["status"] == "issued"
