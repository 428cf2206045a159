"""Records are made as engine 1.0, and the engine is then corrected under them."""

import io
from dataclasses import replace

import pytest
from django.core.management import call_command
from openpyxl import load_workbook
from pypdf import PdfReader

from budgets import corrections
from budgets.engine.calculation import ENGINE_VERSION
from budgets.engine.document.budget import StatedBudget
from budgets.engine.document.options import Coverage
from budgets.models import Revision
from budgets.revisions import services as revisions
from certificates.issuing.checklist import Review
from certificates.issuing.drafts import prepare_certificate, start_amendment
from certificates.issuing.services import issue_certificate, withdraw_certificate
from certificates.issuing.signatory import Signatory
from certificates.quality.nonconformities.models import Nonconformity
from instruments.calibrations.services import complete_calibration, start_correction
from labsite.core.jobs.running import run_job
from labsite.core.models import AuditEntry
from labsite.evidence import corrections as opening
from labsite.evidence.integrity import issued as rerunning
from labsite.evidence.integrity.checking import verify
from labsite.evidence.sealing import seal_results
from labsite.metrology.errors import InputError
from tests.builders import CaliperBench, authorise_manager
from tests.evidence.test_verify import behind_the_triggers, findings

REFUSAL = "Say which <zero> is meant."
SIMULATED = {
    "title": "Simulated",
    "model": "y = x^2",
    "inputs": {"x": {"value": "3", "uncertainty": [{"half_width": "1"}]}},
    "monte_carlo": {"trials": 20000},
}


@pytest.fixture
def earlier_engine():
    """Inside it, work is stored as by the release with engine 1.0, whose trail had no digest of a budget's result."""
    patch = pytest.MonkeyPatch()
    for module in ("budgets.evaluation", "budgets.revisions.services", "instruments.calibrations.evaluation"):
        patch.setattr(f"{module}.ENGINE_VERSION", "1.0")
    logged = [each for each in Revision._logged_fields() if each[0] != "result"]
    patch.setattr(Revision, "_logged_fields", lambda self: logged)
    yield patch
    patch.undo()
    corrections._simulated.cache_clear()


@pytest.fixture
def issued(cast, earlier_engine, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        authorise_manager(cast)
        calibration = CaliperBench(cast).calibrate()
        certificate = issue_certificate(Signatory(cast.manager), prepare_certificate(cast.engineer, calibration))
    earlier_engine.undo()
    return certificate


@pytest.fixture
def procedure(issued):
    return issued.calibration.sections.get().procedure


def correct(monkeypatch, change):
    resolve = StatedBudget.resolve
    monkeypatch.setattr(StatedBudget, "resolve", lambda budget: change(resolve(budget)))
    corrections._simulated.cache_clear()


def with_k_of_3(budget):
    return replace(budget, coverage=Coverage(k=3))


def refuse(budget):
    raise InputError("model", REFUSAL)


def listed():
    return {part.key: part.corrections for part in verify() if part.corrected}


def checked(client):
    job = client.post("/api/v1/evidence/verify/").data["id"]
    run_job(job)
    return job


def test_a_new_version_with_new_keys_and_warnings_changes_nothing(issued, monkeypatch):
    calculate = corrections.calculate

    def with_more(*given, **how):
        answer = calculate(*given, **how)
        results = {name: found | {"subtotals": []} for name, found in answer["results"].items()}
        return answer | {"results": results, "warnings": ["A new warning."]}

    for module in (corrections, rerunning):
        monkeypatch.setattr(module, "calculate", with_more)
    assert (findings(), listed()) == ({}, {})


def test_other_figures_are_listed_apart_and_are_no_fault(issued, procedure, monkeypatch):
    correct(monkeypatch, with_k_of_3)
    found, results = listed(), issued.calibration.results.all()
    [budget], point = found["budgets"], found["calculations"][0]
    assert budget["revision"] == procedure.revision_id and "k = 3.00" in budget["today"]
    assert procedure.budget_results[procedure.result]["statement"] in budget["stored"]
    assert len(found["calculations"]) == len(results) and issued.number in point["record"]
    assert f"± {results[0].reported_U})" in point["stored"] and "k = 3.00" in point["today"]
    call_command("verify", stdout=(printed := io.StringIO()))
    assert f"Engine {ENGINE_VERSION} gives {point['today']}" in printed.getvalue()
    assert printed.getvalue().splitlines()[-1].startswith("ACTION NEEDED") and "Everything" not in printed.getvalue()


def test_a_refusal_is_listed_apart_and_is_no_fault(issued, monkeypatch):
    correct(monkeypatch, refuse)
    found = listed()
    assert found.keys() == {"budgets", "calculations"} and not findings()
    assert {(each["today"], each["refusal"]) for part in found.values() for each in part} == {("", f"model: {REFUSAL}")}


@pytest.mark.parametrize("change", [lambda budget: budget, with_k_of_3, refuse])
def test_an_altered_result_of_an_earlier_engine_is_still_a_fault(issued, monkeypatch, change):
    correct(monkeypatch, change)
    behind_the_triggers("UPDATE instruments_result SET u = u / 2 WHERE document IS NOT NULL")
    assert findings().keys() == {"records", "calculations"} and "calculations" not in listed()


def test_altering_the_stored_version_hides_nothing(issued, monkeypatch):
    correct(monkeypatch, with_k_of_3)
    behind_the_triggers("UPDATE instruments_result SET engine_version = '0.9' WHERE document IS NOT NULL")
    behind_the_triggers("UPDATE budgets_revision SET engine_version = '0.9'")
    assert findings().keys() == {"records", "budgets", "calculations"} and not listed()


def test_altering_the_trail_to_match_hides_nothing(issued, monkeypatch):
    correct(monkeypatch, with_k_of_3)
    behind_the_triggers("UPDATE instruments_result SET engine_version = '0.9' WHERE document IS NOT NULL")
    matching = """after = replace(after, '"1.0"', '"0.9"')"""
    behind_the_triggers(f"UPDATE core_auditentry SET {matching} WHERE record_type = 'instruments.result'")
    assert {"trail", "calculations"} <= findings().keys() and "calculations" not in listed()


def forge(revision, **changes):
    ((name, found),) = revision.result["results"].items()
    forged = revision.result | {"results": {name: found | changes}}
    stored = Revision._meta.get_field("result").get_prep_value(forged)
    behind_the_triggers("UPDATE budgets_revision SET result = %s WHERE id = %s", stored, revision.pk)


def test_an_old_budgets_altered_figure_is_a_fault_even_without_its_digest(procedure):
    forge(procedure.revision, U=procedure.budget_U / 2)
    assert "do not follow from each other" in findings()["budgets"] and not listed()


def test_a_sealed_result_cannot_be_forged_as_a_correction(procedure):
    seal_results()
    seal_results()
    assert AuditEntry.objects.filter(action="seal").count() == 1 and not findings()
    found = procedure.budget_results[procedure.result]
    forge(procedure.revision, value=found["value"] + found["U"] * 1e-4)
    assert findings().keys() == {"records", "budgets"} and not listed()


def test_nothing_is_sealed_with_another_labs_key(procedure, settings):
    settings.AUDIT_KEY = "another"
    seal_results()
    assert not AuditEntry.objects.filter(action="seal").exists()


def test_a_new_budgets_result_is_in_the_trail(bench):
    forge(bench.procedure.revision, statement="(0 ± 0) mm")
    assert "result differs from what was logged" in findings()["records"]


@pytest.mark.parametrize("coverage", [{}, {"method": "monte_carlo"}])
def test_monte_carlo_counts_only_beyond_its_scatter(cast, earlier_engine, monkeypatch, coverage):
    draft = revisions.create_budget(cast.engineer, SIMULATED | {"coverage": coverage})
    revision = revisions.approve_revision(cast.manager, revisions.submit_revision(cast.engineer, draft))
    earlier_engine.undo()
    assert corrections.correction_of(revision) is None
    correct(monkeypatch, lambda budget: replace(budget, simulation=replace(budget.simulation, seed=1)))
    assert corrections.correction_of(revision) is None

    calculate = corrections.calculate

    def wider(*given, **how):
        found = (answer := calculate(*given, **how))["results"]["y"]
        found["monte_carlo"]["symmetric"][1] += 3
        found["U"] += 3 * bool(coverage)
        return answer

    monkeypatch.setattr(corrections, "calculate", wider)
    corrections._simulated.cache_clear()
    assert ("Monte Carlo interval" in corrections.correction_of(revision).today) == (not coverage)


def test_a_manager_opens_a_nonconformity_from_the_list(issued, procedure, cast, pages, api, monkeypatch):
    correct(monkeypatch, refuse)
    job, client = checked(api(cast.auditor)), pages(cast.manager)
    page, address = client.get(f"/evidence/{job}/").text, f"/evidence/{job}/nonconformity/"
    assert "&lt;zero&gt;" in page and address in page and "Not intact" not in page
    assert address not in pages(cast.engineer).get(f"/evidence/{job}/").text
    assert client.get(address).status_code == 200
    assert client.post(address, {"hold_procedures": "on"}, follow=True).status_code == 200
    opened = Nonconformity.objects.get()
    assert {hold.named for hold in opened.holds.all()} == {issued.calibration, procedure}
    assert str(procedure.revision) in opened.description and issued.number in opened.description
    assert opened.get_absolute_url() in client.get(f"/evidence/{job}/").text
    assert f"{opened.reference} was already opened" in client.post(address).text


def test_the_api_opens_one_too(issued, cast, api, monkeypatch):
    client = api(cast.manager)
    assert "lists nothing" in client.post(f"/api/v1/evidence/{checked(client)}/nonconformity/").text
    correct(monkeypatch, with_k_of_3)
    job = checked(client)
    assert client.get(f"/api/v1/jobs/{job}/").data["result"]["faults"] == 0
    address = f"/api/v1/evidence/{job}/nonconformity/"
    with monkeypatch.context() as patch:
        patch.setattr(opening, "MOST_HOLDS", 0)
        assert "Hold their procedures" in client.post(address, {"hold_procedures": False}).text
    opened = client.post(address, {"hold_procedures": False})
    assert (opened.status_code, opened.data["calibrations"], opened.data["procedures"]) == (
        201,
        [issued.calibration_id],
        [],
    )


def test_a_withdrawn_certificate_is_listed_but_not_held(issued, cast, monkeypatch):
    withdraw_certificate(Signatory(cast.manager), issued, "Wrong item")
    correct(monkeypatch, with_k_of_3)
    part = next(part for part in verify() if part.key == "calculations")
    assert {each["in_force"] for each in part.corrections} == {False} and part.calibrations == []


@pytest.mark.parametrize(("change", "said"), [(with_k_of_3, "k = 3.00"), (refuse, "is meant.")])
def test_old_records_open_and_say_what_changes(issued, procedure, cast, pages, api, monkeypatch, change, said):
    correct(monkeypatch, change)
    revision, client, rest = procedure.revision, pages(cast.engineer), api(cast.engineer)
    for record in (revision, procedure, issued.calibration):
        assert said in client.get(record.get_absolute_url()).text
    assert client.get(issued.get_absolute_url()).status_code == 200
    assert said in client.get(listed()["calculations"][0]["page"]).text
    address = f"/api/v1/revisions/{revision.pk}/"
    correction = rest.get(address).data["correction"]
    assert said in correction["today"] + correction["refusal"]
    assert rest.get(f"/api/v1/procedures/{procedure.pk}/").data["budget_correction"] == correction
    assert said in " ".join(PdfReader(io.BytesIO(rest.get(f"{address}pdf/").content)).pages[0].extract_text().split())
    rows = list(load_workbook(io.BytesIO(rest.get(f"{address}xlsx/").content)).active.values)
    assert any(said in str(row[0]) for row in rows)
    squares = sum(row[9] ** 2 for row in rows if isinstance(row[9], int | float))
    assert squares**0.5 == pytest.approx(procedure.budget_results[procedure.result]["u"])


def test_the_evidence_bundle_of_a_refused_result_is_still_made(issued, cast, api, monkeypatch):
    correct(monkeypatch, refuse)
    client = api(cast.auditor)
    job = client.post("/api/v1/reports/", {"format": "zip", "certificate": issued.pk}).data["id"]
    run_job(job)
    assert client.get(f"/api/v1/reports/{job}/file/").status_code == 200


def test_a_worksheet_says_that_its_budget_is_no_longer_read(bench, engineer, pages, monkeypatch):
    draft = bench.draft()
    monkeypatch.setattr("instruments.engine.bindings.read_stated", refuse)
    assert "The budget cannot be evaluated here" in pages(engineer).get(draft.get_absolute_url()).text


def test_figures_that_would_print_differently_are_not_issued_again(issued, cast, monkeypatch):
    draft = start_amendment(cast.manager, issued, "A new address")

    def remarks():
        return next(check for check in Review.of(draft, cast.manager).checks if check.key == "budget")

    assert remarks().state == "passed"
    with monkeypatch.context() as patch:
        correct(patch, refuse)
        assert remarks().state == "caution" and REFUSAL in remarks().remarks[0].text
    correct(monkeypatch, with_k_of_3)
    assert remarks().state == "failed" and "k = 3.00" in remarks().remarks[0].text
    mended = complete_calibration(cast.engineer, start_correction(cast.engineer, issued.calibration, "New engine"))
    assert {(result.k, result.engine_version) for result in mended.results.all()} == {(3, ENGINE_VERSION)}


def test_completed_work_without_a_certificate_is_listed_and_held(cast, earlier_engine, monkeypatch):
    calibration = CaliperBench(cast).calibrate()
    earlier_engine.undo()
    correct(monkeypatch, with_k_of_3)
    found = listed()["calculations"]
    assert len(found) == calibration.results.count() and "calculations" not in findings()
    assert all("(no certificate)" in each["record"] and each["in_force"] for each in found)
    assert verify()[-1].calibrations == [calibration.pk]


def test_a_result_that_is_gone_is_told_in_a_sentence_of_its_own(procedure, monkeypatch):
    monkeypatch.setattr(corrections, "calculate", lambda *given, **how: {"results": {}})
    text = str(corrections.correction_of(procedure.revision))
    assert text.endswith(f". Engine {ENGINE_VERSION} gives no result named {procedure.result}.")
