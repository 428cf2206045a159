from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django_stubs_ext import StrOrPromise

from labsite.core.accounts.models import User
from labsite.core.roles import Roles


@dataclass(frozen=True)
class Panel:
    """A short list of records on the landing page of the roles that act on them."""

    title: StrOrPromise
    roles: Roles
    records: Callable[[User], QuerySet[Any]]
    # The full list: a route's name and its query.
    url_name: str
    query: str = ""
    empty_text: StrOrPromise = ""
    # A few words beside each record.
    remark: Callable[[Any], object] = lambda record: ""
