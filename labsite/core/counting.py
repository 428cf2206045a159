"""Counts that stop at a limit, so that a list takes the same time however long it is."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.utils.formats import number_format
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

COUNTED = 1000
# Far past the end of any list, and within what a database can count to.
LAST_PAGE = 10**9


def count_up_to(records: QuerySet[Any], limit: int) -> int:
    """The exact number, or `limit + 1` for any larger one."""
    return records.order_by().values("pk")[: limit + 1].count()


def count_in_words(count: int, limit: int) -> str:
    if count > limit:
        return _("more than %(number)s") % {"number": number_format(limit, force_grouping=True)}
    return number_format(count, force_grouping=True)


class CappedPaginator(Paginator):  # type: ignore[type-arg]
    """Counts `records` as far as `counted`, or as far as the page asked for. Show `total`, not `count`."""

    def __init__(self, rows: Any, per_page: int, records: QuerySet[Any], page: object, counted: int = COUNTED) -> None:
        super().__init__(rows, per_page)
        self.records, self.limit = records, max(counted, _page_number(page) * per_page)

    @cached_property
    def count(self) -> int:
        return count_up_to(self.records, self.limit)

    @property
    def total(self) -> str:
        return count_in_words(self.count, self.limit)

    def get_page(self, number: Any) -> "Page[Any]":
        """Django answers a number below 1 with the last page, which is not known here."""
        return super().get_page(max(_page_number(number), 1))


def _page_number(asked: object) -> int:
    try:
        return min(int(str(asked)), LAST_PAGE)
    except ValueError:
        return 1
