"""Reads the templates' documents. It needs no Django, so that engines can build on them too."""

from importlib.resources import files
from typing import Any

from budgets.engine.document.reading import read_document

# By way of finding the air's density: the template that gives `rho_a`, and how a title names it.
AIR = {
    "short": ("air-density", "air by the short formula"),
    "cipm": ("air-density-cipm", "air by CIPM-2007 (600 to 1100 hPa, 15 to 27 °C)"),
    "unmeasured": ("", "air not measured (only near sea level)"),
}


def template(key: str) -> dict[str, Any]:
    return read_document((files("budgets.starters") / "documents" / f"{key}.yaml").read_bytes())


def air_template(air: str) -> dict[str, Any]:
    if key := AIR[air][0]:
        return template(key)
    assumed = template("weight-r111")["inputs"]["rho_a"]
    return {"model": ["rho = rho_a"], "results": {"rho": {"unit": "kg/m^3"}}, "inputs": {"rho_a": assumed}}


def weight_template(air: str) -> dict[str, Any]:
    """The comparison of OIML R 111-1, annex C. A formula for the air takes the place of the input `rho_a`."""
    weight, (key, name) = template("weight-r111"), AIR[air]
    weight["title"] += f", {name}"
    if key:
        measured = template(key)
        del weight["inputs"]["rho_a"]
        weight["model"] = [*measured["model"], *weight["model"]]
        weight["inputs"] |= measured["inputs"]
    return weight
