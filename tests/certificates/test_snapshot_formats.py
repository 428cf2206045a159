"""An issued certificate's snapshot stays readable. `kept/` holds one of each format, and these files never change."""

import json
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import get_args, get_type_hints

import pytest

from certificates.engine import snapshot
from certificates.engine.snapshot import FORMAT, Snapshot
from certificates.issuing.files import rendered_pdf
from tests.certificates.issuing import text_in

KEPT = Path(__file__).with_name("kept")


def kept(number):
    return json.loads((KEPT / f"snapshot-{number}.json").read_text("utf-8"))


def field_paths(kind, above=""):
    for inner in get_args(kind):
        yield from field_paths(inner, above)
    for field in fields(kind) if is_dataclass(kind) else ():
        yield above + field.name
        yield from field_paths(get_type_hints(kind)[field.name], f"{above}{field.name}.")


def test_a_change_to_the_fields_needs_a_new_format():
    assert sorted(field_paths(Snapshot)) == (KEPT / f"snapshot-{FORMAT}-fields.txt").read_text().split()


@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_every_format_is_read_and_printed(number):
    stored = kept(number)
    read = Snapshot.from_json(stored)
    assert stored == kept(number)
    first = stored["tables"][0]["rows"][0]
    assert (read.number, read.rows[0].value, read.rows[0].U) == (stored["number"], first["value"], first["U"])
    printed = text_in(rendered_pdf(replace(read, logo="", accreditation=None)))
    assert read.number in printed and first["U"] in printed


def test_a_renamed_field_is_read_through_its_upgrade(monkeypatch):
    stored = kept(1)
    stored["performer"] = stored.pop("operator")

    def renamed(content):
        return {"operator" if name == "performer" else name: value for name, value in content.items()}

    monkeypatch.setitem(snapshot.UPGRADES, 1, renamed)
    assert Snapshot.from_json(stored).operator == stored["performer"]


def test_a_later_format_is_refused():
    with pytest.raises(ValueError, match=f"has format {FORMAT + 1}"):
        Snapshot.from_json(kept(FORMAT) | {"format": FORMAT + 1})
