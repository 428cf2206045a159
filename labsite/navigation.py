from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from labsite import __version__
from labsite.core.lab.models import LabSettings
from labsite.core.pages.lists import Action
from labsite.core.roles import LAB_STAFF, OVERSEERS

MENU: dict[StrOrPromise, list[Action]] = {
    "": [
        Action(_("Today"), "dashboard"),
    ],
    _("Work"): [
        Action(_("Calibrations"), "calibrations"),
        Action(_("Certificates"), "certificates"),
        Action(_("Can we do it?"), "job-check"),
    ],
    _("Register"): [
        Action(_("Instruments"), "instruments"),
        Action(_("Standards"), "standards"),
        Action(_("Due list"), "due"),
        Action(_("Checks"), "checks"),
        Action(_("Customers"), "customers"),
        Action(_("Instrument types"), "instrument-types"),
    ],
    _("Methods"): [
        Action(_("Budgets"), "budgets"),
        Action(_("Calculations"), "calculations"),
        Action(_("Analysis"), "analysis"),
        Action(_("Procedures"), "procedures"),
        Action(_("Standard methods"), "methods"),
    ],
    _("Quality"): [
        Action(_("Scope"), "current-scope"),
        Action(_("Comparisons"), "comparisons"),
        Action(_("Providers"), "providers"),
        Action(_("Nonconformities"), "nonconformities"),
        Action(_("Reports"), "reports"),
        Action(_("Independence"), "independence"),
        Action(_("Audit trail"), "audit"),
        Action(_("Evidence"), "evidence"),
    ],
    _("Lab"): [
        Action(_("Import"), "imports", LAB_STAFF),
        Action(_("Users"), "users", OVERSEERS),
        Action(_("Settings"), "lab"),
    ],
}


@dataclass(frozen=True)
class MenuLink:
    label: StrOrPromise
    url: str
    is_current: bool


def _menu(request: Any) -> list[tuple[StrOrPromise, list[MenuLink]]]:
    urls = {entry: reverse(entry.url_name) for entries in MENU.values() for entry in entries}
    around = [url for url in urls.values() if request.path.startswith(url) and (url != "/" or request.path == "/")]
    current = max(around, key=len, default="")
    held = set(request.user.roles)
    return [
        (heading, [MenuLink(e.label, urls[e], urls[e] == current) for e in entries if held.intersection(e.roles)])
        for heading, entries in MENU.items()
    ]


def frame(request: HttpRequest) -> dict[str, Any]:
    """Lazy, since fragments of a page use none of it."""
    return {
        "lab": SimpleLazyObject(LabSettings.load),
        "menu": SimpleLazyObject(lambda: _menu(request)),
        "calchain_version": __version__,
    }
