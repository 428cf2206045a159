"""The document's keys and choices in the words of the pages."""

from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.engine.document.components import ESTIMATE

METHODS = {
    "first_order": _("First order"),
    "second_order": _("With second-order terms"),
    "dominant": _("k from the dominant terms"),
    "monte_carlo": _("Monte Carlo interval"),
}

DISTRIBUTIONS = {
    "normal": _("Normal"),
    "rectangular": _("Rectangular"),
    "triangular": _("Triangular"),
    "arcsine": _("U-shaped"),
    "trapezoidal": _("Trapezoidal"),
    "curvilinear": _("Curvilinear"),
    "lognormal": _("Lognormal"),
    "gamma": _("Gamma"),
}

KEY_NAMES = {
    "title": _("Title"),
    "description": _("Description"),
    "format": _("Format"),
    "model": _("Model"),
    "results": _("Results"),
    "inputs": _("Inputs"),
    "value": _("Value"),
    "unit": _("Unit"),
    "readings": _("Readings"),
    "pooled_sd": _("Pooled standard deviation"),
    "pooled_dof": _("Pooled degrees of freedom"),
    "autocorrelation": _("Autocorrelation"),
    "group": _("Group"),
    "ellipses": _("Coverage ellipses"),
    "temperature": _("Temperature"),
    "uncertainty": _("Components"),
    "standard": _("Standard uncertainty"),
    "expanded": _("Expanded uncertainty"),
    "half_width": _("Limits ±"),
    "resolution": _("Resolution"),
    "distribution": _("Distribution"),
    "beta": "β",
    "type": _("Type"),
    "dof": _("Degrees of freedom"),
    "relative": _("Relative"),
    "source": _("Shared source"),
    "tables": _("Tables"),
    "between": _("Between rows"),
    "correlations": _("Correlations"),
    "simultaneous": _("Read together"),
    "joint": _("Estimated together"),
    "coverage": _("Coverage"),
    "probability": _("Probability"),
    "method": _("Method"),
    "monte_carlo": _("Monte Carlo"),
    "trials": _("Trials"),
    "seed": _("Seed"),
}


def in_page_words(message: str) -> str:
    """The engine advises in the words of a file; the editor has a list of methods instead."""
    for key, name in METHODS.items():
        message = message.replace(f"“method: {key}”", gettext("the method “%(name)s”") % {"name": name})
    return message


def stated_readings(entry: dict[str, Any]) -> str:
    stated = f"n = {len(entry.get('readings') or ())}"
    if (coefficient := entry.get("autocorrelation")) is not None:
        stated += ", " + (gettext("autocorrelated") if coefficient == ESTIMATE else f"ρ = {coefficient}")
    if entry.get("pooled_sd") is None:
        return stated
    return gettext("%(count)s, pooled s = %(size)s") % {"count": stated, "size": entry["pooled_sd"]}


def stated_component(component: dict[str, Any]) -> str:
    """As it was typed: "U = 0.03 µm, k = 2"."""
    prefixes = {
        **{"standard": "u = ", "expanded": "U = ", "half_width": "± ", "resolution": gettext("digit") + " "},
        **{"k": "k = ", "probability": "p = ", "beta": "β = ", "d": "d = "},
    }
    typed = {key: str(component[key]).strip() for key in prefixes if component.get(key) is not None}
    if any(sign in typed.get("half_width", "") for sign in (" + ", " - ")):
        typed["half_width"] = f"({typed['half_width']})"
    stated = [prefixes[key] + text for key, text in typed.items()]
    if str(component.get("relative")).lower() in ("true", "yes"):
        stated.append(gettext("relative"))
    return ", ".join(stated)
