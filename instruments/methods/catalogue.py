"""The methods that come with Calchain. A lab takes a copy, adjusts it and approves it."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from budgets.engine.document.reading import read_document

FOLDER = Path(__file__).with_name("library")


@dataclass(frozen=True)
class LibraryMethod:
    key: str
    title: str
    field: str
    basis: str
    text: str


@cache
def library() -> dict[str, LibraryMethod]:
    found = []
    for path in FOLDER.glob("*.yaml"):
        document = read_document(text := path.read_text("utf-8"))
        found.append(LibraryMethod(path.stem, document["title"], document["field"], document["basis"].strip(), text))
    return {each.key: each for each in sorted(found, key=lambda each: (each.field, each.title))}
