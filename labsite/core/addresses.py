from typing import Any, ClassVar

from django.urls import reverse


class WithPage:
    """A model whose rows each have a page, at the route `url_name`."""

    url_name: ClassVar[str]
    pk: Any

    def get_absolute_url(self) -> str:
        return reverse(self.url_name, args=[self.pk])
