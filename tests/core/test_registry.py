"""A lower app's pages show what higher apps register, and never name it."""

import re
from importlib import import_module

import pytest
from django.apps import apps
from django.urls import get_resolver

from labsite.core.pages.registry import PANELS
from tests.labs import CHECKOUT
from tests.routes.walking import ROUTES

# From the lowest. "labsite" is the assembly, and owns whatever the others do not.
APPS = ["labsite.core", "budgets", "instruments", "certificates"]
TAG = re.compile(r"{%\s*(\w+)(.*?)%}", re.DOTALL)
QUOTED = re.compile(r"""["']([\w:./-]+)["']""")
FOLLOWED = re.compile(r"\.(\w+)\.(?:all|count|exists|first|last)\b")
REVERSED = re.compile(r"""\b(?:reverse|reverse_lazy|redirect)\(\s*"([\w:-]+)"|"([\w/]+\.html)\"""")


def folder(app):
    return CHECKOUT / app.replace(".", "/")


def names_of(app):
    """Its templates, static files, tag libraries and routes."""
    parts = (folder(app) / "templates", folder(app) / "static")
    names = {path.relative_to(part).as_posix() for part in parts for path in part.rglob("*.*")}
    names |= {path.stem for path in folder(app).glob("templatetags/*.py")}
    if app == "labsite":
        return names | {route.name for route in ROUTES}
    urls = import_module(f"{app}.urls")
    return names | {each.name for each in urls.urlpatterns} | {f"api:{each.name}" for each in urls.api_urlpatterns}


def names_above(app):
    level = APPS.index(app) + 1
    return set().union(*map(names_of, [*APPS[level:], "labsite"])).difference(*map(names_of, APPS[:level]))


def named_in(template):
    for tag, arguments in TAG.findall(template):
        if tag == "load":
            yield from arguments.split()
        elif tag in ("extends", "include", "post_button", "static", "url"):
            yield from QUOTED.findall(arguments)


def templates_of(app):
    return {path: path.read_text("utf-8") for path in (folder(app) / "templates").rglob("*.*")}


@pytest.mark.parametrize("app", APPS)
def test_no_template_names_a_higher_app(app):
    above = names_above(app)
    assert [(path, name) for path, text in templates_of(app).items() for name in named_in(text) if name in above] == []


@pytest.mark.parametrize("app", APPS)
def test_no_module_names_a_route_or_template_of_a_higher_app(app):
    above, sources = names_above(app), folder(app).rglob("*.py")
    named = [(path, "".join(found)) for path in sources for found in REVERSED.findall(path.read_text("utf-8"))]
    assert [(path, name) for path, name in named if name in above] == []


@pytest.mark.parametrize("app", APPS)
def test_no_template_follows_a_relation_from_a_higher_app(app):
    above = APPS[APPS.index(app) + 1 :]
    models = apps.get_app_config(app.removeprefix("labsite.")).get_models()
    relations = [each for model in models for each in model._meta.related_objects]
    names = {each.get_accessor_name() for each in relations if each.related_model._meta.app_label in above}
    followed = [(path, name) for path, text in templates_of(app).items() for name in FOLLOWED.findall(text)]
    assert [(path, name) for path, name in followed if name in names] == []


def test_each_way_of_naming_a_higher_app_would_be_found():
    template = """{% load budget_tags certificates %}{% include "certificates/impact/prompt.html" %}
        {% url 'impact' 1 %}{% url 'api:instrument-trace-pdf' 1 %}{% url 'dashboard' %}{% url 'calibration' 1 %}
        {% post_button _("Prepare") "certificate-prepare" record %}"""
    assert set(named_in(template)) & names_above("instruments") == {
        *("certificates", "certificates/impact/prompt.html", "impact", "api:instrument-trace-pdf"),
        *("dashboard", "certificate-prepare"),
    }


def test_every_registered_panel_has_a_place_and_every_place_a_panel():
    assert get_resolver().url_patterns
    texts = [text for app in APPS for text in templates_of(app).values()]
    assert {place for text in texts for place in re.findall(r'{% panels "(.+?)" %}', text)} == set(PANELS._entries)


def tabs_on(page):
    return re.findall(r'<a href="\?tab=(\w+)"', page.partition('<nav class="tabs"')[2].partition("</nav>")[0])


def test_registered_tabs_and_panels_stand_in_their_places(bench, pages, manager):
    calibration, client = bench.calibrate(), pages(manager)
    page = client.get(calibration.get_absolute_url()).text
    assert tabs_on(page) == ["results", "conformity", "range", "chain", "corrections", "history"]
    assert "Review and issue" in page and 'role="search"' in page
    page = client.get(calibration.instrument.get_absolute_url()).text
    assert tabs_on(page)[-4:] == ["checks", "interval", "attachments", "history"]
    assert "/imports/certificate/?standard=" in page
    assert "Used in" in client.get(calibration.sections.get().procedure.revision.get_absolute_url()).text


def test_imports_are_listed_in_the_order_in_which_a_lab_moves_in(pages, manager):
    manager.is_engineer = True
    manager.save()
    listed = re.findall(r'href="/imports/(\w+)/"', pages(manager).get("/imports/").text)
    assert listed == ["register", "history", "certificate", "budget", "scope", "specification"]
