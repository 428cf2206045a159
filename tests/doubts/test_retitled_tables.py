import pytest

from certificates.engine.impact import as_found_later
from instruments.engine.components import Component
from instruments.engine.tables import CertifiedRow, Table


def table(title, value=0.0, points=(1, 10)):
    rows = tuple(CertifiedRow(at, value, (Component(f"1:{at}", 1, "", 1.0, None),)) for at in points)
    return Table(1, 0, title, "error", "V", "µV", False, False, rows)


def found(before, later):
    return [[None if row.unfit else row.value for row in each.rows] for each in as_found_later(before, later)]


@pytest.mark.parametrize("title", ["DCV", "Voltage DC", "DC voltage, 20 V range", "Results", ""])
def test_a_table_is_recognised_under_another_title(title):
    assert found([table("DC voltage")], [table(title, 7)]) == [[7, 7]]


def test_a_table_is_recognised_when_it_is_split():
    assert found([table("DC voltage")], [table("Low", 3, [1]), table("High", 7, [10])]) == [[3, 7]]


def test_each_of_two_tables_finds_its_own_kind():
    assert found([table("DC voltage"), table("AC voltage")], [table("ACV", 3), table("DCV", 7)]) == [[7, 7], [3, 3]]


@pytest.mark.parametrize(
    ("before", "later"),
    [
        (["DC voltage"], ["AC voltage"]),
        (["Channel 1"], ["Channel 2"]),
        (["Front", "Rear"], ["Rear"]),
        (["Front", "Rear"], ["Results"]),
        (["Results"], ["Front", "Rear"]),
    ],
)
def test_a_table_that_may_be_another_clears_nothing(before, later):
    later_tables = [table(title, 7 * number) for number, title in enumerate(later)]
    assert found(list(map(table, before)), later_tables)[0] == [None, None]
