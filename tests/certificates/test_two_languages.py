"""The method's text in each language, and words that stay whole."""

from dataclasses import replace
from itertools import permutations

import pytest
from reportlab.platypus import paragraph

from certificates.engine.snapshot import Amendment, Change
from certificates.issuing.files import rendered_pdf
from instruments.procedures import services
from labsite.core.documents import pdf
from tests.certificates.issuing import Desk, answer, caliper_point, caliper_table, text_in
from tests.certificates.samples import row, snapshot, table

TEXTS = {"uk": {"title": "Штангенциркулі", "method": "Звірення з кінцевими мірами."}}
LONG = "Держспоживстандартметрологія"
LANGUAGES = [*permutations(("en", "uk", "ru"), 2), ("en",), ("uk",), ("ru",)]


@pytest.fixture
def broken(monkeypatch):
    """The words that ReportLab is asked to break."""
    words = []
    for name in ("_splitWord", "_splitFragWord"):
        split = getattr(paragraph, name)
        monkeypatch.setattr(paragraph, name, lambda word, *rest, split=split: words.append(word) or split(word, *rest))
    return words


def test_the_method_is_printed_in_both_languages(cast, api, bench):
    desk, draft = Desk(cast, api), services.start_edition(cast.engineer, bench.procedure)
    answer(desk.engineer.patch(f"/api/v1/procedures/{draft.pk}/", {"translations": TEXTS}))
    answer(desk.manager.post(f"/api/v1/procedures/{draft.pk}/approve/"))

    def issued_in(**languages):
        sections = [caliper_table(bench, [caliper_point("30", "30.00")], procedure=draft.pk)]
        return desk.issue(desk.calibrate(bench.item(), sections), **languages)

    both = issued_in(language="uk", second_language="en")
    assert "Штангенциркулі. Звірення з кінцевими мірами. P-01/2 Calipers, outside jaws. Direct comparison" in both.pdf
    said = "//dcc:usedMethod/dcc:description/dcc:content[@lang='%s']"
    assert (both.in_dcc(said % "uk"), both.in_dcc(said % "en")) == ([TEXTS["uk"]["method"]], [draft.method])
    assert "Direct comparison" not in issued_in(language="uk").pdf
    assert issued_in(language="ru", second_language="en").pdf.count("Direct comparison") == 1


def crowded(languages, **fields):
    judged = {"lower": "-10.5", "upper": "30.25", "member": "M-0002/12", "direction": "up"}
    rows = [
        row("1000.000", "-123.45", verdict=verdict, probability=probability, **judged | fields)
        for verdict, probability in (("conditional_fail", "0.95"), ("conditional_pass", "0.99"), ("fail", "0.95"))
    ]
    usual = snapshot(languages=languages, tables=(table(rows * 2, output_unit="mA"),), decision_rule=languages)
    standard = replace(
        usual.standards[0], description=f"{LONG} set", calibrated_by=LONG, certificate="D-K-15070-01-00-2024"
    )
    changes = (Change(subject="verdict", old="conditional_pass", new="conditional_fail"),)
    amendment = Amendment(replaces="C-1", issued_on="2026-01-01", sha256="ab", reason="Wrong", changes=changes)
    return replace(usual, standards=(standard,), amendment=amendment, operator=LONG * 2)


@pytest.mark.parametrize("languages", LANGUAGES, ids="-".join)
def test_no_word_is_broken_in_the_widest_tables(languages, broken):
    behind = {"reference": "1000.00012", "output": "19.99981", "indication": "999.87667", "judged_error": "-123.451"}
    text = text_in(rendered_pdf(crowded(languages, **behind)))
    assert broken == []
    assert text.count(LONG) == 4 and text.count("M-0002/12") >= 6


def test_figures_too_long_for_one_table_get_two(broken):
    long = "10000000.000000012345678901234"
    text = text_in(rendered_pdf(crowded(("uk", "ru"), reference=long, indication=long)))
    assert broken == [] and text.count(long.replace(".", ",")) == 12 and text.count("M-0002/12") == 12


def test_any_table_gives_a_long_word_its_room(broken):
    def story():
        return [pdf.table(["Ідентифікація", "Text"], [[LONG, "a b c"]], [1, 30]), pdf.table([LONG] * 4, [[LONG] * 4])]

    assert text_in(pdf.render(story, title="Title", lab="Lab")).count(LONG) == 9 and broken == []


def test_a_digest_may_be_broken_rather_than_set_in_tiny_type(broken):
    pdf.render(lambda: [pdf.table(["SHA-256", "Text"], [["f" * 64, "a"]], [1, 9])], title="Title", lab="Lab")
    assert set(broken) == {"f" * 64}
