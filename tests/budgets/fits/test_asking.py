"""The command, the page and the API."""

import io
import json

import pytest
import yaml
from django.core.management import CommandError, call_command
from django.urls import reverse
from pytest import approx

from budgets.engine.calculation import calculate
from budgets.records.revisions import Revision

BOTH = (
    "x (mm),u_x,y (mV),u_y\n0,0.1,0.01,0.03\n10,0.1,10.03,0.03\n20,0.1,19.99,0.03\n30,0.1,30.04,0.03\n40,0.1,40.02,0.03"
)
U_OF_SLOPE = 0.00330242928143
RISING = "x,y\n1,0.98\n2,1.66\n3,2.09\n4,2.40\n5,2.58\n6,2.74"
MODEL = "b1*(1 - exp(-b2*x))"
MATRIX = "0.02,0.01,0.01\n0.01,0.02,0.01\n0.01,0.01,0.02"


@pytest.fixture
def analyse(tmp_path):
    def run(table, *flags, as_json=True):
        (path := tmp_path / "points.csv").write_text(table, encoding="utf-8")
        call_command("analyse", "fit", path, *flags, *["--json"] * as_json, stdout=(printed := io.StringIO()))
        return json.loads(printed.getvalue()) if as_json else printed.getvalue()

    return run


def three_points(header, *further):
    return "\n".join([header, *(",".join([point, *further]) for point in ("0,1", "1,3", "2,5.1"))])


@pytest.mark.parametrize("header", ["x,u_x,y,u_y", "x,u(x),y,u(y)", "X,UX,Y,UY", "x [mm],u (x),y [mV],u_y [mV]"])
def test_the_column_u_x_is_used(analyse, header):
    result = analyse(header + BOTH[BOTH.index("\n") :], "--inverse", "25", "--inverse-u", "0.03")
    assert (result["uncertainties"][1], result["chi_squared"]) == approx((U_OF_SLOPE, 0.127452618733))
    assert result["inverse_predictions"][0]["u"] == approx(0.0578767224456)
    assert (result["warnings"], result["chi_squared_test"]["passed"]) == ([], True)


@pytest.mark.parametrize(
    ("table", "named"),
    [
        (three_points("x,y,u,sx", "0.1", "0.2"), "sx"),
        (three_points("x,y,u,u_y", "0.1", "0.2"), "u_y"),
        (three_points("x,y,y", "7"), "used: y"),
        (three_points("x,y,,u", "7", "0.1"), "column 3"),
        (three_points("x,y", "7").replace(",", "\t"), "column 3"),
        (three_points("t,R,weight", "2"), "“weight” is taken as"),
    ],
)
def test_a_column_that_is_not_used_is_named(analyse, table, named):
    assert named in analyse(table)["warnings"][0]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (three_points("x,y,u_x", "0.1"), "need theirs too"),
        (three_points("x,u,y", "7"), "not clear what “u”"),
        (three_points("t,u_t,R", "7"), "not clear what “u_t”"),
        (three_points("t,R,u_t", "7"), "not clear what “u_t”"),
        (three_points("x,y,u_y,U_x", "0.1", "0.2"), "expanded"),
        (three_points("x (mm),y,u_y,u_x (µm)", "0.1", "0.2"), "unit of x"),
        (three_points("x,y,u_y,u_x,r_xy (%)", "0.1", "0.2", "0.5"), "no unit"),
        (three_points("t,R,u,v", "0.1", "0.2"), "No column is headed “x”"),
        (BOTH.replace("20,0.1", "20,"), "Row 4"),
    ],
)
def test_a_column_that_could_be_misread_is_refused(analyse, table, cause):
    with pytest.raises(CommandError, match=cause):
        analyse(table)


def test_the_command_reads_a_matrix(analyse, tmp_path):
    (matrix := tmp_path / "matrix.csv").write_text(MATRIX)
    assert analyse(three_points("x,y"), "--covariance-y", matrix)["covariance"][1][1] == approx(0.005)
    matrix.write_text("a,b,c\n" + MATRIX)
    with pytest.raises(CommandError, match=r"--covariance-y: Row 1.*no headers"):
        analyse(three_points("x,y"), "--covariance-y", matrix)


def test_the_command_fits_a_model_and_writes_its_chart_and_budget(analyse, tmp_path):
    flags = "--model", MODEL, "--start", "b1=1", "--start", "b2=1", "--at", "2.5"
    result = analyse(RISING, *flags, "--chart", tmp_path / "fit.png", "--budget", tmp_path / "fit.yaml")
    assert (result["names"], result["coefficients"]) == (["b1", "b2"], approx([3, 0.4], rel=0.01))
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
    budget = yaml.safe_load((tmp_path / "fit.yaml").read_text(encoding="utf-8"))
    assert calculate(budget)["results"]["y"]["u"] == approx(result["predictions"][0]["u"], rel=1e-5)
    assert f"y = {MODEL}" in analyse(RISING, *flags, as_json=False)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--model", MODEL], "--start: Give a start value for b1, b2"),
        (["--model", "a*x", "--start", "a=1", "--start", "a=2"], "--start: .* once"),
        (["--model", "a*x", "--start", "a=1,000"], "--start: Is “1,000”"),
        (["--model", "a*x", "--start", "a=1", "--degree", "2"], "--degree: .* polynomial"),
        (["--start", "a=1"], "--model: "),
        (["--chart", "points.csv"], "ends in .png or .svg"),
    ],
)
def test_a_refusal_names_the_flag(analyse, flags, cause):
    with pytest.raises(CommandError, match=cause):
        analyse(RISING, *flags)


def test_repeated_readings_give_one_x_and_are_compared_with_the_points(analyse):
    result = analyse(RISING, "--inverse-readings", "2.0", "2.1")
    assert ([each["dof"] for each in result["inverse_predictions"]], result["warnings"]) == ([4], [])
    assert "scatter more" in analyse(RISING, "--inverse-readings", "1", "3")["warnings"][0]


def test_the_page_uses_u_x_and_names_what_it_does_not_use(pages, engineer):
    points = BOTH.replace("u_y", "u_y,operator").replace(",0.03", ",0.03,A")
    page = pages(engineer).post(reverse("fit"), {"points": points})
    assert page.context["fit"].uncertainties[1] == approx(U_OF_SLOPE)
    assert "not used: operator" in page.text and "passed: χ² ≤ 7.81" in page.text


def test_the_page_takes_a_model_readings_and_a_matrix(pages, engineer):
    client, sent = (
        pages(engineer),
        {"points": RISING, "model": MODEL, "start": "b1=1,5, b2 = 1", "observed_y": "2; 2.1"},
    )
    shown = client.post(reverse("fit"), sent).text
    assert "ν = 4" in shown and f"y = {MODEL}" in shown
    assert list(client.post(reverse("fit"), sent | {"start": "b1=1"}).context["form"].errors) == ["start"]
    assert list(client.post(reverse("fit"), sent | {"observed_y": "2; a"}).context["form"].errors) == ["observed_y"]
    page = client.post(reverse("fit"), {"points": three_points("x,y"), "covariance_y": MATRIX})
    assert page.context["fit"].covariance[1, 1] == approx(0.005)


def test_the_page_starts_a_budget_in_the_units_of_the_headers(pages, engineer):
    client = pages(engineer)
    refused = client.post(reverse("fit-budget"), {"points": BOTH, "x_unit": "m"})
    assert list(refused.context["form"].errors) == ["x_unit"] and not Revision.objects.exists()
    made = client.post(reverse("fit-budget"), {"points": BOTH, "at_x": "25"})
    revision = Revision.objects.get()
    assert made.url == revision.get_absolute_url()
    assert revision.document["inputs"]["b1"]["value"].endswith(" mV/mm")
    assert client.get(reverse("revision-edit", args=[revision.pk])).status_code == 200


def test_the_api_fits_and_starts_a_budget(api, engineer):
    client = api(engineer)
    question = {"x": [1, 2, 3, 4], "y": [1, 1.66, 2.09, 2.4], "u_x": [0.01] * 4, "u_y": [0.02] * 4, "at_x": 2.5}
    question |= {"model": MODEL, "start": {"b1": 1, "b2": 1}}
    fit = client.post("/api/v1/fits/", question).json()
    assert (fit["model"], fit["degree"], fit["chi_squared_test"]["passed"]) == (MODEL, None, True)
    made = client.post("/api/v1/fits/budget/", question | {"x_unit": "s", "y_unit": "V", "title": "Rise"}).json()
    result = calculate(made["latest_revision"]["document"])["results"]["y"]
    assert (made["title"], result["u"]) == ("Rise", approx(fit["forward"]["u"], rel=1e-5))
    assert list(client.post("/api/v1/fits/", question | {"u": [1] * 4}).data) == ["u_y"]
    assert list(client.post("/api/v1/fits/budget/", question | {"y_unit": "bananas"}).data) == ["y_unit"]
    repeated = {"x": [1, 2, 3, 4], "y": [1, 2.1, 2.9, 4], "observed_readings": [2.5, 2.6]}
    assert client.post("/api/v1/fits/", repeated).json()["inverse"]["dof"] == 2
