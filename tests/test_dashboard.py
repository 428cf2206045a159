from labsite.core.models import LabSettings, User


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


def test_one_person_in_both_roles_is_told_that_nobody_could_approve(cast, pages, engineer, manager):
    User.objects.filter(pk=engineer.pk).update(is_active=False)
    User.objects.filter(pk=manager.pk).update(is_engineer=True)
    assert not steps(pages(manager).get("/"))["user-add"]
    LabSettings.objects.update(approver_must_differ=False)
    assert steps(pages(manager).get("/"))["user-add"]


def test_a_form_says_what_must_exist_first_until_it_does(cast, pages, engineer, request):
    advice = {
        "/calibrations/add/": "No procedure is approved yet",
        "/calibrations/outside/": "No instrument is registered yet",
        "/procedures/add/": "No budget is approved yet",
    }
    assert all(text in pages(engineer).get(path).text for path, text in advice.items())
    request.getfixturevalue("bench").calibrate()
    assert not any(text in pages(engineer).get(path).text for path, text in advice.items())


def test_each_role_lands_on_its_own_work(bench, pages, engineer, manager):
    draft, done = bench.draft(), bench.calibrate()
    for user, wanted, other in ((engineer, draft, done), (manager, done, draft)):
        listed = [record for panel in pages(user).get("/").context["panels"] for record, _remark in panel["rows"]]
        assert wanted in listed
        assert other not in listed
