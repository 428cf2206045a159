"""Chromium, driven against a running lab. It is found on PATH, or named by CALCHAIN_CHROMIUM."""

import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
# Chromium reports every refused request on the console. A refusal is an answer that a test may well expect.
REFUSAL = re.compile(r"status of 4\d\d|Response Status Error Code 4\d\d")


@pytest.fixture(scope="session")
def chromium_path():
    names = (os.environ.get("CALCHAIN_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    if path := next(filter(None, map(shutil.which, names)), None):
        return path
    give_up = pytest.fail if os.environ.get("CI") else pytest.skip
    return give_up("Chromium is not on PATH. Install it, or set CALCHAIN_CHROMIUM.")


@pytest.fixture(scope="module")
def browser(chromium_path):
    """Playwright's event loop makes Django refuse queries in this thread, so it lives only as long as one module."""
    expect.set_options(timeout=30_000)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        launched = playwright.chromium.launch(executable_path=chromium_path, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture
def open_page(browser):
    """`open_page(lab)` is a stranger's page, on which `goto` takes paths.

    The test fails on a script error, a breach of the content security policy, a missing static file or a 5xx.
    One that provokes such a problem takes it out of `page.problems`.
    """
    contexts, problems = [], []

    def on_console(message):
        if message.type == "error" and not REFUSAL.search(message.text):
            problems.append(f"{message.text} at {message.location['url']}")

    def on_response(response):
        if response.status >= (400 if "/static/" in response.url else 500):
            problems.append(f"{response.status} from {response.url}")

    def opened(lab, **options):
        context = browser.new_context(**{"base_url": lab.url, "viewport": {"width": 1366, "height": 900}} | options)
        contexts.append(context)
        context.on("console", on_console)
        context.on("response", on_response)
        context.on("weberror", lambda error: problems.append(str(error.error)))
        page = context.new_page()
        page.problems = problems
        return page

    yield opened
    for context in contexts:
        context.close()
    assert problems == []


@pytest.fixture
def sign_in(request, open_page):
    """`sign_in("engineer")` is that user's page in `running_lab`, or in another `lab=`."""

    def signed_in(username, lab=None, **options):
        lab = lab or request.getfixturevalue("running_lab")
        page = open_page(lab, **options)
        page.goto("/sign-in/")
        page.locator("[name=username]").fill(username)
        page.locator("[name=password]").fill(lab.password)
        page.locator("[name=password]").press("Enter")
        page.wait_for_url(f"{lab.url}/")
        return page

    return signed_in
