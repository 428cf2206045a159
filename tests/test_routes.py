"""Every route, for every role and for strangers. A new route that writes belongs in routes/access.toml."""

import tomllib
from contextlib import contextmanager
from pathlib import Path

import pytest
from django.db import transaction

from instruments.analysis.tools.series import SeriesTool
from labsite.core.models import User
from labsite.core.pages.lists import RecordList
from labsite.core.roles import EVERYONE, Role
from tests.builders import load_example_lab
from tests.routes.samples import UPLOADED_PAGE, add_what_the_example_lacks, addresses
from tests.routes.walking import ROUTES, Visitor, repeated_rows

pytestmark = pytest.mark.django_db

ACCESS = tomllib.loads((Path(__file__).parent / "routes" / "access.toml").read_text())
PUBLIC = set(ACCESS["public"].split())
READERS, WRITERS = (
    {name: set(roles.split()) for roles, names in ACCESS[part].items() for name in names.split()}
    for part in ("readers", "writers")
)
ROLES = Role.values
CLOSED = [route for route in ROUTES if route.name not in PUBLIC]
# These act on one's own token or job, and on other people's only for some roles.
BY_OWNER = {"token-revoke", "job-cancel", "api:job-cancel"}
# Pages that take a POST, and are more than a form: they show what an auditor must see.
REPORTS_WITH_A_FORM = {"certificate-batch"}
AUDITORS_OWN_RECORDS = {"core.apitoken", "core.job", "instruments.calendarfeed"}
SHOWN_TYPES = ("text/html", "application/json", "application/vnd.oai.openapi", "image/png", "text/calendar")
MOST_QUERIES_OF_A_LIST = 16


@contextmanager
def lab_for_a_class(blocker):
    with blocker.unblock(), transaction.atomic():
        yield
        transaction.set_rollback(True)


def one_person_per_role():
    return {
        role: User.objects.create(username=f"only-{role}", name=f"Only {role}", **{f"is_{role}": True})
        for role in ROLES
    }


def may_read(role, route):
    is_form = not route.is_api and route.name not in REPORTS_WITH_A_FORM
    return role in (READERS.get(route.name) or (is_form and WRITERS.get(route.name)) or ROLES)


def faults_of_reading(visit):
    response = visit.response
    if visit.status >= 500:
        yield f"{visit} is a server error"
    if visit.written_tables:
        yield f"{visit} wrote to {visit.written_tables}"
    if "default-src 'self'" not in response["Content-Security-Policy"] or "X-Content-Type-Options" not in response:
        yield f"{visit} lacks the security headers"
    is_download = response.get("Content-Disposition", "").startswith("attachment")
    is_own_page = response.get("Content-Type", "").startswith(SHOWN_TYPES) and UPLOADED_PAGE not in response.content
    if visit.status == 200 and not is_download and not is_own_page:
        yield f"{visit} shows {response['Content-Type']} instead of offering it as a download"


def views_of(visitor, route, address, seen_tabs):
    """A GET of the address, then of its exports, and of its tabs unless a record with the same ones was seen."""
    yield (first := visitor.get(address))
    if first.status == 200 and not route.is_api:
        tabs = (getattr(first.response, "context_data", None) or {}).get("tabs", [])
        if (keys := tuple(tab.key for tab in tabs[1:])) not in seen_tabs:
            seen_tabs.add(keys)
            yield from (visitor.get(f"{address}?tab={key}") for key in keys)
        if issubclass(getattr(route.view, "view_class", object), RecordList) and visitor.user.is_auditor:
            yield from (visitor.get(f"{address}?export={kind}") for kind in ("csv", "xlsx"))


def assert_none(faults):
    if faults:
        pytest.fail("\n".join(map(str, faults)), pytrace=False)


@pytest.fixture
def blank_charts(monkeypatch):
    """Drawing takes most of a page's time. The auditor's visits draw every chart."""
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *args, **options: None)


def test_the_table_names_only_routes_that_exist():
    assert PUBLIC | set(READERS) | set(WRITERS) <= {route.name for route in ROUTES}


def test_a_role_outside_the_staff_would_reach_only_its_own_account():
    def is_open_to_any_role(route):
        named = [getattr(route.view, "roles", None), *map(route.option, ("roles", "read_roles", "write_roles"))]
        return any(roles is EVERYONE for roles in named)

    assert {route.name for route in ROUTES if is_open_to_any_role(route)} == set(ACCESS["own_account"].split())


class TestExampleLab:
    @pytest.fixture(scope="class")
    @classmethod
    def visitors(cls, django_db_setup, django_db_blocker):
        with lab_for_a_class(django_db_blocker):
            load_example_lab()
            people = one_person_per_role()
            add_what_the_example_lacks(people)
            yield {role: Visitor(person) for role, person in people.items()}

    @pytest.fixture(scope="class")
    @classmethod
    def at(cls, visitors):
        found = {route: addresses(route) for route in ROUTES}
        assert_none([f"The example lab has no record for {route.name}." for route in ROUTES if not found[route]])
        return found

    def test_strangers_reach_only_the_public_routes(self, at):
        stranger, faults = Visitor(), []
        for route in ROUTES:
            reading, *writing = stranger.get(at[route][0]), *stranger.write(route, at[route][0])
            faults += faults_of_reading(reading)
            for visit in (reading, *writing):
                if visit.is_refused == (route.name in PUBLIC) or visit.logged or visit.status >= 500:
                    faults.append(visit)
        assert_none(faults)

    def test_auditors_read_and_export_everything_and_reading_changes_nothing(self, visitors, at):
        faults = []
        for route in (route for route in CLOSED if may_read("auditor", route)):
            seen = set()
            visits = [visit for address in at[route] for visit in views_of(visitors["auditor"], route, address, seen)]
            faults += [fault for visit in visits for fault in faults_of_reading(visit)]
            faults += [f"{visit} is refused" for visit in visits if visit.is_refused]
            only_writes = route.name in WRITERS and visits[0].status == 405
            if not only_writes and not any(visit.status in (200, 302) for visit in visits):
                faults.append(f"{visits[0]} shows nothing for any record")
        assert_none(faults)

    @pytest.mark.parametrize("role", ROLES)
    def test_a_role_opens_the_pages_and_forms_that_the_table_gives_it(self, visitors, at, role, blank_charts):
        faults = []
        for route in CLOSED:
            if role == "auditor" and may_read(role, route):
                continue
            is_own_form = not route.is_api and role == min(WRITERS.get(route.name, [""]))
            for address in at[route] if is_own_form else at[route][-1:]:
                # The API answers every role alike, so asking for the options is enough to try its door.
                visit = visitors[role].send("options" if route.is_api else "get", address)
                faults += faults_of_reading(visit)
                if visit.is_refused == may_read(role, route):
                    faults.append(f"{visit} ({route.name}) is not as the table says")
        assert_none(faults)

    @pytest.mark.parametrize("role", ROLES)
    def test_a_role_writes_where_the_table_says_and_nowhere_else(self, visitors, at, role, blank_charts):
        faults = []
        for route in CLOSED:
            may_write = role in WRITERS.get(route.name, ())
            tried = at[route] if may_write and role == min(WRITERS[route.name]) else at[route][-1:]
            visits = [visit for address in tried for visit in visitors[role].write(route, address)]
            faults += [f"{visit} is a server error" for visit in visits if visit.status >= 500]
            if route.name not in BY_OWNER and any(visit.got_in for visit in visits) != may_write:
                faults.append(f"{visits[0]} ({route.name}) is not as the table says")
            for visit in visits:
                changed = {entry.record_type for entry in visit.logged}
                if (visit.written_tables and not may_write) or (role == "auditor" and changed - AUDITORS_OWN_RECORDS):
                    faults.append(f"{visit} wrote to {visit.written_tables}")
        assert_none(faults)

    def test_a_calculator_keeps_nothing_for_an_auditor(self, visitors):
        usual = {name: field.initial for name, field in SeriesTool.base_fields.items() if field.initial is not None}
        typed = usual | dict(SeriesTool.examples[0].data) | {"keep": "", "title": "Kept"}
        assert visitors["engineer"].send("post", "/analysis/series/", data=typed).logged
        assert visitors["auditor"].send("post", "/analysis/series/", data=typed).is_refused

    def test_lists_take_few_queries_however_many_rows_they_have(self, visitors, at):
        visitor, faults, lists = visitors["manager"], [], 0
        for route in CLOSED:
            is_list_page = issubclass(getattr(route.view, "view_class", object), RecordList)
            if is_list_page or getattr(route.view, "actions", {}).get("get") == "list":
                with repeated_rows(1):
                    plain = visitor.get(at[route][-1])
                with repeated_rows(2):
                    doubled = visitor.get(at[route][-1])
                lists += 1
                if len(doubled.response.content) <= len(plain.response.content):
                    faults.append(f"{plain} has no rows in the example lab, or no pages")
                if not plain.queries == doubled.queries <= MOST_QUERIES_OF_A_LIST:
                    faults.append(f"{plain} takes {plain.queries} queries, and {doubled.queries} with twice the rows")
        assert lists
        assert_none(faults)


class TestEmptyLab:
    @pytest.fixture(scope="class")
    @classmethod
    def visitor(cls, django_db_setup, django_db_blocker):
        with lab_for_a_class(django_db_blocker):
            yield Visitor(User.objects.create(username="first", name="First", **{f"is_{r}": True for r in ROLES}))

    def test_every_page_opens_with_no_records(self, visitor):
        faults = []
        for route in (route for route in CLOSED if not route.parameters and route.name != "api:schema"):
            for visit in views_of(visitor, route, route.address(), set()):
                faults += faults_of_reading(visit)
                faults += [f"{visit} is refused"] * visit.is_refused
            faults += [visit for visit in visitor.write(route, route.address()) if visit.status >= 500]
        assert_none(faults)

    @pytest.mark.parametrize("number", [10**18 - 1, 10**30], ids=["unknown", "huge"])
    def test_an_id_that_no_record_has_is_not_found(self, visitor, number):
        faults = []
        for route in (route for route in ROUTES if route.parameters):
            address = route.address(**dict.fromkeys(route.parameters, number))
            reading, *writing = visitor.get(address), *visitor.write(route, address)
            faults += [reading] * (reading.status not in (404, 405))
            faults += [visit for visit in writing if visit.status not in (400, 403, 404, 405)]
        assert_none(faults)
