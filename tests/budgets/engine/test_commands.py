import json
import os
import subprocess
import sys

from pytest import approx

from tests.budgets.engine.building import CASES
from tests.labs import CHECKOUT


def run(tmp_path, *arguments):
    data = tmp_path / "data"
    command = [sys.executable, str(CHECKOUT / "manage.py"), *map(str, arguments)]
    environment = os.environ | {"CALCHAIN_DATA": str(data), "PYTHONIOENCODING": "ascii"}
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=environment)
    assert not data.exists()
    assert "Traceback" not in done.stderr
    return done


def test_calculate_prints_a_table_and_the_statement(tmp_path):
    printed = run(tmp_path, "calculate", CASES / "ea402-s10-caliper.yaml", "--rounding", "up").stdout
    assert "Jaws and force" in printed
    assert "E_X = (100 ± 64) µm" in printed
    assert "First order is not validated" in printed


def test_calculate_prints_unrounded_json(tmp_path):
    result = json.loads(run(tmp_path, "calculate", CASES / "caliper-cmc.yaml", "--json").stdout)
    assert result["results"]["E_x"]["U"] == approx(9.726872132003, rel=1e-12)


def test_calculate_refuses_with_status_one_and_the_place(tmp_path):
    refused = run(tmp_path, "calculate", CASES / "refuse-mixed-dimensions.yaml", "--json")
    assert (refused.returncode, refused.stdout) == (1, "")
    assert "model: length (m) and load (kg)" in refused.stderr
    assert run(tmp_path, "calculate", tmp_path / "absent.yaml").returncode == 1


def test_analyse_fits_a_table_saved_by_a_spreadsheet(tmp_path):
    (table := tmp_path / "points.csv").write_text("y;x;u\n1,0;0;0,1\n3,0;1;0,1\n5,0;2;0,1\n", encoding="utf-16")
    result = json.loads(run(tmp_path, "analyse", "fit", table, "--json", "--at", "1").stdout)
    assert result["coefficients"] == approx([1, 2])
    assert result["predictions"][0]["u"] == approx(0.1 / 3**0.5)
    assert "y = 4: x = 1.500" in run(tmp_path, "analyse", "fit", table, "--inverse", "4", "--inverse-u", "0,1").stdout


def test_analyse_names_the_row_that_is_wrong(tmp_path):
    (table := tmp_path / "points.csv").write_text("x,y,u\n0,1,0.1\n1,3,\n2,5,0.1\n")
    refused = run(tmp_path, "analyse", "fit", table)
    assert refused.returncode == 1
    assert "Row 3" in refused.stderr


def test_analyse_says_when_a_column_was_not_taken_as_the_weights(tmp_path):
    (table := tmp_path / "points.csv").write_text("x,y,sigma\n0,1,0.1\n1,3,0.1\n2,5.1,0.1\n")
    assert "Not used: sigma" in run(tmp_path, "analyse", "fit", table).stdout
