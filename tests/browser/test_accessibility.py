"""Follows links through the example lab on a tablet, so a new kind of page is covered as soon as one leads to it."""

from collections import deque
from urllib.parse import parse_qs, urljoin, urlsplit

from axe_playwright_python.sync_playwright import Axe
from django.urls import resolve
from playwright.sync_api import Error

TABLET = {"width": 820, "height": 1180}
# What "region" finds is never serious, so its time is saved.
AXE = {"resultTypes": ["violations"], "preload": False, "rules": {"region": {"enabled": False}}}
# The tab on show is this very page.
LINKS = "a[href^='/']:not([href^='/api/']), .tabs a:not([aria-current])"
# Pages that no link leads to, or that are empty in the first record of their kind.
FURTHER = ["/search/?q=T-01", "/analysis/series/?example=1", "/analysis/range/?example=1"]
# Pages that offer a manager more than an engineer.
MANAGED = [
    "/",
    "/lab/",
    "/scope/",
    "/certificates/waiting/",
    "/nonconformities/1/",
    "/nonconformities/1/?tab=decisions",
]


def kind_of(address):
    parts = urlsplit(address)
    tab = parse_qs(parts.query).get("tab", [""])[0]
    # All records share one history tab.
    return ("" if tab == "history" else resolve(parts.path).url_name), tab


def first_of(page, address):
    page.goto(address)
    return page.locator("tbody a").first.get_attribute("href")


def faults_of(page):
    if page.locator("#editor, #worksheet").count():
        page.wait_for_load_state("networkidle")
    found = [
        f"{violation['id']}: {node['html'][:200]}"
        for violation in Axe().run(page, options=AXE).response["violations"]
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"][:3]
    ]
    if (width := page.evaluate("document.documentElement.scrollWidth")) > TABLET["width"]:
        found.append(f"{width} px wide")
    return found


def tour(page, starts, seen):
    """Yields the address and the faults of each start, and of one page of each kind that is not `seen` yet."""
    waiting = deque(starts)
    seen.update(map(kind_of, starts))
    while waiting:
        try:
            response = page.goto(address := waiting.popleft())
        except Error as error:
            assert "Download is starting" in error.message
            continue
        if "text/html" not in response.headers["content-type"]:
            continue
        yield address, faults_of(page) if response.ok else [f"a link leads to {response.status}"]
        for href in page.locator(LINKS).evaluate_all("links => links.map(link => link.getAttribute('href'))"):
            link = urljoin(urlsplit(page.url).path, href)
            if (kind := kind_of(link)) not in seen:
                seen.add(kind)
                waiting.append(link)


def test_no_page_has_a_serious_barrier_or_a_refused_link_or_is_wider_than_a_tablet(new_lab, open_page, sign_in):
    lab, seen = new_lab().start("--demo"), set()
    engineer, manager = (sign_in(name, lab, viewport=TABLET) for name in ("engineer", "manager"))
    thermometer = first_of(engineer, "/instruments/?search=T-0102")
    worksheet = first_of(engineer, "/calibrations/?status=draft")
    completed = first_of(engineer, "/calibrations/?search=L-0108")
    issuing = first_of(manager, "/certificates/?search=L-0108")

    faults = dict(tour(engineer, [worksheet, completed, thermometer, "/", *FURTHER], seen))
    faults |= {f"{address} (manager)": found for address, found in tour(manager, [issuing, *MANAGED], seen)}
    faults |= dict(tour(open_page(lab, viewport=TABLET), ["/sign-in/"], seen))

    assert {address: found for address, found in faults.items() if found} == {}
    assert {("revision-edit", ""), ("calibration", "chain"), ("nonconformity", "decisions"), ("user-edit", "")} <= seen

    manager.set_viewport_size({"width": 1366, "height": 800})
    assert manager.locator(".sidebar nav").evaluate("menu => menu.scrollHeight") <= 800
