"""The budget documents in examples/budgets, each with a file of expected figures."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import yaml
from django.utils.translation import gettext as _

from budgets.engine.calculation import calculate
from budgets.engine.document.reading import read_document
from labsite.evidence.validation.example import EXAMPLES, Check, Example
from labsite.metrology.errors import InputError

CASES = EXAMPLES / "budgets"
PURE_NUMBERS = (".dof", ".k", ".gum_validated")


def budget_examples() -> Iterator[Example]:
    for path in sorted(CASES.glob("*.expect.yaml")):
        expected = yaml.safe_load(path.read_bytes())
        document = path.with_name(path.name.replace(".expect", ""))
        title = yaml.safe_load(document.read_bytes()).get("title", document.stem)
        run = partial(_refusal if "refuse" in expected else _figures, document, expected)
        yield Example(title, expected["source"], run, expected.get("printed", ""), expected.get("note", ""))


def _figures(document: Path, expected: dict[str, Any]) -> Iterator[Check]:
    result = calculate(read_document(document.read_bytes()))
    for figure in expected["expect"]:
        found: Any = result
        for key in figure["path"].split("."):
            found = found[int(key) if isinstance(found, list) else key]
        name = figure["path"].removeprefix("results.")
        if name.endswith(".dof") and figure["value"] is None:
            yield Check(name, "∞", "∞" if found is None else found)
            continue
        if not name.endswith(PURE_NUMBERS) and (unit := result["results"].get(name.split(".")[0], {}).get("unit")):
            name += f" / {unit}"
        is_exact = figure["value"] is None or isinstance(figure["value"], bool)
        yield Check(name, figure["value"], found, None if is_exact else figure["tolerance"])


def _refusal(document: Path, expected: dict[str, Any]) -> Iterator[Check]:
    refusal = _("refused, naming “%(word)s”") % {"word": expected["refuse"]}
    try:
        calculate(read_document(document.read_bytes()))
        found = _("accepted")
    except InputError as error:
        found = refusal if expected["refuse"] in str(error) else str(error)
    yield Check(_("The document"), refusal, found)
