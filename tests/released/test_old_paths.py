import subprocess
import sys

import pytest

from labsite.moved import MOVED
from tests.labs import CHECKOUT

# In a process of its own, since an import warns only the first time.
OLD_PROGRAM = """
import sys
from budgets.engine import rounding
from budgets.engine.errors import BudgetError
from budgets.engine.quantities import evaluate_size
import budgets.engine.formulas
import labsite.metrology.rounding

assert rounding is labsite.metrology.rounding and budgets.engine.formulas.is_name("L")
assert evaluate_size("[2 mm] + L/2", {"L": "2 mm"}, "mm") == 3
try:
    evaluate_size("1 kg", {}, "mm")
except BudgetError as refusal:
    print(refusal.cause)
assert "django" not in sys.modules
"""


def test_an_old_program_runs_and_is_told_the_new_paths_at_its_own_lines():
    done = subprocess.run([sys.executable, "-c", OLD_PROGRAM], cwd=CHECKOUT, capture_output=True, text=True)
    assert done.returncode == 0 and "mm" in done.stdout, done.stderr
    assert "<string>:3: DeprecationWarning: budgets.engine.rounding has moved. Use labsite.metrology." in done.stderr
    assert "BudgetError has moved. Use labsite.metrology.errors.InputError." in done.stderr


def test_a_model_under_its_old_path_is_the_same_model():
    from certificates.quality.impact.models import Assessment

    with pytest.warns(DeprecationWarning, match="has moved"):
        from certificates.impact.models import Assessment as Old
    assert Old is Assessment and Old._meta.db_table == "certificates_assessment"


def test_no_old_path_is_left_in_the_tree():
    paths = [CHECKOUT / old.replace(".", "/") for old in MOVED if ":" not in old]
    assert [path for path in paths if path.with_suffix(".py").exists() or (path / "__init__.py").exists()] == []


def test_a_name_that_never_existed_is_still_missing():
    with pytest.raises(ImportError):
        from labsite.metrology.errors import NoSuchError  # noqa: F401


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_the_old_trees_of_a_cmc_and_a_permissible_error_are_still_given():
    from budgets.engine.cmc.grammar import Product, parse, split_floor

    from instruments.engine.permissible.spelling import Limit, Term, read_permissible

    assert split_floor("1 %, but at least 2 mV") == ["1 %", "2 mV"]
    assert parse("U = 2 mV (k = 2)", lambda words, multiplied: Product(unit=words)) == Product(2, "mV")
    terms = Term(1, "ratio", "%"), Term(2, "digits"), Term(3, "absolute", "mV")
    assert read_permissible("1 % + 2 digits + 3 mV").lower == Limit((terms,), -1)
