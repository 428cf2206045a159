import math
from dataclasses import asdict

import numpy as np
import pytest
import yaml
from django.core.management import CommandError, call_command
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from budgets.engine.calculation import calculate
from budgets.models import Revision
from budgets.revisions.services import create_budget, submit_revision
from instruments.analysis.studies import anova_of
from instruments.analysis.tools.anova import ZENER, AnovaTool
from labsite.core.files.tables import TableError
from labsite.evidence.validation.example import EXAMPLES
from labsite.metrology.errors import InputError
from tests.conftest import SHARED

DAYS = AnovaTool.examples[0].data
INTO_BUDGET = "/api/v1/analysis/anova/budget/"


def analyse(text, unit="", **options):
    return anova_of(text, {}, unit, options)


def grouped(groups):
    return "group,reading\n" + "\n".join(f"g{at},{x}" for at, group in enumerate(groups) for x in group)


def crossed(readings):
    rows = [f"p{a},o{b},{x}" for a, part in enumerate(readings) for b, cell in enumerate(part) for x in cell]
    return "\n".join(["part,operator,reading", *rows])


@pytest.mark.skipif(not SHARED.exists(), reason="AIAG's data set is not in ../shared/data")
def test_the_aiag_gauge_study_is_reproduced():
    cases = yaml.safe_load((SHARED / "data/further-statistics.yaml").read_text("utf-8"))["cases"]
    case = next(each for each in cases if each["id"] == "gauge-rr-pooled")
    found = asdict(analyse(crossed(case["inputs"]["readings"])))
    for key, expected in case["expected"].items():
        assert found[key] == approx(expected, rel=1e-9), key


def test_unequal_groups_agree_with_scipy_and_are_pointed_out():
    groups = [[1.2, 1.5, 1.1], [2.0, 2.4], [1.7, 1.9, 1.4, 1.8, 1.6], [2.2]]
    found, (F, p) = analyse(grouped(groups)), stats.f_oneway(*groups)
    assert (found.F, found.p, found.effective_group_size) == approx((F, p, (11 - 39 / 11) / 3))
    assert found.u_mean_with_between_effect**2 == approx(found.s_between**2 * 39 / 121 + found.s_within**2 / 11)
    assert found.u_mean_without == approx(stats.sem(np.concatenate(groups)))
    assert "from 1 to 5 readings" in found.warnings[0]


def test_leading_digits_beyond_a_floats_cost_nothing():
    small = [["0.1", "0.3"], ["0.6", "0.9"]]
    large = [["100000000000000000" + x for x in group] for group in small]
    assert analyse(grouped(large)).table == analyse(grouped(small)).table


def test_a_negative_variance_is_zero_and_leaves_the_mean_its_repeatability():
    found = analyse(grouped([[1, 5], [2, 4.2]]))
    assert found.s_between == 0 and "negative (−2.60)" in found.warnings[0]
    assert (found.u_mean_with_between_effect, found.dof_mean_with_between_effect) == approx((found.s_within / 2, 2))
    assert [each.key for each in found.components] == ["repeatability"]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (grouped([[1, 1], [2, 2]]), "resolution"),
        (grouped([[1, 1.01, 1.02, 1.01], [5, 15, 9, 12]]), "Bartlett"),
        (grouped([[1, 3], [2.6, 4.6]]), "raised to 1"),
        ("group,reading,u\nA,1,3\nA,2,3\nB,5,3\nB,7,3", "not used: u."),
        ("group;reading\nA;1;4\nA;2\nB;5\nB;7", "not used: № 3."),
        ("day,operator,reading\n1,A,1\n1,B,2\n2,A,5\n2,B,7", "not used: operator."),
        ("group,reading\nA,1\na,2\nB,5\nB,7", "“A” and “a”"),
        (crossed([[[1], [2]], [[5], [7]]]), "No reading was repeated"),
        (crossed([[[1, 2], [2, 1]], [[5, 7], [7, 5]]]), "Between operators: the estimated variance is negative"),
    ],
)
def test_what_is_doubtful_is_said(text, says):
    assert says in " ".join(analyse(text).warnings)


@pytest.mark.parametrize(
    ("text", "options", "says"),
    [
        (grouped([[1, 2]]), {}, "two groups"),
        (grouped([[1], [2]]), {}, "one reading"),
        (grouped([[1, 1], [1, 1]]), {}, "All readings are equal"),
        (grouped([[1, ""], [2, 3]]), {}, "Row 3, reading: The cell is empty"),
        (grouped([[1, 2], [2, 3]]) + "\nMean,2", {}, "Row 6: “Mean” is a summary"),
        (grouped([[1, 2], [2, 3]]), {"tolerance": "1"}, "for a gauge study"),
        ("a,b\n1,2\n3,4", {}, "needs the columns group and reading"),
        ("group,mean,sd\nA,1,1\nB,2,1", {}, "No column is headed “n”"),
        ("group,mean,sd,n\nA,1,-1,3\nB,2,1,2.5", {}, "Row 2, sd: .*\nRow 3, n"),
        ("group,mean,sd,n\nA,1,1,3\nA,2,1,2", {}, "has a row already"),
        ("mean (V),sd (%),n\n1,1,3\n2,1,2", {}, "cannot be converted"),
        (crossed([[[1, 2], [2, 3]], [[5, 7], []]]), {}, "Part p1, operator o1: 0"),
        (crossed([[[1, 2], [2]], [[5, 7], [5, 6]]]), {}, "Part p0, operator o1: 1"),
        (crossed([[[1, 2]], [[5, 7]]]), {}, "two operators"),
        (crossed([[[1], [2]], [[5], [7]]]), {"stands_for": "mean"}, "table of groups"),
    ],
)
def test_what_cannot_be_analysed_is_refused(text, options, says):
    with pytest.raises((InputError, TableError), match=says):
        analyse(text, **options)


def test_an_interaction_is_kept_or_pooled_by_its_probability():
    text = crossed([[[1, 2], [4, 5]], [[15, 16], [14, 16]], [[8, 9], [12, 11]]])
    kept, pooled = analyse(text, tolerance="60"), analyse(text, pool_above="0")
    part, operator, interaction, repeat = (row.mean_square for row in kept.table)
    assert approx((part / interaction, operator / interaction)) == (kept.table[0].F, kept.table[1].F)
    assert kept.variances["interaction"] == approx((interaction - repeat) / 2)
    assert kept.percent_tolerance == approx(10 * kept.s_grr)
    assert (kept.pooled, pooled.pooled, pooled.table[-1].dof) == (False, True, 8)


@settings(max_examples=40, deadline=None)
@given(st.lists(st.lists(st.integers(-99, 99), min_size=2, max_size=4, unique=True), min_size=2, max_size=4))
def test_the_sums_of_squares_make_up_the_total(groups):
    everything = np.concatenate(groups)
    found = analyse(grouped(groups))
    assert sum(row.sum_of_squares for row in found.table) == approx(everything.var() * len(everything))
    assert all(each.u > 0 and each.dof >= 1 for each in found.components)


@settings(max_examples=60, deadline=None)
@given(
    st.sampled_from(["group,reading", "part,operator,reading", "mean,sd,n"]),
    st.lists(st.lists(st.sampled_from(["1", "2", "-3", "0", "", "x", "1e100", "1e-100"]), min_size=2, max_size=3)),
)
def test_any_table_gives_a_result_or_a_refusal(header, rows):
    try:
        found = analyse("\n".join([header, *map(",".join, rows)]))
    except (InputError, TableError) as error:
        assert str(error)
    else:
        assert math.isfinite(found.grand_mean)


def test_the_command_reads_summaries_in_their_units_and_names_a_bad_flag(capsys):
    file = str(EXAMPLES / "gum-h5-voltage.csv")
    call_command("analyse", "anova", file)
    assert "u = 0.00001805 V, ν = 9" in capsys.readouterr().out
    with pytest.raises(CommandError, match=r"^--averaged: "):
        call_command("analyse", "anova", file, "--averaged", "0")


def gauge_readings(trials=2):
    noise = np.random.default_rng(3).normal(0, 0.1, (5, 3, trials))
    return (noise + np.arange(5)[:, None, None]).round(2)


def test_the_scatter_of_parts_is_no_component():
    table = "part,reading\nA,10.1\nA,10.2\nA,10.0\nB,10.5\nB,10.4\nB,10.6\nC,10.2\nC,10.3\nC,10.25"
    assert [each.u for each in analyse(table).components] == approx([0.0866], abs=1e-4)
    assert [each.u for each in analyse(table.replace("part", "day")).components] == approx([0.0866, 0.196], abs=1e-3)
    assert len(analyse("part,mean,sd,n\nA,1,0.1,3\nB,2,0.1,3").components) == 1


def test_a_gauge_study_under_other_headers_is_read_as_one_or_refused():
    table = crossed(gauge_readings())
    assert analyse(table.replace("operator", "technician")).s_grr == analyse(table).s_grr
    for header, named in (("part,day", "part"), ("shaft,operator", "shaft")):
        with pytest.raises(TableError, match=f"depend on the column “{named}”"):
            analyse(table.replace("part,operator", header))
    assert "not used: trial" in analyse(table.replace("part,operator", "day,trial")).warnings[0]


@pytest.mark.parametrize("trials", [1, 2, 3])
def test_a_wrong_reading_is_traced_to_its_cell(trials):
    readings = gauge_readings(trials)
    assert "far from" not in str(analyse(crossed(readings)).warnings)
    readings[3, 1, 0] += 3
    assert "Part p3, operator o1: a reading" in str(analyse(crossed(readings)).warnings)
    assert "readings of “g3”" in str(analyse(grouped(readings.reshape(5, -1))).warnings)


def result_of(answer):
    return next(iter(calculate(answer.json()["document"])["results"].values()))


def a_draft(engineer, entry, unit="mΩ"):
    return create_budget(engineer, {"model": "y = R", "results": {"y": {"unit": unit}}, "inputs": {"R": entry}})


def test_the_grand_mean_starts_a_budget_with_nine_degrees_of_freedom(api, engineer):
    answer = api(engineer).post(INTO_BUDGET, {"readings": ZENER, "stands_for": "mean"})
    found = result_of(answer)
    assert (answer.status_code, found["unit"], found["value"]) == (201, "V", 10.0000971)
    assert (found["u"], found["dof"]) == approx((1.80533e-5, 9))


@pytest.mark.parametrize("unit", ["°C", "°F", "K", "%", "ppm", ""])
@pytest.mark.parametrize("stands_for", ["later", "mean"])
def test_a_component_keeps_its_size_in_any_unit(api, engineer, unit, stands_for):
    study = analyse(DAYS["readings"])
    found = result_of(answer := api(engineer).post(INTO_BUDGET, DAYS | {"unit": unit, "stands_for": stands_for}))
    assert calculate(answer.json()["document"])["warnings"] == []
    assert found["u"] == approx(study.s_total if stands_for == "later" else study.u_mean_with_between_effect, 1e-5)


def test_components_join_an_input_of_a_draft_once(api, engineer):
    draft = a_draft(engineer, {"value": "100000 mΩ", "uncertainty": [{"standard": "1 mΩ"}]})
    sent, study = DAYS | {"revision": draft.pk, "input": "R", "averaged": 4}, analyse(DAYS["readings"])
    rows = result_of(api(engineer).post(INTO_BUDGET, sent))["contributions"]
    assert [row["contribution"] for row in rows] == approx([1, 500 * study.s_within, 1000 * study.s_between], 1e-5)
    assert [row["dof"] for row in rows[1:]] == approx([15, study.components[1].dof])
    assert "already" in str(api(engineer).post(INTO_BUDGET, sent).json())


def test_an_input_with_readings_takes_the_repeatability_as_its_pooled_sd(api, engineer):
    draft, study = a_draft(engineer, {"readings": ["1", "9", "2", "7"], "unit": "mΩ"}), analyse(DAYS["readings"])
    found = result_of(api(engineer).post(INTO_BUDGET, DAYS | {"revision": draft.pk, "input": "R"}))
    assert found["u"] == approx(1000 * math.hypot(study.s_within / 2, study.s_between), 1e-5)


@pytest.mark.parametrize(
    ("fields", "says"),
    [
        ({"input": "Q"}, "inputs: R"),
        ({"unit": "V"}, "cannot be converted"),
        ({"unit": "%"}, "relative or absolute"),
        ({"unit": ""}, "State the readings"),
        ({"averaged": 3}, "mean of 2 readings, not of 3"),
        ({"stands_for": "mean"}, "count twice"),
    ],
)
def test_a_draft_stays_as_it_is_where_the_components_do_not_fit(api, engineer, fields, says):
    draft = a_draft(engineer, {"readings": ["1", "2"], "unit": "mΩ"})
    answer = api(engineer).post(INTO_BUDGET, DAYS | {"revision": draft.pk, "input": "R"} | fields)
    assert answer.status_code == 400 and says in str(answer.json())
    assert Revision.objects.get(pk=draft.pk).document == draft.document


def test_only_an_engineer_changes_a_budget_and_only_a_draft(api, pages, engineer, auditor):
    sent = submit_revision(engineer, a_draft(engineer, {"readings": ["1", "2"], "unit": "mΩ"}))
    assert api(engineer).post(INTO_BUDGET, DAYS | {"revision": sent.pk, "input": "R"}).status_code == 400
    assert pages(auditor).post("/analysis/anova/", DAYS | {"into_budget": ""}).status_code == 403
    done = pages(engineer).post("/analysis/anova/", DAYS | {"into_budget": "", "input": "R"})
    assert done.url == Revision.objects.get(title="Analysis of variance").get_absolute_url()
