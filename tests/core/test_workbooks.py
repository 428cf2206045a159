import io
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.utils import timezone
from openpyxl import load_workbook

from labsite.core.documents.sheets import Formula, to_xlsx, workbook

TEXTS = ["=1+1", "{=A1}", "+1", "007", "https://example.org", "<r><t>a</t></r>", "<r>&</r>", "_x0041_", " a\nb "]


def cells_of(content):
    return list(load_workbook(io.BytesIO(content)).active[1])


@pytest.mark.parametrize("text", TEXTS)
def test_text_stays_text_in_a_table_and_in_a_calculation(text):
    with workbook(content := io.BytesIO()) as new_sheet:
        new_sheet("a").add({"A": text, "B": Formula("1+1", 2)})
    written, formula = cells_of(content.getvalue())
    for cell in (written, *cells_of(to_xlsx({"a": [[text]]}))):
        assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)
    assert (formula.value, formula.data_type) == ("=1+1", "f")


def test_other_values_keep_their_kind():
    row = [0, Decimal("0.10"), True, None, date(2026, 3, 1), datetime(2026, 3, 1, 8, 30, tzinfo=UTC), float("inf")]
    with timezone.override(UTC):
        read = [str(cell.value) for cell in cells_of(to_xlsx({"a": [row]}))]
    assert read == ["0", "0.1", "True", "None", "2026-03-01 00:00:00", "2026-03-01 08:30:00", "inf"]


def test_control_characters_do_not_spoil_the_file():
    assert cells_of(to_xlsx({"a": [["a\r\nb\x00"]]}))[0].value == "a\nb\ufffd"


def test_a_title_is_made_fit_for_a_sheet():
    assert load_workbook(io.BytesIO(to_xlsx({"'a/b" + "c" * 40: []}))).sheetnames == ["a b" + "c" * 27]
