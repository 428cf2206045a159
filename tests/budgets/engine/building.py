"""Short ways to write budgets in tests."""

import pytest

from budgets.engine.calculation import calculate
from budgets.engine.document.reading import read_document
from labsite.evidence.validation.budgets import CASES
from labsite.metrology.errors import InputError

CASE_NAMES = sorted(path.name.removesuffix(".expect.yaml") for path in CASES.glob("*.expect.yaml"))


def case(name, **changes):
    return read_document((CASES / f"{name}.yaml").read_bytes()) | changes


def known(value, *components, **keys):
    """An input. A component that is not a mapping is a standard uncertainty."""
    parts = [each if isinstance(each, dict) else {"standard": each} for each in components]
    return {"value": value, "uncertainty": parts, **keys}


def budget(formula, inputs, unit=None, mark=None, **keys):
    """The budget of y. An input that is not a mapping is exact."""
    return {
        "format": 1,
        "model": f"y = {formula}" if isinstance(formula, str) else formula,
        "results": {"y": {"unit": unit, "temperature": mark}},
        "inputs": {name: each if isinstance(each, dict) else {"value": each} for name, each in inputs.items()},
        **keys,
    }


def y(*args, **keys):
    return calculate(budget(*args, **keys))["results"]["y"]


def warnings(*args, **keys):
    return " ".join(calculate(budget(*args, **keys))["warnings"])


def refusal(*args, **keys):
    with pytest.raises(InputError) as caught:
        calculate(budget(*args, **keys))
    return caught.value
