import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from budgets.scope import services
from budgets.scope.models import Scope, ScopeLine, Suspension
from certificates.scope.reviewing import review_scope
from labsite.example.caliper import SLOT
from labsite.example.scope import CALIPERS
from tests.builders import CaliperBench, load_example_lab
from tests.scope.scopes import HIGH, LOW, START, draft_of, microvolts, scope_of

API = "/api/v1"


def test_the_example_lab_works_under_a_scope_with_one_flagged_line(db):
    load_example_lab()
    scope = Scope.objects.first()
    flagged = [review for review in review_scope(scope) if review.findings]
    assert scope.standing == "in_force"
    assert [{finding.code for finding in review.findings} for review in flagged] == [
        {"below_budget", "equals_standard"}
    ]


def test_a_lab_without_a_scope_is_told_how_to_begin(manager, pages):
    assert "Import the published scope" in pages(manager).get("/scope/", follow=True).text
    assert "No scope is in force" in pages(manager).get("/job-check/", {"value": "1 V"}).text
    assert "No scope is in force" in pages(manager).get(reverse("scope-flagged")).text


def test_a_manager_drafts_approves_and_suspends_in_the_pages(manager, pages):
    client = pages(manager)
    client.post(reverse("scope-start"))
    draft = Scope.objects.get()
    refused = client.post(reverse("scope-line-add", args=[draft.pk]), LOW | {"site": "lab", "cmc": "<b>5</b> µV"})
    assert "&lt;b&gt;5&lt;/b&gt; µV" in refused.text and "less than" in refused.text
    added = client.post(reverse("scope-line-add", args=[draft.pk]), LOW | {"site": "lab"}, follow=True)
    assert "10.4 µV at 2 V" in added.text
    line = draft.lines.get()
    client.post(reverse("scope-line-device", args=[line.pk]), {"resolution": "10 µV"})
    approve = reverse("scope-approve", args=[draft.pk])
    assert "resolution alone" in client.get(approve).text
    assert "Someone else changed" in client.post(approve, {"valid_from": START, "seen_version": draft.version}).text
    client.post(approve, {"valid_from": "2024-01-01"})
    day = Scope.objects.get().valid_from
    assert microvolts(day, 1) == 5.4
    client.post(reverse("scope-line-suspend", args=[line.pk]), {"first_day": day, "reason": "Repair"})
    assert microvolts(day, 1) is None
    lift = reverse("suspension-lift", args=[Suspension.objects.get().pk])
    assert "In force again" in client.post(lift, {"first_day": day, "reason": "Mended"}, follow=True).text
    history = client.get(line.get_absolute_url(), {"tab": "history"}).text
    assert "Mended" in history and "10 µV" in history


def test_any_two_versions_are_compared(manager, auditor, pages, api):
    first = scope_of(manager, LOW, HIGH)
    services.approve_version(manager, services.open_draft(manager), START)
    third = services.open_draft(manager)
    low, high = third.lines.all()
    low.cmc = "8 µV"
    services.save_lines(manager, third, [low, ScopeLine(**CALIPERS)])
    services.remove_line(manager, high)
    found = api(auditor).get(f"{API}/scopes/{third.pk}/changes/", {"since": first.pk}).json()
    assert [(each["kind"], each["cmc"]) for each in found] == [("changed", "both"), ("removed", ""), ("added", "")]
    assert found[0]["changes"] == [{"name": "cmc", "before": LOW["cmc"], "after": "8 µV"}]
    assert (
        "CMC partly smaller" in pages(auditor).get(first.get_absolute_url(), {"tab": "changes", "with": third.pk}).text
    )
    assert "say the same" in pages(auditor).get(first.get_absolute_url(), {"tab": "changes"}).text


def test_the_whole_life_of_a_scope_over_rest(manager, auditor, api):
    client = api(manager)
    scope = client.post(f"{API}/scopes/", {"reference": "Issue 1"}, format="json").json()
    line = client.post(f"{API}/scope-lines/", LOW | {"scope": scope["id"]}, format="json").json()
    assert line["figures"][0]["cmc_at_high"] == 10.4
    assert (
        "less than" in client.patch(f"{API}/scope-lines/{line['id']}/", {"cmc": "<1 V"}, format="json").json()["cmc"][0]
    )
    approve = f"{API}/scopes/{scope['id']}/approve/"
    assert (
        client.post(approve, {"valid_from": "2024-01-01", "version": scope["version"]}, format="json").status_code
        == 409
    )
    assert client.post(approve, {"valid_from": "2024-01-01"}, format="json").json()["standing"] == "in_force"
    assert client.patch(f"{API}/scope-lines/{line['id']}/", {"cmc": "1 V"}, format="json").status_code == 400
    assert client.delete(f"{API}/scopes/{scope['id']}/").status_code == 400

    def offer():
        return api(auditor).get(f"{API}/scopes/lookup/", {"value": "2 V", "tolerance": "44 µV"}).json()["offers"][0]

    assert (offer()["cmc"], offer()["tur"], offer()["verdict"]) == (10.4, 4, "capable")
    suspension = {"capability": line["capability"], "first_day": "2024-02-01", "reason": "Repair"}
    suspension = client.post(f"{API}/scope-suspensions/", suspension, format="json").json()
    assert offer()["verdict"] == "suspended"
    lift = f"{API}/scope-suspensions/{suspension['id']}/lift/"
    assert (
        client.post(lift, {"first_day": "2024-03-01", "reason": "Done"}, format="json").json()["lifted_on"]
        == "2024-03-01"
    )
    copy = client.post(f"{API}/scopes/", {"copy_of": scope["id"]}, format="json").json()
    assert [each["capability"] for each in copy["lines"]] == [line["capability"]]
    assert client.delete(f"{API}/scopes/{copy['id']}/").status_code == 204
    assert api(auditor).get(f"{API}/scopes/", {"search": "ISSUE"}).json()["count"] == 1


def test_deriving_and_reviewing_over_rest(cast, api):
    bench = CaliperBench(cast)
    asked = {
        "procedure": bench.procedure.pk,
        "range": "0 to 150 mm",
        "best_device": {"standards": {SLOT: bench.blocks.pk}},
    }
    derived = api(cast.engineer).post(f"{API}/scopes/derive/", asked, format="json").json()
    assert derived["best"] == "quadrature"
    assert {"x": 71.5, "U": pytest.approx(9.7269, abs=1e-4), "reported": "9.7 µm"} in derived["budget"]
    line = api(cast.manager).post(f"{API}/scopes/adopt/", asked | {"form": "value"}, format="json").json()
    review = f"{API}/scopes/{line['scope']}/review/"
    (found,) = api(cast.auditor).get(review).json()["results"]
    assert (found["verdict"], found["margin"]) == ("supported", pytest.approx(18 / 17.41 - 1, abs=1e-3))
    device = asked["best_device"] | {"resolution": "0.02 mm"}
    api(cast.manager).put(f"{API}/scope-lines/{line['id']}/best-device/", device, format="json")
    assert api(cast.auditor).get(review).json()["results"][0]["verdict"] == "unsupported"


def test_a_proposal_that_changed_after_it_was_shown_is_not_adopted(cast, pages):
    bench = CaliperBench(cast)
    bench.calibrate()
    address = reverse("scope-adopt", args=[bench.procedure.pk]) + "?range=0+to+150+mm"
    assert "not saved" in pages(cast.manager).post(address, {"form": "value", "seen": "17 µm"}, follow=True).text
    assert not Scope.objects.exists()


def test_only_managers_write(manager, engineer, auditor, pages, api):
    draft = draft_of(manager, LOW)
    line = draft.lines.get()
    names = [(name, draft) for name in ("scope-edit", "scope-approve", "scope-discard", "scope-line-add", "scope-copy")]
    names += [(f"scope-line-{name}", line) for name in ("edit", "device", "remove", "suspend")]
    for user in (engineer, auditor):
        assert {pages(user).post(reverse(name, args=[record.pk])).status_code for name, record in names} == {403}
        routes = (
            "scopes",
            f"scopes/{draft.pk}/approve",
            "scope-lines",
            "scopes/adopt",
            "imports/scope",
            "scope-suspensions",
        )
        assert {api(user).post(f"{API}/{route}/").status_code for route in routes} == {403}


def test_queries_do_not_grow_with_lines_or_versions(cast, pages):
    CaliperBench(cast).calibrate()
    client = pages(cast.auditor)

    def queries(count):
        scope = scope_of(cast.manager, *(CALIPERS | {"item": f"Kind {index}"} for index in range(count)))
        with CaptureQueriesContext(connection) as captured:
            for address in (reverse("scopes"), scope.get_absolute_url(), scope.get_absolute_url() + "?tab=review"):
                assert client.get(address).status_code == 200
        return len(captured)

    queries(1)
    assert queries(2) == queries(12)
