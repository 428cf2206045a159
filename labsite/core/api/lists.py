from typing import Any

from rest_framework.filters import SearchFilter
from rest_framework.pagination import PageNumberPagination

from labsite.core.search import search


class Pagination(PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 500


class FoldedSearchFilter(SearchFilter):
    def filter_queryset(self, request: Any, queryset: Any, view: Any) -> Any:
        fields = getattr(view, "search_fields", ("search_text",))
        return search(queryset, request.query_params.get(self.search_param, ""), fields)
