import json

import pytest

from budgets.engine.document.reading import read_document, write_yaml
from labsite.metrology import limits
from labsite.metrology.errors import InputError
from tests.budgets.engine.building import CASE_NAMES, CASES, case


def test_yamls_habits_change_no_meaning():
    text = "no: [0.10, 1e-6, 010, on, null, 1:30]\ntrue: 2024-01-01\nrelative: True\nlabel: true\ndof: ~\nunit: '~'"
    assert read_document(text) == {
        "no": ["0.10", "1e-6", "010", "on", "null", "1:30"],
        "true": "2024-01-01",
        "relative": True,
        "label": "true",
        "dof": None,
        "unit": "~",
    }


def test_json_numbers_are_kept_as_typed():
    assert read_document('{\t"a":[0.10,1,2],"b":null,"c":"1,5 [1,2, 3]"}') == {
        "a": ["0.10", "1", "2"],
        "b": None,
        "c": "1,5 [1,2, 3]",
    }


@pytest.mark.parametrize(
    "text", ["Д: [71,50, 71,51]", "a: [-0,5]", "a: {value: 71,5 мм}", "a: [1 000,5]", '{"a": [71,50, 71,51]}']
)
def test_an_unquoted_decimal_comma_is_refused(text):
    with pytest.raises(InputError, match="decimal comma"):
        read_document(text)


def test_commas_that_can_only_separate_are_read():
    assert read_document("a: [1.5,2.5,3, 4,'5,5']\nb: 1,5") == {"a": ["1.5", "2.5", "3", "4", "5,5"], "b": "1,5"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_files_are_read_however_they_were_saved(encoding):
    text = (CASES / "trap-cyrillic.yaml").read_text(encoding="utf-8").replace("\n", "\r\n")
    assert read_document(text.encode(encoding)) == case("trap-cyrillic")


def test_a_legacy_code_page_is_read_where_the_words_show_it_and_refused_otherwise():
    assert read_document("a: 2 мкм".encode("cp1251")) == {"a": "2 мкм"}
    assert read_document("a: 2 µm".encode("cp1252")) == {"a": "2 µm"}
    with pytest.raises(InputError, match=r"line 2 .* UTF-8"):
        read_document("a: 1\nb: 2 В".encode("cp1251"))


def test_anchors_give_copies_and_merge():
    document = read_document("a: &x {k: 2, n: [1]}\nb: *x\nc: {<<: *x, k: 3}")
    assert document["b"] == document["a"] and document["b"]["n"] is not document["a"]["n"]
    assert document["c"] == {"k": "3", "n": ["1"]}


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(12))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("inputs: {a: 1, a: 2}", "inputs.a: This key is given twice"),
        ('{"inputs": {"a": 1, "a": 2}}', "inputs.a: This key is given twice"),
        (BOMB, "each use of an alias"),
        ("a: &a [*a]", "refers to nothing"),
        ("a: " + "[" * 500, "nested"),
        ('{"a": ' + "[" * 100_000, "nested"),
        ("a: !!python/object/apply:os.getcwd []", "tags"),
        ("a: 1\n---\nb: 2", "more than one document"),
        ("a:\n  b: [0.05 µm] + 2*L", "Line 2"),
        ("[a]: 1", "plain text"),
        ("a: \x00", "control characters"),
        ("", "not a budget"),
        ("- 1", "not a budget"),
        ("#" * (limits.DOCUMENT_BYTES + 1), "larger than"),
    ],
    ids=lambda text: repr(text[:20]),
)
def test_a_bad_file_is_refused_with_its_cause(text, words):
    with pytest.raises(InputError, match=words):
        read_document(text)


@pytest.mark.parametrize("name", CASE_NAMES)
def test_a_written_document_reads_back_the_same_and_in_order(name):
    assert json.dumps(read_document(write_yaml(case(name)))) == json.dumps(case(name))


def test_awkward_text_survives_writing():
    texts = ["null", "", "true", "1,5", "[1 m] + x", "a: b", "#", " x ", "a\nb", "\x85", "%", "<<", "- a", "*a", "😀"]
    document = {
        "relative": "true",
        "list": texts,
        "map": dict(zip(texts, texts, strict=True)),
        "b": {"relative": False},
    }
    assert read_document(write_yaml(document)) == document
