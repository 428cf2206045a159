"""Worksheet, API, PDF, DCC and label give one verdict, and `verify` names certificates that did not."""

from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from instruments.engine.conformity import RULES
from instruments.register.services import NewMember, add_members
from labsite.core.models import LabSettings
from labsite.evidence.integrity.checking import verify
from tests.certificates.issuing import Desk, answer, caliper_point, caliper_table, text_in

# Written by version 0.1.0, with throw-away keys. As found, the up run passed and the down run failed. In C-…-0001
# only the up run was repeated; in 0002 both were; 0003 is like 0001, but fails at another point too.
KEPT = Path(__file__).with_name("kept") / "one-run-repeated-0.1.0.zip"
ORDER = ["pass", "conditional_pass", "conditional_fail", "fail"]
IN_DCC = dict(zip(ORDER, ["pass", "conditionalPass", "conditionalFail", "fail"], strict=True))
SPELLINGS = {30: ["30", "30.0", "3e1", "0.03 m"], 100: ["100", "100.00", "10 cm"]}
OVERALL = "//dcc:statement[@refType='basic_conformity']/dcc:conformity"
PARAMETERS = {"guard_band": ["1", "-1", "5"], "specific_risk": ["2 %"], "global_risk": ["0.5 %; 80 %"]}
PARAMETERS["conditional_risk"] = PARAMETERS["global_risk"]
RULE_CASES = [(rule, parameter) for rule in RULES for parameter in PARAMETERS.get(rule, [""])]


@st.composite
def rows(draw):
    at = draw(st.sampled_from(list(SPELLINGS)))
    return {
        "at": at,
        "typed": draw(st.sampled_from(SPELLINGS[at])),
        "stage": draw(st.sampled_from(["found", "left"])),
        "run": draw(st.sampled_from(["", "up", "down"])),
        "piece": draw(st.sampled_from([None, 0, 1])) if at == 30 else None,
        "error": draw(st.sampled_from(["0", "0", "0.028", "0.033", "0.06"])),
    }


def at_30(stage, run, error):
    return {"at": 30, "typed": "30", "stage": stage, "run": run, "piece": None, "error": error}


ONE_RUN_REPEATED = [at_30("found", "up", "0"), at_30("found", "down", "0.06"), at_30("left", "up", "0")]


def is_repeated(row, table):
    """Every run as found needs a row of its own as left. One that names no run can be either."""
    here = [each for each in table if (each["at"], each["piece"]) == (row["at"], row["piece"])]
    found = {each["run"] for each in here if each["stage"] == "found"}
    left = [each["run"] for each in here if each["stage"] == "left"]
    if row["stage"] == "left" or row["run"] in left:
        return row["stage"] == "found"
    if not row["run"]:
        return bool(set(left) - found)
    serves_the_unnamed = "" in found and any(run and run not in found for run in left)
    waiting = [run for run in found if (run not in left if run else not serves_the_unnamed)]
    return left.count("") >= len(waiting)


def sections_of(bench, tables, members=()):
    def point(row):
        member = members[row["piece"]].pk if row["piece"] is not None else None
        reading = str(row["at"] + Decimal(row["error"]))
        return caliper_point(row["typed"], reading, stage=row["stage"], direction=row["run"], member=member)

    return [caliper_table(bench, list(map(point, table)), title=f"Range {n}") for n, table in enumerate(tables)]


@pytest.fixture
def desk(cast, api):
    return Desk(cast, api)


@pytest.mark.parametrize("least_tur", [None, Decimal(4)])
@settings(max_examples=20, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    tables=st.lists(st.lists(rows(), min_size=1, max_size=6), min_size=1, max_size=2),
    rule=st.sampled_from(RULE_CASES),
)
@example(tables=[ONE_RUN_REPEATED], rule=("simple", ""))
@example(tables=[[*ONE_RUN_REPEATED, at_30("left", "down", "0") | {"typed": "0.03 m"}]], rule=("simple", ""))
@example(tables=[[at_30("found", "", "0.06")], [at_30("left", "", "0")]], rule=("simple", ""))
@example(
    tables=[[at_30("found", "", "0.06") | {"piece": 0}, at_30("left", "", "0") | {"piece": 1}]], rule=("simple", "")
)
def test_worksheet_api_pdf_dcc_and_label_always_agree(desk, bench, least_tur, tables, rule):
    def label_fails(instrument):
        return "Did not pass" in text_in(desk.engineer.get(f"/api/v1/instruments/{instrument.pk}/label/").content)

    LabSettings.objects.update(least_tur=least_tur)
    item = bench.item()
    members = add_members(desk.cast.engineer, item, [NewMember("30 mm"), NewMember("30 mm")])
    done = desk.calibrate(item, sections_of(bench, tables, members), decision_rule=rule[0], rule_parameter=rule[1])
    worksheet = answer(desk.engineer.get(f"/api/v1/calibrations/{done['id']}/worksheet/"))["results"]
    counted = [
        (row["piece"], shown["verdict"])
        for table, results in zip(tables, worksheet, strict=True)
        for row, shown in zip(table, results, strict=True)
        if not is_repeated(row, table)
    ]
    verdicts = [verdict for _piece, verdict in counted]
    expected, issued = max(verdicts, key=ORDER.index), desk.issue(done)

    assert done["verdict_left"] == issued.content["verdict"] == expected
    assert issued.in_dcc(OVERALL) == [IN_DCC[expected]]
    tally = "; ".join(f"{v.replace('_', ' ').capitalize()}: {verdicts.count(v)}" for v in ORDER if v in verdicts)
    for text in (issued.pdf, " ".join(issued.in_dcc("//dcc:declaration/dcc:content"))):
        assert ("All results conform" in text) == (expected == "pass")
        assert (f"({tally})" in text) == (expected != "pass")
    assert issued.column("verdict") == [shown["verdict"] for results in worksheet for shown in results]
    assert label_fails(item) == expected.endswith("fail")
    assert label_fails(members[0]) == any(piece == 0 and verdict.endswith("fail") for piece, verdict in counted)


def test_a_new_certificate_with_one_run_repeated_fails_and_is_not_accused(desk, bench):
    issued = desk.issue(desk.calibrate(bench.item(), sections_of(bench, [ONE_RUN_REPEATED])))
    assert "(Pass: 1; Fail: 1)" in issued.pdf
    assert [(part.findings, part.notes) for part in verify() if part.key == "certificates"] == [([], [])]


AMEND = """
from certificates.issuing.drafts import start_amendment
from certificates.issuing.checklist import Review
from certificates.issuing.services import issue_certificate
from certificates.issuing.signatory import Signatory
from certificates.models import Certificate
drafts = [start_amendment(old.prepared_by, old, "Checked") for old in Certificate.objects.order_by("pk")]
manager = drafts[0].replaces.issued_by
for draft in drafts:
    print([(each.subject, each.old, each.new) for each in Review.of(draft, manager).snapshot.amendment.changes])
issue_certificate(Signatory(manager), drafts[0])
"""


def test_verify_names_a_false_statement_of_the_last_release_until_it_is_amended(new_lab):
    lab = new_lab()
    lab.manage("restore", KEPT)
    checked = lab.run("verify")
    assert checked.returncode and "Findings: 1." in checked.stderr
    assert "-0001: Its statement of conformity amounts to “Pass”, but the verdict as left is “Fail”." in checked.stdout

    changes = lab.manage("shell", "--no-imports", "--command", AMEND).splitlines()
    assert changes == ["[('conformity', 'pass', 'fail')]", "[]", "[]"]
    assert "It is no longer in force." in lab.manage("verify")
