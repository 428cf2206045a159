"""The auditor sees what was back-dated or self-granted, and sound work leaves the report empty."""

import io
import json
import zipfile

import openpyxl
import pytest
from django.utils import timezone

from budgets.scope.models import Scope
from certificates.engine.circles import way_back
from certificates.issuing.models import Certificate
from certificates.reports.bundle import Bundle
from certificates.reports.contents import certificate_report, period_report
from certificates.reports.independence import report
from certificates.reports.independence.findings import Finding, Section
from labsite.core.models import User
from labsite.example import building
from labsite.example.building import ago
from labsite.example.scope import CALIPERS
from tests.builders import CaliperBench, Scales
from tests.independence.calls import get, issue, ok, patch, post
from tests.scope.scopes import LOW, draft_of, scope_of


@pytest.fixture
def found(api, auditor):
    """found() has the sections with findings; found(key) has one's findings."""
    client = api(auditor)

    def ask(key=None, query=""):
        sections = {each["key"]: each["findings"] for each in get(client, f"independence/{query}")["sections"]}
        return sections[key] if key else {key: findings for key, findings in sections.items() if findings}

    return ask


def texts(findings):
    return [each["text"] for each in findings]


def authorise(client, user, day, **fields):
    return ok(post(client, "authorisations/", user=user.pk, valid_from=day, **fields))["id"]


def test_sound_work_leaves_nothing_to_report(cast, api, administrator, found):
    pk = authorise(api(administrator), cast.manager, cast.today)
    ok(issue(api(cast.manager), CaliperBench(cast).calibrate().pk))
    ok(patch(api(cast.manager), f"authorisations/{pk}/", valid_until=cast.today, basis="Leaves"))
    assert found() == {}


def test_authorisations(cast, api, administrator, found):
    authorise(api(cast.manager), cast.manager, cast.today, field="Mass")
    authorise(api(administrator), cast.manager, ago(cast, days=1), basis="Order 5")
    pk = authorise(api(administrator), cast.engineer, cast.today, activity="calibrate")
    own, early = sorted(found("authorisations"), key=lambda each: each["by"] == str(administrator))
    assert own["text"].startswith("Self-granted. Issue certificates, Mass") and own["by"] == str(cast.manager)
    assert early["text"].startswith("Back-dated. Issue") and early["reason"] == "Order 5"
    # Moving it back afterwards hides nothing.
    for day in (ago(cast, years=1), cast.today):
        ok(patch(api(cast.manager), f"authorisations/{pk}/", valid_from=day))
    moved = [each for each in found("authorisations") if each["url"].endswith(f"/{pk}/")]
    assert len(moved) == 2 and all(str(ago(cast, years=1)) in text for text in texts(moved))


def test_a_role_that_someone_gave_themselves(cast, api, found):
    ok(patch(api(cast.manager), f"users/{cast.engineer.pk}/", is_manager=True))
    ok(patch(api(cast.manager), f"users/{cast.manager.pk}/", is_engineer=True))
    assert [(each["by"], each["text"]) for each in found("roles")] == [
        (str(cast.manager), "Gave themselves the role: Engineer.")
    ]


def test_the_switch_and_what_was_signed_while_it_was_off(cast, bench, api, both, found):
    client, draft, sound = api(both), bench.draft(), bench.calibrate()
    ok(issue(client, sound.pk))
    # A correction made after the signature does not taint it.
    later = ok(post(client, f"calibrations/{sound.pk}/correct/", reason="A slip"))["id"]
    ok(post(client, f"calibrations/{later}/complete/"))
    ok(post(client, f"calibrations/{draft.pk}/complete/"))
    ok(patch(client, "lab/", approver_must_differ=False))
    number = ok(issue(client, draft.pk))["number"]
    edition = ok(post(client, f"procedures/{bench.procedure.pk}/new-edition/"))["id"]
    ok(post(client, f"procedures/{edition}/approve/"))
    ok(patch(client, "lab/", approver_must_differ=True))
    assert [each["record"] for each in found("own_signatures")] == [number]
    assert [each["url"] for each in found("own_approvals")] == [f"/procedures/{edition}/"]
    assert [text.split()[0] for text in texts(found("settings"))] == ["Nobody", "People"]


def test_an_accreditation_moved_into_the_past(cast, api, found):
    ok(patch(api(cast.manager), "lab/", accredited_until=ago(cast, years=-20)))
    assert found() == {}
    ok(patch(api(cast.manager), "lab/", accredited_from="1999-01-01"))
    assert texts(found("settings"))[0].endswith("→ 1999-01-01")


def test_a_back_dated_scope_with_unsupported_lines_is_approved_and_shown(cast, bench, api, found):
    bench.calibrate()
    draft = draft_of(cast.manager, CALIPERS | {"cmc": "50 µm"}, CALIPERS | {"item": "Rules", "cmc": "0.1 µm"}, LOW)
    day = ago(cast, years=1)
    ok(post(api(cast.manager), f"scopes/{draft.pk}/approve/", valid_from=day, reason="As granted"))
    assert texts(found("scope_versions")) == [
        f"Back-dated: in force from {day}. Approved by someone who wrote or changed it."
    ]
    lines = found("unsupported_lines")
    assert [each["record"].split(":")[0] for each in lines] == [
        f"Line {each.capability_id}" for each in draft.lines.all()[1:]
    ]
    assert "below its budget" in lines[0]["text"] and lines[0]["reason"] == "As granted"
    # A later version does not wipe the record.
    ok(
        post(
            api(cast.manager),
            f"scopes/{draft_of(cast.manager, CALIPERS | {'cmc': '50 µm'}).pk}/approve/",
            valid_from=cast.today,
        )
    )
    assert found("unsupported_lines") == lines


def test_the_approval_page_keeps_the_review_too(cast, pages, found):
    draft, browser = draft_of(cast.manager, LOW), pages(cast.manager)
    sent = {"valid_from": cast.today, "seen_version": Scope.objects.get().version}
    assert browser.post(f"{draft.get_absolute_url()}approve/", sent).status_code == 302
    assert texts(found("unsupported_lines"))[0].startswith("Not supported when version 1 was approved")
    assert "No approved procedure" in browser.get(f"{draft.get_absolute_url()}?tab=history").text


def test_a_version_with_no_review_on_record_is_judged_as_of_today_and_a_lifting_is_shown(cast, api, found):
    line, client = scope_of(cast.manager, LOW).lines.get(), api(cast.manager)
    assert "Not supported today" in texts(found("unsupported_lines"))[0]
    held = ok(
        post(client, "scope-suspensions/", capability=line.capability_id, first_day=ago(cast, days=9), reason="Drift")
    )
    ok(post(client, f"scope-suspensions/{held['id']}/lift/", first_day=ago(cast, days=8), reason="It was sound"))
    assert f"Back-dated: lifted from {ago(cast, days=8)}." in texts(found("scope_versions"))


def test_work_older_than_its_procedure_or_long_before_its_record(cast, api, found):
    bench = CaliperBench(cast, years=(1, 0))
    recent, old = (bench.calibrate(day=ago(cast, days=days)) for days in (30, 31))
    bench.calibrate()
    assert {each["url"] for each in found("older_than_procedure")} == {
        each.get_absolute_url() for each in (recent, old)
    }
    assert [each["url"] for each in found("back_dated_work")] == [old.get_absolute_url()]
    client = api(cast.engineer)
    pk = ok(post(client, f"calibrations/{recent.pk}/correct/", reason="Wrong day"))["id"]
    ok(patch(client, f"calibrations/{pk}/", performed_on=ago(cast, days=29)))
    ok(post(client, f"calibrations/{pk}/complete/"))
    assert found("back_dated_work")[0]["reason"] == "Wrong day" and len(found("older_than_procedure")) == 2


def test_standards_that_renew_each_other(cast, found):
    scales = Scales(cast)
    first = scales.reference()
    second = scales.compare([first], days=20)
    scales.compare([second], days=15)
    assert found("circles") == []
    renewed = scales.compare([second], days=10, item=first.instrument)
    again = scales.compare([renewed], days=5, item=second.instrument)
    scales.compare([again])
    circles = found("circles")
    assert [each["url"] for each in circles] == [again.get_absolute_url(), renewed.get_absolute_url()]
    assert f"M-1 ({second.performed_on}) ← M-0 ({first.performed_on})" in circles[1]["text"]
    assert circles[0]["text"].endswith(f"was on {first.performed_on}.")


def test_the_way_back_is_the_shortest_and_passes_other_ends():
    instruments = {1: "A", 2: "B", 3: "C", 4: "A", 5: "D", 6: "A"}
    assert way_back(6, {6: [5, 3], 3: [2, 4], 2: [1]}, instruments) == [6, 3, 4]
    assert way_back(3, {3: [2, 4], 2: [1]}, instruments) == []


def test_longer_validities_and_back_dated_releases(cast, api, found):
    done, client = Scales(cast).reference(), api(cast.manager)
    standard = done.instrument_id
    pk = ok(post(client, f"calibrations/{done.pk}/correct/", reason="As printed"))["id"]
    ok(patch(client, f"calibrations/{pk}/", due_on="2035-01-01"))
    ok(post(client, f"calibrations/{pk}/complete/"))
    ok(post(client, "extensions/", instrument=standard, until="2035-02-01", reason="Away"))
    for months in (6, 24):
        ok(patch(client, f"instruments/{standard}/", interval_months=months, reason="Stable"))
    assert [each["reason"] for each in found("longer_validities")] == ["As printed", "Away", "Stable"]
    for kind, days in (("quarantine", 5), ("release", 4), ("quarantine", 1), ("release", 0)):
        ok(post(client, "instrument-events/", instrument=standard, kind=kind, on=ago(cast, days=days), note="Noted"))
    assert texts(found("releases")) == [f"Back-dated: released for use from {ago(cast, days=4)}."]


def test_a_period_holds_what_was_entered_in_it(cast, bench, api, found):
    assert found("authorisations", f"?start={cast.today}&end={cast.today}")
    assert found(query=f"?end={ago(cast, days=1)}") == found(query=f"?start={ago(cast, days=-1)}") == {}
    for query in ("start=soon", "end=9999-12-31", "start=2020-02-02&end=2020-02-01", "from=2020-01-01"):
        assert api(cast.auditor).get(f"/api/v1/independence/?{query}").status_code == 400


def test_the_page_and_the_files_say_the_same_and_keep_text_as_text(cast, api, pages):
    authorise(api(cast.manager), cast.manager, ago(cast, days=3), basis="=1+1 <b>順</b>")
    client, browser = api(cast.auditor), pages(cast.auditor)
    assert "=1+1 &lt;b&gt;" in browser.get("/independence/").text
    assert "before the period begins" in browser.get("/independence/?start=2020-02-02&end=2020-02-01").text
    assert "'=1+1" in browser.get("/independence/?export=csv").content.decode()
    sheet = openpyxl.load_workbook(io.BytesIO(client.get("/api/v1/independence/xlsx/").content))["Findings"]
    assert sheet["D2"].value.startswith("Back-dated. Self-granted.") and sheet["F2"].data_type == "s"
    assert client.get("/api/v1/independence/pdf/").content.startswith(b"%PDF")


def test_an_added_section_appears_everywhere_and_a_long_one_says_that_it_is_cut(cast, api, pages, monkeypatch):
    item = building.instrument(cast, "X-1", "Item")
    endless = Section(
        "more", "More", "All", lambda selection: iter(lambda: Finding(timezone.localdate(), item, "Seen"), None)
    )
    monkeypatch.setattr(report, "SECTIONS", [endless])
    monkeypatch.setattr(report, "MOST_FINDINGS", 12)
    (section,) = get(api(cast.auditor), "independence/")["sections"]
    assert section["is_cut"] and len(section["findings"]) == 12
    browser = pages(cast.auditor)
    assert [browser.get(f"/independence/{query}").text.count("Seen") for query in ("", "?section=more")] == [10, 12]
    assert "There are more" in browser.get("/independence/?export=csv").content.decode()


def test_a_certificates_bundle_holds_only_its_own_findings_and_a_periods_holds_all(cast, bench, api):
    own, other = (bench.calibrate(day=bench.blocks.calibrations.get().performed_on) for _ in range(2))
    authorise(api(cast.manager), User.objects.create(username="b", name="B", is_manager=True), "2020-01-01")
    certificate = Certificate.objects.get(pk=ok(issue(api(cast.manager), own.pk))["id"])

    def in_bundle(made):
        with zipfile.ZipFile(io.BytesIO(Bundle(made).build(lambda done: None))) as bundle:
            assert "audit/independence.pdf" in bundle.namelist()
            sections = json.loads(bundle.read("audit/independence.json"))["sections"]
        return {each["key"]: len(each["findings"]) for each in sections}

    one = in_bundle(certificate_report(cast.auditor, certificate))
    assert (one["older_than_procedure"], one["authorisations"]) == (1, 1)
    every = in_bundle(period_report(cast.auditor, other.performed_on, cast.today, lambda done: None))
    assert (every["older_than_procedure"], every["authorisations"]) == (2, 2)
