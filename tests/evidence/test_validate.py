import io
import math

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone
from pypdf import PdfReader

from labsite import __version__
from labsite.evidence.validation import analyses, budgets, running
from labsite.evidence.validation.example import Check


def words_in(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def test_the_report_has_the_date_the_version_and_expected_and_obtained_values(cast, tmp_path):
    call_command("validate", tmp_path, stdout=io.StringIO())
    today = timezone.localdate().isoformat()
    words = words_in(tmp_path / f"calchain-validation-{today}.pdf")
    for expected in (today, __version__, "Passed: all", "JCGM 100:2008, H.1", "l.u / nm 31.6581602 31.65816"):
        assert expected in words
    assert all(str(subject) in words for subject in running.SUBJECTS) and "FAILED" not in words


def test_a_wrong_figure_a_crash_and_lost_examples_each_fail_it(cast, tmp_path, monkeypatch):
    fit = analyses.fit
    monkeypatch.setattr(analyses, "fit", lambda x, y, origin: fit(x, y, origin=origin + 0.001))
    monkeypatch.setattr(analyses, "analyse_series", None)
    monkeypatch.setattr(budgets, "CASES", tmp_path)
    with pytest.raises(CommandError, match="not as expected"):
        call_command("validate", tmp_path / "report.pdf", stdout=io.StringIO())
    words = words_in(tmp_path / "report.pdf")
    for expected in ("FAILED:", "thermometer: y1 is", "TypeError", "Examples is none, expected installed"):
        assert expected in words


@pytest.mark.parametrize("obtained", [1.2, math.nan, None, True, "1"])
def test_only_a_number_within_the_tolerance_passes(obtained):
    assert (Check("y", 1, 1.05, 0.1).passed, Check("y", 1, obtained, 0.1).passed) == (True, False)
