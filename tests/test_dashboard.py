def steps(page):
    return {step.url_name: step.is_done for step, _is_yours in page.context["steps"]}


def test_a_new_lab_is_led_step_by_step(cast, pages, engineer, auditor, request):
    before = steps(pages(engineer).get("/"))
    assert [name for name, is_done in before.items() if is_done] == ["lab-edit", "user-add"]
    request.getfixturevalue("bench").calibrate()
    after = steps(pages(engineer).get("/"))
    assert [name for name, is_done in after.items() if not is_done] == [
        "current-scope",
        "authorisation-add",
        "certificate-batch",
    ]
    assert steps(pages(auditor).get("/")) == {}


def test_each_role_lands_on_its_own_work(bench, pages, engineer, manager):
    draft, done = bench.draft(), bench.calibrate()
    for user, wanted, other in ((engineer, draft, done), (manager, done, draft)):
        listed = [record for panel in pages(user).get("/").context["panels"] for record, _remark in panel["rows"]]
        assert wanted in listed
        assert other not in listed
