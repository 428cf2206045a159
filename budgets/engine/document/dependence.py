"""How components hang together: shared sources, simultaneous readings, joint estimates and stated correlations."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from budgets.engine.document import fields as read
from budgets.engine.document.components import Component
from budgets.engine.document.inputs import Input
from budgets.engine.equations.temperatures import Warn
from labsite.metrology import limits
from labsite.metrology.arrays import Array
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.matrices import factorise
from labsite.metrology.numerals import read_number
from labsite.metrology.translation import _


@dataclass(frozen=True, slots=True, eq=False)
class Variable:
    """One term of Welch–Satterthwaite: a component, all that name one source, or a group with its correlations."""

    key: str
    members: tuple[Component, ...]
    matrix: Array | None = None  # the correlations of simultaneous readings, or of a joint estimate

    @property
    def is_joint_estimate(self) -> bool:
        return self.matrix is not None and self.members[0].index is not None

    @property
    def dof(self) -> float:
        return self.members[0].dof

    @property
    def slots(self) -> list[int]:
        return [member.owner.slot for member in self.members]


@dataclass(frozen=True, slots=True)
class Correlations:
    """The stated coefficients, and the independent terms that stand in for the variables they tie together."""

    slots: list[int]
    matrix: Array  # over `slots`, with a zero diagonal
    replaced: frozenset[Variable]
    factor: Array  # a row for every input, a column for each independent term
    leaders: list[int]


def covariance_of(variables: Iterable[Variable], inputs: int) -> Array:
    """Of the inputs, from these variables alone."""
    covariance = np.zeros((inputs, inputs))
    for variable in variables:
        slots = variable.slots
        if len(slots) == 1:
            covariance[slots[0], slots[0]] += variable.members[0].u ** 2
        else:
            sizes = np.array([member.u for member in variable.members])
            if variable.matrix is None:  # a source may stand twice in one input
                totals = np.bincount(slots, sizes, inputs)
                slots = list(set(slots))
                sizes = totals[slots]
            block = np.outer(sizes, sizes)
            covariance[np.ix_(slots, slots)] += block if variable.matrix is None else block * variable.matrix
    return covariance


def stated_covariance(slots: list[int], matrix: Array, own: Array) -> Array:
    """What the stated coefficients add to `own`, the covariance of all variables."""
    totals = np.sqrt(own.diagonal()[slots])
    added = np.zeros_like(own)
    added[np.ix_(slots, slots)] = matrix * np.outer(totals, totals)
    return added


def read_variables(
    components: Sequence[Component], inputs: dict[str, Input], simultaneous: object, joint: object = ()
) -> list[Variable]:
    groups = _read_groups(simultaneous, inputs, {each.owner.name: each for each in components if each.index is None})
    groups += _read_joint_estimates(joint, inputs, components)
    grouped = {member: group for group in groups for member in group.members}
    members: dict[str, list[Component]] = {}
    for each in components:
        if each in grouped:
            continue
        key = each.place.removeprefix("inputs.") if each.source is None else f"source:{each.source}"
        members.setdefault(key, []).append(each)
        first = members[key][0]
        if (each.dof, each.distribution) != (first.dof, first.distribution) or abs(each.shape - first.shape) > 1e-9:
            cause = _("The source “%(source)s” is one variable, but has another dof or distribution at %(place)s.")
            raise InputError(each.place, cause % {"source": excerpt(each.source), "place": first.place})
    return [*groups, *(Variable(key, tuple(found)) for key, found in members.items())]


def _read_names(value: object, place: str, inputs: dict[str, Input]) -> list[Input]:
    names = read.read_list(value, place, limits.INPUTS)
    for name in names:
        if not isinstance(name, str) or name not in inputs:
            raise InputError(place, _("“%(name)s” is not an input.") % {"name": excerpt(name)})
    if len(names) < 2 or len(set(names)) < len(names):
        cause = _("Name two or more different inputs, not “%(names)s”.")
        raise InputError(place, cause % {"names": excerpt(", ".join(names))})
    return [inputs[name] for name in names]


def _read_groups(value: object, inputs: dict[str, Input], type_a: dict[str, Component]) -> list[Variable]:
    """JCGM 100, 5.2.3."""
    groups = []
    for index, entry in enumerate(read.read_list(value, "simultaneous", limits.INPUTS)):
        place = f"simultaneous[{index}]"
        named = _read_names(entry, place, inputs)
        members = []
        for each in named:
            details = {"name": each.name, "first": named[0].name}
            if not each.residuals or "pooled_sd" in each.fields:
                raise InputError(place, _("%(name)s needs readings of its own, with no “pooled_sd”.") % details)
            if "autocorrelation" in each.fields:
                raise InputError(place, _("Readings taken together cannot be corrected for autocorrelation."))
            if len(each.residuals) != len(named[0].residuals):
                raise InputError(place, _("%(name)s and %(first)s have different numbers of readings.") % details)
            if each.name not in type_a:
                raise InputError(place, _("%(name)s stands in two groups. Join them into one.") % details)
            members.append(type_a.pop(each.name))
        residuals = np.array([each.residuals for each in named])
        lengths = np.linalg.norm(residuals, axis=1, keepdims=True)
        directions = residuals / np.where(lengths > 0, lengths, 1)
        matrix = directions @ directions.T
        np.fill_diagonal(matrix, 1)
        groups.append(Variable(place, tuple(members), matrix))
    return groups


def _read_joint_estimates(value: object, inputs: dict[str, Input], components: Sequence[Component]) -> list[Variable]:
    """Components whose sizes all rest on one estimate of a variance, as those of a fit's coefficients do."""
    if not (entries := read.read_list(value, "joint", limits.INPUTS)):
        return []
    labelled: dict[tuple[str, str], list[Component]] = {}
    for each in components:
        if each.index is not None:
            labelled.setdefault((each.owner.name, each.label), []).append(each)
    groups, taken = [], set[Component]()
    for index, entry in enumerate(entries):
        place = f"joint[{index}]"
        fields = read.read_fields(entry, place, ("label", "inputs", "correlations"))
        names = [each.name for each in _read_names(fields.get("inputs", []), f"{place}.inputs", inputs)]
        label = read.optional_text(fields, "label", place)
        members: list[Component] = []
        for name in names:
            details = {"name": name, "first": names[0], "label": excerpt(label)}
            if len(found := labelled.get((name, label), [])) != 1:
                cause = _("%(name)s needs exactly one component with the label “%(label)s”.")
                raise InputError(f"{place}.label", cause % details)
            members.append(member := found[0])
            if member in taken:
                raise InputError(place, _("%(name)s stands in two groups. Join them into one.") % details)
            if member.distribution != "normal" or member.source is not None or member.dof != members[0].dof:
                cause = _("These components must be normal, with the same dof and no source. Check that of %(name)s.")
                raise InputError(place, cause % details)
        taken.update(members)
        stated = _read_coefficients(fields.get("correlations", []), f"{place}.correlations", inputs, names)
        matrix = np.nan_to_num(stated) + np.eye(len(names))
        if factorise(matrix) is None:
            raise _impossible(place, names)
        groups.append(Variable(place, tuple(members), matrix))
    return groups


def _impossible(place: str, names: Iterable[str]) -> InputError:
    cause = _("The correlations of %(names)s cannot all hold: their matrix is not positive semi-definite.")
    return InputError(place, cause % {"names": excerpt(", ".join(names), 300)})


def _read_coefficients(value: object, key: str, inputs: dict[str, Input], names: list[str]) -> Array:
    """Over the inputs with these names; NaN where nothing is stated."""
    rows, pairs = {name: row for row, name in enumerate(names)}, 0
    stated = np.full((len(names), len(names)), np.nan)
    for index, entry in enumerate(read.read_list(value, key, limits.CORRELATED_PAIRS)):
        place = f"{key}[{index}]"
        fields = read.read_fields(entry, place, ("between", "r"))
        between = [each.name for each in _read_names(fields.get("between", []), f"{place}.between", inputs)]
        if outside := [name for name in between if name not in rows]:
            raise InputError(
                f"{place}.between", _("%(name)s is not one of this group's inputs.") % {"name": outside[0]}
            )
        slots = [rows[name] for name in between]
        r = read_number(fields.get("r"), f"{place}.r", -1, 1)
        pairs += len(slots) * (len(slots) - 1) // 2
        read.check_count(pairs, place, limits.CORRELATED_PAIRS)
        block = np.ix_(slots, slots)
        if len(clashes := np.argwhere(abs(stated[block] - r) > 0)):
            one, other = (names[slots[each]] for each in clashes[0])
            cause = _("The correlation of %(one)s and %(other)s is stated twice, with different values.")
            raise InputError(place, cause % {"one": one, "other": other})
        stated[block] = r
        stated[slots, slots] = np.nan
    return stated


def read_correlations(
    value: object, inputs: dict[str, Input], variables: list[Variable], warn: Warn
) -> Correlations | None:
    if value == []:
        return None
    names = list(inputs)
    stated = _read_coefficients(value, "correlations", inputs, names)
    _check_stated_once(stated, variables, names)
    stated = np.nan_to_num(stated)
    slots = [int(slot) for slot in np.flatnonzero(stated.any(axis=1))]
    if not slots:
        return None
    matrix = stated[np.ix_(slots, slots)]
    correlated = set(slots)
    touched = [variable for variable in variables if not correlated.isdisjoint(variable.slots)]
    own = covariance_of(variables, len(names))
    added = stated_covariance(slots, matrix, own)
    details = {"names": excerpt(", ".join(names[slot] for slot in slots), 300)}
    # An exact input has no covariance, but its coefficients must still be possible.
    alone = all(len(set(variable.slots)) == 1 for variable in touched)
    if factorise(matrix + np.eye(len(slots)) if alone else own + added) is None:
        raise _impossible("correlations", (names[slot] for slot in slots))
    if any(variable.dof < inf and any(member.u for member in variable.members) for variable in touched):
        text = _(
            "The correlated inputs %(names)s include finite degrees of freedom, which the Welch–Satterthwaite "
            "formula does not cover. The effective degrees of freedom are only a guide."
        )
        warn(text % details)

    # Sources keep their identity if the inputs' other components can carry the correlation.
    private = [each for each in touched if each.matrix is None and each.members[0].source is None]
    for replaced in (private, touched, variables):
        if found := factorise(covariance_of(replaced, len(names)) + added, inf if replaced is variables else 1e-7):
            if any(variable.members[0].source for variable in replaced):
                text = _("The sources of %(names)s are merged by their stated correlation and not handed down by name.")
                warn(text % details)
            return Correlations(slots, matrix, frozenset(replaced), *found)
    raise InputError("correlations", _("The uncertainties of %(names)s are too small or too large.") % details)


def _check_stated_once(stated: Array, variables: list[Variable], names: list[str]) -> None:
    for variable in variables:
        slots = list(set(variable.slots))
        if len(slots) > 1 and len(twice := np.argwhere(np.isfinite(stated[np.ix_(slots, slots)]))):
            one, other = (names[slots[each]] for each in twice[0])
            cause = _("%(one)s and %(other)s share a source or simultaneous readings, which fix their correlation.")
            if variable.is_joint_estimate:
                cause = _("%(one)s and %(other)s are estimated together. State their correlation in that group.")
            raise InputError("correlations", cause % {"one": one, "other": other})
