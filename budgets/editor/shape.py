"""Whether a document's lists and mappings stand where the editor looks for them. The API can store any draft."""

from typing import Any

from budgets.documents import Document

TEXT = (str, int, float)
# A list holds any number of its one shape; "*" stands for every key of a mapping.
SHAPE = {
    "title": TEXT,
    "results": {"*": {}},
    "inputs": {"*": {"readings": [TEXT], "uncertainty": [{}]}},
    "tables": {"*": {"x": [TEXT], "y": [TEXT]}},
    "correlations": [{"between": [TEXT]}],
    "simultaneous": [[TEXT]],
    "joint": [{"label": TEXT, "inputs": [TEXT], "correlations": [{"between": [TEXT]}]}],
    "coverage": {"ellipses": [[TEXT]]},
    "monte_carlo": {},
}


def _fits(value: Any, shape: Any) -> bool:
    if isinstance(shape, list):
        return isinstance(value, list) and all(_fits(each, shape[0]) for each in value)
    if isinstance(shape, dict):
        return isinstance(value, dict) and all(
            inner is None or _fits(inner, shape.get(key, shape.get("*", object))) for key, inner in value.items()
        )
    return isinstance(value, shape)


def fits_editor(document: Document) -> bool:
    return _fits(document, SHAPE | {"model": [TEXT] if isinstance(document.get("model"), list) else TEXT})
