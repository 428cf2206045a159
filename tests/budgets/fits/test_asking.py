"""The command, the page and the API."""

import io
import json

import numpy as np
import pytest
import yaml
from django.core.management import CommandError, call_command
from django.urls import reverse
from pytest import approx

from budgets.engine.calculation import calculate
from budgets.fits.services import fit_curve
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
    result = analyse(table_of(LINE), "--inverse-readings", "6.0", "6.1")
    assert ([each["dof"] for each in result["inverse_predictions"]], result["warnings"]) == ([4], [])
    assert "scatter more" in analyse(table_of(LINE), "--inverse-readings", "4", "8")["warnings"][0]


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


LINE = [(1, 2.1), (2, 3.9), (3, 6.2), (4, 7.8), (5, 10.1), (6, 12.2)]


def table_of(points, header="x,y", *further):
    return "\n".join([header, *(",".join(map(str, (*point, *further))) for point in points)])


@pytest.mark.parametrize(
    "header", ["t,R,U95", "x,y,U", "Reference,Reading,Expanded uncertainty", "x,y,u (k=2)", "t,R,Uncertainty (95 %)"]
)
def test_an_expanded_uncertainty_is_refused(analyse, header):
    with pytest.raises(CommandError, match="is an expanded uncertainty"):
        analyse(table_of(LINE, header, 0.2))
    assert analyse(table_of(LINE, "x,y,u (k=1)", 0.2))["weighted"]


@pytest.mark.parametrize(
    ("table", "flags", "says"),
    [
        (table_of((x, 2 * x + (-1) ** x / 100 + 3 * (x == 6)) for x in range(1, 13)), "", "Point 6 (x = 6, y = 15.01)"),
        (table_of((x, 2 * x + (-1) ** x / 100 + 3 * (x == 12)) for x in range(1, 13)), "", "Point 12"),
        (table_of((x, x + x * x / 50) for x in range(11)), "", "follow a curve"),
        (table_of((x, x + x * x / 50) for x in range(11)), "--model a+b*x --start a=1 --start b=1", "follow a curve"),
        (table_of((x, x / 10) for x in range(6)), "", "no scatter"),
        (table_of(LINE, "x,y,u_y", 200), "", "far less"),
        (table_of(enumerate([1, 1.3, 1.1, 1.5, 1.2, 1.6])), "--inverse 1.3", "t = 2.05"),
        (
            table_of(enumerate([1, 1.3, 1.1, 1.5, 1.2, 1.6])),
            "--inverse 1.3 --model a+b*x --start a=1 --start b=1",
            "t = 2.05",
        ),
        (table_of(LINE, "x,y,u_y", 0.2), "--inverse-readings 6 8 4 --inverse-u 0.01", "would be 0.57"),
    ],
)
def test_what_speaks_against_a_fit_is_said(analyse, table, flags, says):
    [warning] = analyse(table, *flags.split())["warnings"]
    assert says in warning


def test_sound_points_are_seldom_doubted():
    random, x = np.random.default_rng(1), np.arange(10.0)
    fits = [fit_curve(list(x), list(2 * x + random.normal(size=10)), observed_y="9") for _ in range(200)]
    assert sum(bool(each.warnings) for each in fits) <= 10


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        (table_of(LINE[:5], "x (°C),y (mV)"), "--inverse-readings 6.0 6.1 6.2"),
        (table_of(LINE, "x (°C),y (°C)"), "--inverse 6 --degree 2 --origin 3"),
        (table_of(LINE, "x (mV),y (°F)"), "--inverse 61"),
        (table_of(LINE, "x (%),y (mV/V),u_y", 0.2), "--inverse 6 --inverse-u 0.1"),
        (table_of(LINE), "--inverse 6 --model a*x --start a=1"),
        (table_of(LINE, "x (K),y (°C)"), "--inverse 6 --model a*x+b*ln(x) --start a=1 --start b=1"),
        (RISING, "--inverse 2 --degree 2"),
    ],
)
def test_the_budget_of_an_inverse_prediction_gives_its_x(analyse, tmp_path, table, flags):
    [found] = analyse(table, *flags.split(), "--budget", tmp_path / "b.yaml")["inverse_predictions"]
    budget = yaml.safe_load((tmp_path / "b.yaml").read_text(encoding="utf-8"))
    x = calculate(budget)["results"]["x"]
    assert (x["value"], x["u"], x["dof"] or 0) == approx((found["x"], found["u"], found["dof"] or 0), rel=1e-4)
    assert ("extrapolated" in budget["description"]) == found["extrapolated"]


def test_a_budget_outside_the_points_says_so(analyse, tmp_path):
    analyse(table_of(LINE), "--at", "30", "--budget", tmp_path / "b.yaml")
    assert "extrapolated" in (tmp_path / "b.yaml").read_text(encoding="utf-8")


def test_the_page_gives_x_in_its_unit_and_puts_it_into_a_budget(pages, engineer):
    client, sent = pages(engineer), {"points": table_of(LINE[:5], "x (°C),y (mV)"), "observed_y": "6.0; 6.1; 6.2"}
    shown = client.post(reverse("fit"), sent).text.replace("\xa0", " ")
    assert "x = (3.04 ± 0.23) °C" in shown and "mean of 3 readings" in shown
    client.post(reverse("fit-budget"), sent)
    x = calculate((draft := Revision.objects.get()).document)["results"]["x"]
    assert (x["value"], x["U"], x["unit"]) == (approx(3.04, abs=0.005), approx(0.23, abs=0.005), "°C")
    again = sent | {"revision": draft.pk, "prefix": "c_", "result": "t"}
    assert "input" in client.post(reverse("fit-budget"), again | {"input": "y"}).context["form"].errors
    client.post(reverse("fit-budget"), again)
    assert calculate(Revision.objects.get().document)["results"]["t"]["U"] == approx(x["U"])


def test_a_list_for_one_number_is_named(api, engineer):
    answer = api(engineer).post("/api/v1/fits/", {"x": [1, 2, 3], "y": [1, 2, 4], "at_x": [3]})
    assert "one number" in answer.json()["at_x"][0]
