"""Puts the components of an analysis of variance into a budget."""

from copy import deepcopy
from typing import Any

from django.utils.translation import gettext as _

from budgets.documents import Document
from budgets.records.revisions import Revision
from budgets.revisions.extending import check_extended, fault_in, input_of
from budgets.revisions.services import create_budget, save_draft
from instruments.analysis.studies import Anova
from instruments.analysis.study_tables import check_absolute
from instruments.engine.mean_squares import VarianceComponent
from labsite.core.errors import refusing_at
from labsite.core.models import User
from labsite.core.roles import ENGINEERS
from labsite.metrology.errors import InputError, at
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import exact, significant

DIGITS = 6


def put_into_budget(user: User, found: Anova, averaged: int, revision: Revision | None, name: str) -> Revision:
    """Adds them to the input `name` of a draft, whose value stays. Without a draft they start a budget."""
    user.require(ENGINEERS)
    with refusing_at("input"):
        if not found.components:
            raise InputError("", _("The readings show no scatter that a budget could take."))
        document = _extended(revision.document, name, found, averaged) if revision else _started(found, name or "x")
    if revision is None:
        return create_budget(user, document)
    return save_draft(user, revision, document, _("Components from an analysis of variance"))


def _size(u: float, unit: str, wanted: str) -> str:
    return f"{significant(convert(u, unit, wanted), DIGITS)} {wanted}".strip()


def _component(component: VarianceComponent, unit: str, wanted: str) -> dict[str, Any]:
    """`relative` is stated, so that a size in % or ppm is never taken for a share of the value."""
    size = _size(component.u, unit, wanted)
    return {"label": component.label, "type": "A", "standard": size, "relative": False, "dof": _dof(component)}


def _dof(component: VarianceComponent) -> str:
    return exact(round(component.dof, DIGITS))


def _started(found: Anova, name: str) -> Document:
    """A later result's value is not known, so its input is a correction of zero."""
    value = found.grand_mean if found.components[0].key == "mean" else 0
    result = "Y" if name == "y" else "y"
    components = [_component(each, found.unit, found.unit) for each in found.components]
    origin = _("From an analysis of variance of %(count)d readings.") % {"count": found.n}
    document = {
        "format": 1,
        "title": _("Analysis of variance"),
        "description": " ".join([origin, *found.warnings]),
        "model": f"{result} = {name}",
        "results": {result: {"unit": found.unit} if found.unit else {}},
        "inputs": {name: {"value": f"{exact(value)} {found.unit}".strip(), "uncertainty": components}},
    }
    if fault := fault_in(document):
        raise InputError("", fault)
    return document


def _extended(original: Document, name: str, found: Anova, averaged: int) -> Document:
    document = deepcopy(original)
    target = input_of(document, name)
    if target.unit_text and not found.unit:
        raise InputError("unit", _("The input is in %(unit)s. State the readings' unit.") % {"unit": target.unit_text})
    entry, components = document["inputs"][name], list(found.components)
    if taken := {each.label for each in target.uncertainty} & {each.label for each in components}:
        raise InputError("", _("The input has a component “%(label)s” already.") % {"label": min(taken)})
    with at("input"):
        check_absolute(found.unit, target.unit_text)
        if target.readings and components[0].key in ("repeatability", "mean"):
            # Beside the scatter of the input's own readings, the repeatability would count twice.
            own = components.pop(0)
            if own.key == "repeatability" and averaged not in (1, len(target.readings)):
                cause = _(
                    "The input is the mean of %(count)d readings, not of %(averaged)d. Leave the number of readings"
                    " averaged empty."
                )
                raise InputError("", cause % {"count": len(target.readings), "averaged": averaged})
            if "pooled_sd" in target.fields:
                raise InputError("", _("The input has a pooled standard deviation already. Remove it first."))
            if own.key == "mean":
                raise InputError("", _("The input has readings of its own, so their scatter would count twice."))
            entry["pooled_sd"] = _size(own.u * averaged**0.5, found.unit, target.unit_text)
            entry["pooled_dof"] = _dof(own)
        if added := [_component(each, found.unit, target.unit_text) for each in components]:
            entry["uncertainty"] = [*(entry.get("uncertainty") or ()), *added]
    check_extended(original, document)
    return document
