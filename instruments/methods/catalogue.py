"""The methods that come with Calchain. A lab takes a copy, adjusts it and approves it."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import Template

from budgets.engine.document.reading import read_document

FOLDER = Path(__file__).with_name("library")
# A budget is for one kind of quantity, so the multimeter's document is filled in for each function and its unit.
METER_FUNCTIONS = {
    "DCV": ("DC voltage", "V"),
    "ACV": ("AC voltage", "V"),
    "DCI": ("DC current", "A"),
    "ACI": ("AC current", "A"),
    "R": ("Resistance", "Ω"),
}


@dataclass(frozen=True)
class LibraryMethod:
    key: str
    title: str
    field: str
    basis: str
    text: str


def _texts() -> dict[str, str]:
    texts = {path.stem: path.read_text("utf-8") for path in FOLDER.glob("*.yaml")}
    meter = Template(texts.pop("multimeter"))
    for code, (function, unit) in METER_FUNCTIONS.items():
        texts[f"multimeter-{code.lower()}"] = meter.substitute(code=code, function=function, unit=unit)
    return texts


@cache
def library() -> dict[str, LibraryMethod]:
    found = []
    for key, text in _texts().items():
        document = read_document(text)
        found.append(LibraryMethod(key, document["title"], document["field"], document["basis"].strip(), text))
    return {each.key: each for each in sorted(found, key=lambda each: (each.field, each.title))}
