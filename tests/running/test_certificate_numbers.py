"""Numbers under real concurrency: requests to the web server, and other processes, all at once."""

import io
from concurrent.futures import ThreadPoolExecutor

from pypdf import PdfReader

from tests.drills.driving import add_drafts
from tests.labs import wait_for

ISSUE = """
import contextlib, pathlib, time
from certificates.issuing.drafts import AlreadyIssued
from certificates.issuing.pdf import pages, sealing
from certificates.issuing.services import issue_certificate
from certificates.issuing.signatory import Signatory
from certificates.models import Certificate
from labsite.core.models import User
signatory, drafts = Signatory(User.objects.get(username="manager")), [Certificate.objects.get(pk=pk) for pk in {ids}]
pathlib.Path("ready-{name}").touch()
while not pathlib.Path("go").exists():
    time.sleep(0.01)
for draft in drafts:
    with contextlib.suppress(AlreadyIssued):
        print(issue_certificate(signatory, draft).pk)
"""


def test_numbers_have_no_gaps_or_doubles_under_double_clicks_and_other_processes(new_lab):
    lab = new_lab().start("--demo")
    ids = add_drafts(lab, 12)
    lab.token("manager")

    def process(name, own):
        return [int(pk) for pk in lab.manage("shell", "--no-imports", "-c", ISSUE.format(name=name, ids=own)).split()]

    def click(pk):
        answer = lab.api("manager").post(f"certificates/{pk}/issue/", json={"password": lab.password})
        assert answer.status_code == 200 or "never changes" in answer.text, answer.text
        return [pk] if answer.ok else []

    with ThreadPoolExecutor(10) as pool:
        racing = [pool.submit(process, "a", ids[4:]), pool.submit(process, "b", ids[:3:-1])]
        try:
            wait_for(lambda: len(list(lab.folder.glob("ready-*"))) == 2 or any(each.done() for each in racing))
        finally:
            (lab.folder / "go").touch()
        racing += [pool.submit(click, pk) for pk in ids[:4] for _click in range(2)]
        assert sorted(pk for each in racing for pk in each.result()) == ids

    api = lab.api("manager")
    numbered = {each["id"]: each["number"] for each in api.get("certificates/").json()["results"] if each["number"]}
    assert sorted(int(number[-4:]) for number in numbered.values()) == list(range(1, len(numbered) + 1))
    for pk in ids:
        assert (
            f"No. {numbered[pk]}"
            in PdfReader(io.BytesIO(api.get(f"certificates/{pk}/pdf/").content)).pages[0].extract_text()
        )
