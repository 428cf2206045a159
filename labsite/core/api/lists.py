from typing import Any

from django.db.models import QuerySet
from rest_framework.filters import SearchFilter
from rest_framework.pagination import PageNumberPagination
from rest_framework.response import Response

from labsite.core.counting import COUNTED, CappedPaginator
from labsite.core.search import search

COUNTED_UNSEARCHED = 10_000
COUNT_HELP = "Exact, or null when more than 10,000 records match (1,000 in a search) and `count=exact` was not sent."


class Pagination(PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 500

    def paginate_queryset(self, queryset: Any, request: Any, view: Any = None) -> Any:
        asked = request.query_params
        page = asked.get(self.page_query_param)
        if isinstance(queryset, QuerySet) and asked.get("count") != "exact" and page not in self.last_page_strings:
            counted = COUNTED if asked.get("search") else COUNTED_UNSEARCHED
            capped: Any = lambda rows, size: CappedPaginator(rows, size, rows, page, counted)  # noqa: E731
            self.django_paginator_class = capped
        return super().paginate_queryset(queryset, request, view)

    def get_paginated_response(self, data: Any) -> Response:
        response, paginator = super().get_paginated_response(data), getattr(self.page, "paginator", None)
        if isinstance(paginator, CappedPaginator) and paginator.count > paginator.limit:
            response.data["count"] = None
        return response

    def get_paginated_response_schema(self, schema: Any) -> Any:
        paged = super().get_paginated_response_schema(schema)
        paged["properties"]["count"] |= {"nullable": True, "description": COUNT_HELP}
        return paged

    def get_schema_operation_parameters(self, view: Any) -> Any:
        exact = {"name": "count", "in": "query", "required": False, "schema": {"type": "string", "enum": ["exact"]}}
        about = {"description": "Counts all matching records, however many."}
        return [*super().get_schema_operation_parameters(view), exact | about]


class FoldedSearchFilter(SearchFilter):
    def filter_queryset(self, request: Any, queryset: Any, view: Any) -> Any:
        fields = getattr(view, "search_fields", ("search_text",))
        return search(queryset, request.query_params.get(self.search_param, ""), fields)
