"""A question about a ratio reaches people wherever it arises, and stays until someone answers it."""

import io

import pytest
from django.core.management import call_command
from django.utils import translation

from budgets.models import Revision
from budgets.revisions import services as revisions
from certificates.quality.nonconformities.models import Nonconformity
from instruments.models import Procedure
from instruments.procedures import services as procedures
from labsite.core.jobs.running import run_job
from labsite.core.models import AuditEntry
from labsite.evidence.integrity.checking import verify
from labsite.example import building
from tests.certificates.issuing import answer, text_in

PLACE, ASKED = "inputs.G_s.uncertainty[0].standard", "Which is meant?"
BINDINGS = {"G_s": {"source": "point"}, "G_x": {"source": "readings", "count": 1}}
GAIN = {"measurand": "Voltage ratio", "unit": "V/V"}


def gain(value="1 V/V", **size):
    inputs = {
        "G_x": {"value": value, "uncertainty": [{"resolution": "0.00001 V/V"}]},
        "G_s": {"value": value, "uncertainty": [{"standard": "0.01 %"} | size]},
    }
    about = {"title": "Amplifier gain", "results": {"E": {"unit": "V/V"}}, "coverage": {"k": 2}}
    return about | {"model": "E = G_x - G_s", "inputs": inputs}


def work(shop, procedure, at="200", read="200.09000"):
    points = [{"nominal": "1", "readings": {"G_x": ["1.00010"]}}, {"nominal": at, "readings": {"G_x": [read]}}]
    sections = [{"procedure": procedure.pk, "permissible_error": "0.05 % of reading", "points": points}]
    footing = {"route": "primary_realisation", "method": "Self-calibrated divider", "decision_rule": "guard_band"}
    return shop.draft(shop.item(), sections, **footing)


def questioned():
    parts = verify()
    assert not any(part.faults for part in parts)
    return {part.key: [each["record"] for each in part.questions] for part in parts if part.questioned}


def pdf_of(shop, revision):
    return text_in(shop.engineer.get(f"/api/v1/revisions/{revision.pk}/pdf/").content)


@pytest.fixture(autouse=True)
def with_the_trails_head(shop, django_capture_on_commit_callbacks):
    """Only a commit writes that file, and `verify` misses it otherwise."""
    with django_capture_on_commit_callbacks(execute=True):
        shop.item()


@pytest.fixture
def unasked(shop):
    """Approves a procedure as the version did that asked nothing."""

    def approve(document, **fields):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(revisions, "open_questions", lambda document: [])
            patch.setattr(procedures, "_confirm_ratios", lambda *given: None)
            return shop.procedure(document, BINDINGS, **GAIN | fields)

    return approve


def test_a_question_that_arises_at_a_point_holds_the_certificate(shop, pages):
    procedure = shop.procedure(gain(), BINDINGS, **GAIN)
    draft = work(shop, procedure)
    [query] = shop.queries(draft)
    assert query["holds"] and query["place"] == "sections.0.points.1.nominal" and "G_s is 200 V/V" in query["message"]
    done = shop.complete(draft)
    assert done["results"][1]["reported_U"] == "0.00020"
    certificate, point = shop.prepare(done), f"/calibrations/{done['id']}/points/{done['results'][1]['point']}/"
    assert ASKED in shop.sign(certificate).content.decode() and ASKED in pages(shop.cast.engineer).get(point).text
    assert questioned().keys() == {"calculations"}
    shop.confirm(done)
    assert shop.sign(certificate).status_code == 200 and ASKED not in pages(shop.cast.engineer).get(point).text
    assert shop.queries(work(shop, procedure)) == [] and not questioned()


def test_nothing_is_asked_near_one_or_where_the_size_says_what_it_means(shop):
    assert shop.queries(work(shop, shop.procedure(gain(), BINDINGS, **GAIN), "1.02", "1.02010")) == []
    done = shop.complete(work(shop, shop.procedure(gain(relative=True), BINDINGS, points=["1", "200"], **GAIN)))
    assert (done["results"][1]["reported_U"], done["results"][1]["verdict"]) == ("0.040", "fail")
    assert shop.queries(done) == []


def test_a_procedures_approval_asks_at_its_points(shop, pages):
    revision = building.approved_budget(shop.cast, gain())
    body = GAIN | {"code": "G-1", "title": "Gain", "field": "Electrical", "method": "Direct", "points": ["1", "200"]}
    key = answer(shop.engineer.post("/api/v1/procedures/", body | {"revision": revision.pk, "bindings": BINDINGS}))[
        "id"
    ]
    address, procedure = f"/api/v1/procedures/{key}/", Procedure.objects.get(pk=key)
    assert [each["place"] for each in answer(shop.engineer.get(address))["budget_questions"]] == [PLACE]
    assert ASKED in shop.manager.post(f"{address}approve/").json()["confirmed"][0]
    client, page = pages(shop.cast.manager), procedure.get_absolute_url()
    assert f'name="confirmed" value="{PLACE}"' in client.get(page).text
    assert ASKED not in client.post(f"{page}approve/", {"confirmed": PLACE}, follow=True).text
    assert shop.queries(work(shop, procedure)) == [] and "0.0001 V/V, whatever the value" in pdf_of(shop, revision)


def test_an_old_procedure_asks_on_its_page_and_in_sweeps_and_cmcs(shop, unasked, pages):
    procedure, client = unasked(gain(), points=["1", "200"]), pages(shop.cast.manager)
    swept = {"document": gain(), "inputs": ["G_s", "G_x"], "start": "1"}
    assert answer(shop.engineer.post("/api/v1/sweeps/", swept | {"stop": "1.04"}))["warnings"] == []
    assert ASKED in answer(shop.engineer.post("/api/v1/sweeps/", swept | {"stop": "200"}))["warnings"][0]

    def derived():
        return answer(shop.engineer.post("/api/v1/scopes/derive/", {"procedure": procedure.pk}))["warnings"]

    assert ASKED in derived()[0] and ASKED in client.get(procedure.get_absolute_url()).text
    client.post(f"{procedure.revision.get_absolute_url()}confirm/", {"confirmed": PLACE})
    assert derived() == [] and ASKED not in client.get(procedure.get_absolute_url()).text


def test_an_old_budgets_question_shows_everywhere_until_a_manager_answers(shop, unasked, pages):
    procedure, client = unasked(gain("200 V/V")), pages(shop.cast.manager)
    revision, done = procedure.revision, shop.complete(work(shop, procedure))
    certificate = shop.prepare(done)
    addresses = revision.get_absolute_url(), procedure.get_absolute_url(), f"/calibrations/{done['id']}/"
    assert all(client.get(each).text.count(ASKED) == 1 for each in addresses) and ASKED in pdf_of(shop, revision)
    assert "has an open question" in shop.sign(certificate).content.decode()
    assert questioned().keys() == {"budgets", "calculations"}
    call_command("verify", stdout=(printed := io.StringIO()))
    assert ASKED in printed.getvalue() and printed.getvalue().splitlines()[-1].startswith("ACTION NEEDED")

    confirm, body = f"/api/v1/revisions/{revision.pk}/confirm/", {"confirmed": [PLACE], "comment": "See the manual."}
    assert shop.engineer.post(confirm, body).status_code == 403
    assert shop.manager.post(confirm, {"confirmed": ["model"]}).status_code == 400
    confirmed = answer(shop.manager.post(confirm, body))
    assert confirmed["questions"] == [] and confirmed["ratio_confirmations"][0]["place"] == PLACE
    assert AuditEntry.objects.filter(record_type="budgets.ratioconfirmation").count() == 1
    assert not any(ASKED in client.get(each).text for each in addresses) and not questioned()
    assert "See the manual." in pdf_of(shop, revision) and shop.sign(certificate).status_code == 200


def test_a_manager_opens_a_nonconformity_for_an_old_factor_of_100(shop, unasked, pages):
    procedure = unasked(gain(relative=True) | {"model": "E = 100*(G_x - G_s)/G_s", "results": {"E": {"unit": "%"}}})
    run_job(job := answer(shop.manager.post("/api/v1/evidence/verify/"))["id"])
    page = pages(shop.cast.manager).get(f"/evidence/{job}/").text
    assert "Intact, but questions are open" in page and str(procedure.revision) in page
    answer(shop.manager.post(f"/api/v1/evidence/{job}/nonconformity/"))
    opened = Nonconformity.objects.get()
    assert str(procedure.revision) in opened.description and opened.holds.get().procedure == procedure


def test_a_ratio_confirmed_at_approval_is_no_longer_asked_about(shop, pages):
    with translation.override("de"):
        sent = revisions.submit_revision(
            shop.cast.engineer, revisions.create_budget(shop.cast.engineer, gain("200 V/V"))
        )
    [warning] = sent.result["warnings"]
    revision = revisions.approve_revision(shop.cast.manager, sent, confirmed=[PLACE])
    for shown in (pdf_of(shop, revision), pages(shop.cast.engineer).get(revision.get_absolute_url()).text):
        assert warning[:30] not in shown and ASKED not in shown and "means 0.0001 V/V, whatever the value" in shown
    assert Revision.objects.get(pk=revision.pk).result["warnings"] == [warning]
