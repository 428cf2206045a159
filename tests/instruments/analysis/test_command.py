import json
import os
import subprocess

from pytest import approx

from labsite.evidence.validation.example import EXAMPLES
from tests.labs import MANAGE


def analyse(folder, *arguments):
    environment = os.environ | {"CALCHAIN_DATA": str(folder / "data")}
    done = subprocess.run(
        [*MANAGE, "analyse", *arguments], cwd=EXAMPLES, env=environment, capture_output=True, text=True
    )
    assert not (folder / "data").exists()
    return done


def test_a_series_is_analysed_with_no_database(tmp_path):
    assert json.loads(analyse(tmp_path, "series", "readings.csv", "--json").stdout)["gross_errors"][0]["value"] == 10.46
    text = analyse(tmp_path, "series", "readings.csv", "--exclude", "15", "Loose lead", "--bounds", "0.010", "0,015")
    assert "(10.012 ± 0.024), P = 0.95" in text.stdout and "Loose lead" in text.stdout


def test_a_range_takes_its_ends_and_may_be_relative(tmp_path):
    done = analyse(tmp_path, "range", "range-permeability.csv", "--ends", "0.5", "2000", "--relative", "--json")
    assert json.loads(done.stdout)["forms"]["regression"]["constant"] == approx(5.69, abs=0.005)


def test_a_refusal_names_the_row_and_ends_with_status_1(tmp_path):
    done = analyse(tmp_path, "range", "range-porosity.csv", "--relative")
    assert (done.returncode, done.stdout) == (1, "")
    assert "Row 2: the reference is zero" in done.stderr and "Traceback" not in done.stderr
