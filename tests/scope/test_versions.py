from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction

from budgets.scope import services
from budgets.scope.lookup import scope_on
from budgets.scope.models import Capability, Scope, ScopeLine, Suspension
from labsite.core.errors import Conflict
from labsite.core.models import LabSettings
from tests.scope.scopes import HIGH, LOW, START, draft_of, microvolts, scope_of

DAY = date(2022, 6, 1)


def test_a_draft_is_not_in_force(manager):
    draft_of(manager, LOW)
    assert not scope_on(date(2026, 1, 1)).exists
    assert microvolts(date(2026, 1, 1), 1) is None


def test_a_match_names_its_line_and_needs_no_query(manager, django_assert_num_queries):
    line = scope_of(manager, LOW, HIGH).lines.last()
    with django_assert_num_queries(4):
        found = scope_on(DAY).match(method="P-12", measurand="DC voltage", value=2000, unit="mV", result_unit="V")
    assert (found.cmc, found.line_id) == (14e-6, line.pk)
    assert found.line == f"Scope version 1, line {line.capability_id}: DC voltage, 2 V to 20 V"


@pytest.mark.parametrize(
    ("line", "work", "inside"),
    [
        ({"method": "Direct measurement (p-12/2), P-13"}, {}, True),
        ({"method": "P-120"}, {}, False),
        ({"method": ""}, {}, False),
        ({}, {"measurand": "AC voltage"}, False),
        ({"measurand": "Gleichspannung", "method": "Direkt", "procedures": "P-11, P-12"}, {}, True),
        ({"procedures": "P-11"}, {}, False),
        ({}, {"on_site": True}, False),
        ({"site": "customer"}, {}, False),
        ({"site": "both"}, {"on_site": True}, True),
        ({}, {"unit": "A", "result_unit": "µA"}, False),
    ],
)
def test_work_falls_under_a_line_by_procedure_measurand_and_site(manager, line, work, inside):
    scope_of(manager, LOW | line)
    assert microvolts(DAY, 1, **work) == (5.4 if inside else None)


def test_work_is_judged_by_the_version_of_its_day(manager):
    first = scope_of(manager, LOW)
    second = services.open_draft(manager)
    line = second.lines.get()
    line.cmc = "9 µV"
    services.save_line(manager, line)
    services.approve_version(manager, second, date(2023, 1, 1), date(2023, 12, 31))
    days = [date(2019, 12, 31), START, date(2022, 12, 31), date(2023, 1, 1), date(2023, 12, 31), date(2024, 1, 1)]
    assert [microvolts(day, 1) for day in days] == [None, 5.4, 5.4, 9, 9, None]
    assert line.capability_id == first.lines.get().capability_id
    assert first.last_day == date(2022, 12, 31)
    assert [first.standing_on(day) for day in days[:4]] == ["approved", "in_force", "in_force", "superseded"]
    assert second.standing_on(days[-1]) == "expired"


def test_no_scope_is_in_force_after_the_accreditation_ended(manager):
    scope_of(manager, LOW)
    LabSettings.objects.update(accredited_until=DAY)
    assert scope_on(DAY).exists
    assert not scope_on(date(2022, 6, 2)).exists


def test_the_database_refuses_to_change_an_approved_version(manager):
    scope = scope_of(manager, LOW)
    for write in (
        lambda: Scope.objects.update(valid_from=DAY),
        lambda: scope.lines.update(cmc="1 µV"),
        lambda: scope.lines.all().delete(),
        lambda: ScopeLine.objects.create(scope=scope, capability=Capability.objects.create(), **HIGH),
    ):
        with pytest.raises(IntegrityError, match="final"), transaction.atomic():
            write()
    with pytest.raises(ValidationError, match="never changes"):
        services.save_line(manager, scope.lines.get())


def test_nobody_approves_lines_that_changed_after_they_looked(manager):
    seen = draft_of(manager, LOW)
    services.save_lines(manager, Scope.objects.get(), [ScopeLine(**HIGH)])
    with pytest.raises(Conflict):
        services.approve_version(manager, seen, START)


def test_a_line_that_cannot_be_read_is_refused_by_field(manager):
    with pytest.raises(ValidationError) as refusal:
        draft_of(manager, LOW, HIGH | {"cmc": "< 5 µV"})
    assert "less than" in refusal.value.message_dict["cmc"][0]
    assert not ScopeLine.objects.exists()


def test_an_empty_version_and_reversed_dates_are_not_approved(manager):
    draft = services.start_version(manager)
    with pytest.raises(ValidationError, match="at least one line"):
        services.approve_version(manager, draft, START)
    services.save_lines(manager, draft, [ScopeLine(**LOW)])
    with pytest.raises(ValidationError, match="before the version"):
        services.approve_version(manager, draft, DAY, START)


def test_only_the_quality_manager_changes_the_scope(engineer, manager):
    with pytest.raises(PermissionDenied):
        services.start_version(engineer)
    with pytest.raises(PermissionDenied):
        services.approve_version(engineer, draft_of(manager, LOW), START)


def test_a_suspension_holds_between_its_dates_and_through_a_new_version(manager):
    line = scope_of(manager, LOW, HIGH).lines.last()
    suspension = services.suspend_line(manager, line.capability, DAY, "Reference out for repair")
    services.approve_version(manager, services.open_draft(manager), date(2022, 7, 1))
    with pytest.raises(ValidationError, match="already suspended"):
        services.suspend_line(manager, line.capability, START, "Twice")
    services.lift_suspension(manager, suspension, date(2022, 8, 1), "Repaired")
    days = [date(2022, 5, 31), DAY, date(2022, 7, 31), date(2022, 8, 1)]
    assert [microvolts(day, 10) for day in days] == [54, None, None, 54]
    assert microvolts(DAY, 1) == 5.4
    with pytest.raises(IntegrityError, match="final"), transaction.atomic():
        Suspension.objects.update(last_day=DAY)
