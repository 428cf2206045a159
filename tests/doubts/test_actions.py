"""Complaints, causes and corrective actions (ISO/IEC 17025, 7.9 and 8.7)."""

from certificates.quality.nonconformities.actions import needing_attention
from certificates.quality.nonconformities.models import Nonconformity
from tests.certificates.issuing import answer


def test_a_complaint_closes_only_with_its_cause_and_the_reply(lab):
    complaint = {"title": "The caliper reads short", "source": "complaint"}
    assert list(lab.engineer.post("/api/v1/nonconformities/", complaint).json()) == ["complainant"]
    pk = lab.post(lab.engineer, "nonconformities/", complainant="Example Machine Works", **complaint)["id"]
    lab.decide(pk, "accept")
    refusal = str(lab.manager.post(f"/api/v1/nonconformities/{pk}/close/", {"reason": "Done"}).json())
    assert "Record the cause" in refusal and "Record the reply" in refusal
    answer(lab.engineer.patch(f"/api/v1/nonconformities/{pk}/", {"cause": "Dirty jaws", "reply": "Told by e-mail"}))
    lab.close(pk)
    assert lab.engineer.patch(f"/api/v1/nonconformities/{pk}/", {"cause": "Other"}).status_code == 400


def test_an_action_has_an_owner_and_a_date_and_is_checked_even_after_the_closing(lab, cast):
    pk = lab.post(lab.engineer, "nonconformities/", title="Blocks dropped", cause="No tray")["id"]
    plan = {"nonconformity": pk, "text": "Fit a tray", "owner": cast.engineer.pk, "due_on": lab.ago(1)}
    assert list(lab.manager.post("/api/v1/corrective-actions/", plan | {"owner": cast.auditor.pk}).json()) == ["owner"]
    action = lab.post(lab.manager, "corrective-actions/", **plan)
    path = f"corrective-actions/{action['id']}/"
    assert action["status"] == "overdue" and needing_attention(cast.engineer).count() == 1
    lab.decide(pk, "corrective_action")
    lab.close(pk)

    check = {"worked": False, "evidence": "A block fell again"}
    assert lab.manager.post(f"/api/v1/{path}check/", check).status_code == 400
    lab.post(lab.engineer, f"{path}done/", outcome="Fitted")
    assert lab.engineer.post(f"/api/v1/{path}check/", check).status_code == 403
    assert lab.post(lab.manager, f"{path}check/", **check)["status"] == "failed"
    assert lab.manager.post(f"/api/v1/{path}check/", check | {"worked": True}).status_code == 400
    assert needing_attention(cast.manager).count() == 1
    lab.post(lab.manager, "corrective-actions/", **plan | {"due_on": lab.ago(-9)})
    assert needing_attention(cast.manager).count() == 0


def test_the_form_names_records_by_their_numbers(lab, bench, pages):
    issued, browser = lab.issue(lab.work()), pages(lab.cast.engineer)
    typed = {"title": "Doubt", "standards": "l-0001, L-9999", "calibrations": issued.number}
    assert "No instrument has the asset number “L-9999”" in browser.post("/nonconformities/add/", typed).text
    browser.post("/nonconformities/add/", typed | {"standards": "l-0001", "procedures": [bench.procedure.pk]})
    saved = lab.get(f"nonconformities/{Nonconformity.objects.get().pk}/")
    named = [saved[name] for name in ("standards", "procedures", "calibrations")]
    assert named == [[bench.blocks.pk], [bench.procedure.pk], [issued.calibration]]
    shown = browser.get(f"/nonconformities/{saved['id']}/edit/").context["form"].initial
    again = {name: value for name, value in shown.items() if value} | {"cause": "A knock"}
    assert browser.post(f"/nonconformities/{saved['id']}/edit/", again).status_code == 302
    assert Nonconformity.objects.get().holds.count() == 3
