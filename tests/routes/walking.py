"""Every route of the URLconf, and a visitor whose requests are watched and then undone."""

import pickle
import re
from contextlib import contextmanager
from dataclasses import dataclass
from unittest.mock import patch

from django.core.paginator import Paginator
from django.db import connection, transaction
from django.db.models import QuerySet
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from labsite.core.accounts.services import create_token_on_server
from labsite.core.models import AuditEntry

PARAMETER = re.compile(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>")
WRITE = re.compile(r'(?:INSERT(?: OR IGNORE)? INTO|UPDATE|DELETE FROM) "(\w+)"')


@dataclass(frozen=True)
class Route:
    name: str
    pattern: str
    view: object

    @property
    def is_api(self):
        return self.name.startswith("api:")

    @property
    def parameters(self):
        return re.findall(r"{(\w+)}", self.pattern)

    @property
    def writing_methods(self):
        """Those that a REST view has. Anything else is sent a POST, to see what it does with one."""
        offered = getattr(self.view, "actions", None) or dir(getattr(self.view, "cls", None))
        return [method for method in ("post", "put", "patch", "delete") if method in offered] or ["post"]

    def option(self, name):
        given = getattr(self.view, "initkwargs", None) or getattr(self.view, "view_initkwargs", {})
        return given.get(name, getattr(getattr(self.view, "cls", getattr(self.view, "view_class", None)), name, None))

    def address(self, **values):
        return self.pattern.format(**values)


def _routes(patterns, prefix="/", namespace=""):
    for entry in patterns:
        text = prefix + PARAMETER.sub(lambda found: f"{{{found[1] or found[2]}}}", str(entry.pattern).strip("^$"))
        if isinstance(entry, URLResolver):
            yield from _routes(entry.url_patterns, text, f"{entry.namespace}:" if entry.namespace else namespace)
        else:
            yield Route(f"{namespace}{entry.name}", text, entry.callback)


ROUTES = list(_routes(get_resolver().url_patterns))


@dataclass(frozen=True)
class Visit:
    request: str
    response: object
    queries: int
    written_tables: set
    logged: list

    @property
    def status(self):
        return self.response.status_code

    @property
    def is_refused(self):
        sent_to_sign_in = self.response.get("Location", "").startswith(f"{reverse('sign-in')}?next=")
        return self.status in (401, 403) or sent_to_sign_in

    @property
    def got_in(self):
        return not self.is_refused and self.status != 405

    def __str__(self):
        crash = f" {self.response.exc_info[1]!r}" if self.response.exc_info else ""
        return f"{self.request}: {self.status}{crash}"


class Visitor:
    """Uses pages with a session and the API with a token; without a user, with neither."""

    def __init__(self, user=None):
        self.user = user
        headers = {"Authorization": f"Token {create_token_on_server(user)}"} if user else {}
        self.pages = Client(raise_request_exception=False)
        self.api = Client(raise_request_exception=False, headers=headers)
        if user:
            self.pages.force_login(user, "labsite.core.accounts.backends.ExpiringBackend")
        self.session = self.pages.cookies.output(attrs=[], header="", sep=";")

    def send(self, method, address, **options):
        client = self.api if address.startswith("/api/") else self.pages
        self.pages.cookies.clear()
        self.pages.cookies.load(self.session)
        statements = []

        def note(execute, sql, *rest):
            statements.append(sql)
            return execute(sql, *rest)

        with transaction.atomic():
            last_entry = AuditEntry.objects.values_list("id", flat=True).first() or 0
            with connection.execute_wrapper(note):
                response = getattr(client, method)(address, **options)
            tables = {found[1] for sql in statements if (found := WRITE.match(sql))} - {"django_session"}
            is_sound = tables and response.status_code < 500
            logged = list(AuditEntry.objects.filter(id__gt=last_entry)) if is_sound else []
            transaction.set_rollback(True)
        return Visit(f"{method.upper()} {address}", response, len(statements), tables, logged)

    def get(self, address):
        return self.send("get", address)

    def write(self, route, address):
        """An empty request by each writing method."""
        body = {"data": {}, "content_type": "application/json"} if route.is_api else {}
        return [self.send(method, address, **body) for method in route.writing_methods]


@contextmanager
def repeated_rows(times):
    """Every page of a list holds its rows so many times, so a query per row shows even in a list of one."""
    original = Paginator._get_page

    def repeated(paginator, rows, *rest):
        records = getattr(rows, "data", rows)
        if isinstance(records, QuerySet):
            fetched = pickle.dumps(list(records))
            records._result_cache = [record for _ in range(times) for record in pickle.loads(fetched)]
        return original(paginator, rows, *rest)

    with patch.object(Paginator, "_get_page", repeated):
        yield
