import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from budgets.engine.document.reading import read_document
from budgets.revisions.services import create_budget
from instruments.models import Procedure
from instruments.procedures import services
from instruments.records.procedures import current_procedures
from labsite.core.models import LabSettings, User
from labsite.example import building
from labsite.example.caliper import BUDGET

ABOUT = {
    "code": "P-9",
    "title": "Calipers",
    "field": "Dimensional",
    "measurand": "Length",
    "method": "Direct",
    "unit": "mm",
}
READ = {"L": {"source": "point"}, "l_s": {"source": "point"}, "l_ix": {"source": "readings", "count": 2}}


@pytest.fixture
def revision(cast):
    return building.approved_budget(cast, BUDGET)


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"bindings": {}}, "bindings"),
        ({"bindings": []}, "bindings"),
        ({"bindings": READ | {"nothing": {}}}, "bindings.nothing"),
        ({"bindings": READ | {"P": {"source": "point"}}}, "bindings.P"),
        ({"bindings": READ | {"P": {"source": "guess"}}}, "bindings.P"),
        ({"bindings": READ | {"P": {"resolution": True}}}, "bindings.P"),
        ({"bindings": READ | {"P": {"source": "condition", "condition": "humidity"}}}, "bindings.P"),
        ({"bindings": {"l_ix": {"source": "readings", "count": "3"}}}, "bindings.l_ix"),
        ({"bindings": {"l_ix": {"source": "readings", "count": 0}}}, "bindings.l_ix"),
        ({"bindings": READ | {"l_s": {"source": "standard"}}}, "bindings.l_s"),
        ({"bindings": READ | {"l_s": {"source": "standard", "slot": "S", "certificate": [1]}}}, "bindings.l_s"),
        ({"bindings": READ | {"l_s": {"source": "standard", "slot": "S", "at": "l_ix"}}}, "bindings.l_s"),
        ({"unit": "bananas"}, "unit"),
        ({"points": ["10", "x"]}, "points"),
        ({"result": "y"}, "result"),
        ({"limits": {"temperature": ["22", "18"]}}, "limits.temperature"),
        ({"limits": {"noise": ["1", "2"]}}, "limits.noise"),
    ],
)
def test_a_wrong_procedure_is_refused_at_its_place(api, engineer, revision, fields, place):
    answer = api(engineer).post("/api/v1/procedures/", ABOUT | {"revision": revision.pk, "bindings": READ} | fields)
    assert (answer.status_code, list(answer.json())) == (400, [place])


@pytest.mark.parametrize("binding", [{"source": "readings"}, {"source": "section"}, {"source": "point"}])
def test_a_repeatability_of_the_budget_is_never_dropped(cast, binding):
    budget = BUDGET.replace("l_ix:  {value: 71.50 mm,", "l_ix:  {readings: [71.50, 71.52, 71.49], unit: mm,")
    with pytest.raises(ValidationError, match="repeatability"):
        building.approved_procedure(cast, budget, bindings={"l_ix": binding, "dt": {"source": "readings"}}, **ABOUT)


def test_the_budget_must_be_approved(engineer):
    with pytest.raises(ValidationError, match="approved revision"):
        services.save_procedure(
            engineer, Procedure(revision=create_budget(engineer, read_document(BUDGET)), bindings=READ, **ABOUT)
        )


def test_nobody_approves_their_own_procedure_unless_the_lab_allows_it(revision):
    both = User.objects.create(username="both", name="Both", is_engineer=True, is_manager=True)
    draft = services.save_procedure(both, Procedure(revision=revision, bindings=READ, **ABOUT))
    with pytest.raises(ValidationError, match="another quality manager"):
        services.approve_procedure(both, draft)
    LabSettings.objects.update(approver_must_differ=False)
    assert services.approve_procedure(both, draft).is_approved


def test_an_approved_procedure_changes_only_by_a_new_edition(bench, engineer, manager):
    with pytest.raises(ValidationError, match="never changes"):
        services.save_procedure(engineer, bench.procedure)
    with pytest.raises(IntegrityError), transaction.atomic():
        Procedure._base_manager.update(title="x")
    second = services.start_edition(engineer, bench.procedure)
    assert list(current_procedures()) == [bench.procedure]
    services.approve_procedure(manager, second)
    assert list(current_procedures()) == [second]
    assert (second.edition, second.bindings) == (2, bench.procedure.bindings)


def test_saving_the_form_unchanged_changes_nothing(bench, engineer, pages):
    draft, session = services.start_edition(engineer, bench.procedure), pages(engineer)
    form = session.get(f"/procedures/{draft.pk}/edit/").context["form"]
    typed = {field.name: field.value() for field in form if field.value() not in (None, False)}
    assert session.post(f"/procedures/{draft.pk}/edit/", typed).status_code == 302
    saved = Procedure.objects.get(pk=draft.pk)
    assert (saved.bound_budget, saved.points, saved.limits) == (draft.bound_budget, draft.points, draft.limits)
    refused = session.post(f"/procedures/{draft.pk}/edit/", typed | {"l_s.slot": "", "seen_version": saved.version})
    assert list(refused.context["form"].errors) == ["l_s.source"]
