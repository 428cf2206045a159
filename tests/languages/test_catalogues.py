import ast
import gettext
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import polib
import pytest

from certificates.issuing.numbering import RESTORE, STATE_NUMBER
from certificates.scope.approving import REVIEW
from labsite.core.audit.actions import ACTIONS
from labsite.evidence.sealing import SEAL

ROOT = Path(__file__).parents[2]
PACKAGES = ("budgets", "certificates", "instruments", "labsite")
SOURCES = [path for name in PACKAGES for path in (ROOT / name).rglob("*.py")]
PLACEHOLDER = re.compile(r"%\(\w+\)[-+.\d]*[a-zA-Z]|%%|\{\w+\}")
# Keys of a budget document, which are typed in English in every language.
DOCUMENT_KEY = re.compile(r"(?:method|temperature|relative): [a-z_]+(?=”)|kelvin\(|pooled_sd")

each_language = pytest.mark.parametrize("language", ["uk", "ru"])


def path_of(language, root=ROOT):
    return root / "labsite" / "locale" / language / "LC_MESSAGES" / "django.po"


def key_of(entry):
    return entry.msgctxt, entry.msgid, entry.msgid_plural


def forms_of(entry):
    return list(entry.msgstr_plural.values()) if entry.msgid_plural else [entry.msgstr]


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    """The messages of the source, extracted from a copy of it."""
    if not shutil.which("xgettext") and not os.environ.get("CI"):
        pytest.skip("GNU gettext is not installed.")
    copy = tmp_path_factory.mktemp("source")
    for name in PACKAGES:
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__", "locale"))
    (copy / "labsite" / "locale").mkdir()
    command = [sys.executable, "-m", "django", "makemessages", "--locale", "uk", "--settings", "labsite.settings"]
    subprocess.run(command, cwd=copy, check=True, capture_output=True)
    return {key_of(entry) for entry in polib.pofile(path_of("uk", copy))}


@each_language
def test_the_catalogue_translates_exactly_the_messages_of_the_source(marked, language):
    translated = {key_of(entry) for entry in polib.pofile(path_of(language)).translated_entries()}
    assert len(marked) > 3000
    assert marked == translated, "Run `make messages`, translate what is new or fuzzy, and run it again."


def test_no_message_hides_from_the_extraction_in_an_f_string_or_behind_an_escape():
    calls = [node for path in SOURCES for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Call)]
    marking = [call for call in calls if getattr(call.func, "id", "") in ("_", "gettext", "gettext_noop")]
    literals = {call.args[0].value for call in marking if isinstance(call.args[0], ast.Constant)}
    assert literals - {entry.msgid for entry in polib.pofile(path_of("uk"))} == set()


def test_no_message_stands_in_an_f_string():
    """Only recent versions of xgettext look inside one."""
    hidden = [
        f"{path.relative_to(ROOT)}:{text.lineno}"
        for path in SOURCES
        for text in ast.walk(ast.parse(path.read_text()))
        if isinstance(text, ast.JoinedStr)
        for call in ast.walk(text)
        if isinstance(call, ast.Call) and re.fullmatch(r"_|n?p?gettext\w*", getattr(call.func, "id", ""))
        if isinstance(call.args[0], ast.Constant)
    ]
    assert hidden == []


@each_language
def test_translations_keep_placeholders_and_document_keys(language):
    for entry in polib.pofile(path_of(language)).translated_entries():
        source = entry.msgid_plural or entry.msgid
        for form in forms_of(entry):
            assert set(PLACEHOLDER.findall(form)) == set(PLACEHOLDER.findall(source)), form
            assert all(key in form for key in DOCUMENT_KEY.findall(source)), form
            if "%(" in source:
                assert "%" not in PLACEHOLDER.sub("", form), form


@each_language
def test_plurals_have_the_language_s_three_forms(language):
    catalogue = polib.pofile(path_of(language))
    assert {len(entry.msgstr_plural) for entry in catalogue if entry.msgid_plural} == {3}
    form = gettext.c2py(catalogue.metadata["Plural-Forms"].partition("plural=")[2].rstrip(";"))
    assert [form(count) for count in (1, 21, 2, 4, 22, 0, 5, 11, 12, 111)] == [0, 0, 1, 1, 1, 2, 2, 2, 2, 2]


@each_language
def test_the_compiled_catalogue_says_what_its_source_says(language):
    compiled, source = polib.mofile(path_of(language).with_suffix(".mo")), polib.pofile(path_of(language))
    assert {key_of(each): forms_of(each) for each in compiled} == {
        key_of(each): forms_of(each) for each in source.translated_entries()
    }


def test_every_action_that_is_logged_has_words_for_readers():
    calls = re.compile(r'\b(?:change|system_change|log_event|entry_for)\((?:[\w. ()]+, )*"([a-z ]+)"')
    logged = {action for path in SOURCES for action in calls.findall(path.read_text())}
    assert logged | {RESTORE, STATE_NUMBER, REVIEW, SEAL} == set(ACTIONS)
