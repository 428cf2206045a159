"""Budgets for scripts and notebooks, with no Django and no database. See docs/scripting.md."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from decimal import Decimal
from math import inf
from pathlib import Path
from typing import Any, Literal, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from budgets.engine.calculation import calculate
from budgets.engine.compiled import CompiledBudget, Curve, compile_budget
from budgets.engine.document.fields import read_choice
from budgets.engine.document.reading import read_document, write_yaml
from budgets.engine.sweep import Allowance, Sweep, allowance, sweep
from labsite.metrology.errors import InputError, at
from labsite.metrology.quantities import Quantity, convert, split_quantity
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

__all__ = [
    "Allowance",
    "Budget",
    "Contribution",
    "Curve",
    "Ellipse",
    "Evaluation",
    "InputError",
    "MonteCarlo",
    "Result",
    "Sweep",
]

# A bare number is in the unit of what it stands for; text may name another.
Amount = str | float | Decimal
Rounding = Literal["nearest", "up"]
_Record = TypeVar("_Record", "Contribution", "Ellipse", "MonteCarlo", "Result")


@dataclass(frozen=True)
class Contribution:
    input: str
    index: int | None  # in the input's `uncertainty`; None for Type A from readings
    label: str
    type: str
    distribution: str
    dof: float
    u: float
    unit: str  # of u
    sensitivity: float | None
    contribution: float  # |c·u|, in the result's unit
    share: float


@dataclass(frozen=True)
class MonteCarlo:
    mean: float
    u: float
    symmetric: tuple[float, float]
    shortest: tuple[float, float]
    probability: float
    gum_validated: bool
    trials: int
    seed: int


@dataclass(frozen=True)
class Result:
    unit: str
    value: float
    u: float
    dof: float
    k: float
    U: float
    probability: float
    statement: str
    method: str
    contributions: tuple[Contribution, ...]
    monte_carlo: MonteCarlo | None
    subtotals: Mapping[str | None, float] = field(default_factory=dict, hash=False)  # u by group; None for the rest


@dataclass(frozen=True)
class Ellipse:
    probability: float
    r: float
    dof: float
    k: float
    half_widths: tuple[float, float]
    semi_axes: tuple[float, float] | None  # like the angle, only for results in one unit
    angle: float | None


@dataclass(frozen=True)
class Evaluation:
    results: Mapping[str, Result]
    correlations: Mapping[tuple[str, str], float | None]
    warnings: tuple[str, ...]
    ellipses: Mapping[tuple[str, str], Ellipse] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Result:
        return self.results[name]


@dataclass(frozen=True, eq=False, repr=False)
class Budget:
    """It never changes: each `with_…` gives a new one. Bad input raises `InputError`."""

    _compiled: CompiledBudget

    @classmethod
    def from_file(cls, path: str | Path) -> Self:
        return cls.from_text(Path(path).read_bytes())

    @classmethod
    def from_text(cls, text: str | bytes) -> Self:
        return cls.from_mapping(read_document(text))

    @classmethod
    def from_mapping(cls, document: Mapping[str, object]) -> Self:
        return cls(compile_budget(_plain_copy(document)))

    def to_mapping(self) -> dict[str, Any]:
        return dict(_plain_copy(self._compiled.document))

    def to_yaml(self) -> str:
        return write_yaml(self.to_mapping())

    @property
    def inputs(self) -> dict[str, Quantity]:
        return {each.name: Quantity(each.number, each.unit_text) for each in self._compiled.budget.inputs}

    def with_value(self, name: str, value: Amount) -> Self:
        """The input keeps its unit, in which bare numbers go on being read."""
        own = self._compiled.input(name)
        with at(f"inputs.{name}.value"):
            given = split_quantity(value)
            if given.unit and given.unit != own.unit_text:
                value = convert(given.number, given.unit, own.unit_text, point=own.mark == "point")
                if not own.mark and parse_unit(given.unit).scale != own.unit.scale:
                    cause = _("Give this temperature in %(unit)s, or mark the input as a point or a difference.")
                    raise InputError("", cause % {"unit": own.unit_text})
            else:
                value = given.number
        return self._with(name, value=value, unit=own.unit_text)

    def with_readings(self, name: str, readings: Iterable[Amount]) -> Self:
        return self._with(name, value=None, readings=readings, unit=self._compiled.input(name).unit_text)

    def with_uncertainty(self, name: str, *components: Mapping[str, object]) -> Self:
        return self._with(name, uncertainty=components)

    def _with(self, name: str, **keys: object) -> Self:
        document, entry = self.to_mapping(), self._compiled.input(name).fields | keys
        document["inputs"][name] = {key: each for key, each in entry.items() if each is not None}
        return self.from_mapping(document)

    def evaluate(self, *, rounding: Rounding = "nearest") -> Evaluation:
        """It runs Monte Carlo only if the document asks for it."""
        return _evaluation(self._compiled.document, rounding)

    def monte_carlo(
        self,
        trials: int | Literal["adaptive"] | None = None,
        *,
        seed: int | None = None,
        rounding: Rounding = "nearest",
    ) -> Evaluation:
        """What is not given here is as in the document."""
        document = self.to_mapping()
        given = {key: each for key, each in (("trials", trials), ("seed", seed)) if each is not None}
        return _evaluation(document | {"monte_carlo": (document.get("monte_carlo") or {}) | given}, rounding)

    def at(self, points: Mapping[str, ArrayLike]) -> dict[str, Curve]:
        """By result. The points are values of some inputs, each in its own unit."""
        return self._compiled.evaluate(points)

    def sweep(
        self, inputs: str | Sequence[str], start: Amount, stop: Amount, points: int = 51, *, logarithmic: bool = False
    ) -> Sweep:
        """The first input runs from `start` to `stop`; the others keep their distance from it."""
        names = [inputs] if isinstance(inputs, str) else inputs
        return sweep(self._compiled.document, names, start, stop, points, logarithmic=logarithmic)

    def allowance(self, name: str, index: int | None, target: Amount, result: str | None = None) -> Allowance:
        """The largest that a component of this input may be for a target U."""
        return allowance(self.to_mapping(), name, index, target, result)


def _plain_copy(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain_copy(each) for key, each in value.items()}
    is_list = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return [_plain_copy(each) for each in value] if is_list else value


def _record(kind: type[_Record], row: Mapping[str, Any], **parts: object) -> _Record:
    given = {**row, "dof": row.get("dof") or inf, **parts}
    values: list[Any] = [given[each.name] for each in fields(kind)]
    values = [tuple(each) if isinstance(each, list) else each for each in values]
    return kind(*values)


def _evaluation(document: object, rounding: Rounding) -> Evaluation:
    answer = calculate(document, rounding=read_choice(rounding, "rounding", ("nearest", "up")))
    results = {
        name: _record(
            Result,
            entry,
            contributions=[_record(Contribution, row) for row in entry["contributions"]],
            monte_carlo=_record(MonteCarlo, entry["monte_carlo"]) if "monte_carlo" in entry else None,
            subtotals={row["name"]: row["u"] for row in entry.get("groups", ())},
        )
        for name, entry in answer["results"].items()
    }
    correlations = {tuple(row["between"]): row["r"] for row in answer["correlations"]}
    ellipses = {tuple(row["between"]): _record(Ellipse, row) for row in answer.get("ellipses", ())}
    return Evaluation(results, correlations, tuple(answer["warnings"]), ellipses)
