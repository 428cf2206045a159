"""What today's engine makes of a result that an earlier one gave. The stored result itself never changes."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from budgets.documents import Document, Result, part
from budgets.engine.calculation import ENGINE_VERSION, calculate
from budgets.evaluation import time_keeper
from budgets.records.revisions import Revision
from budgets.wording import in_page_words
from labsite.metrology.errors import InputError
from labsite.metrology.figures import figure, to_uncertainty, written
from labsite.metrology.rounding import statement

Figures = Mapping[str, Any]

FIGURES = ("value", "u", "k", "U")
# Another processor or NumPy may differ in the last digits.
AGREEMENT = 1e-9
# Another engine may draw other trials from the same seed. Two runs differ by less than this over √trials, times U.
SCATTER = 15
MOST_TRIALS = 1_000_000


@dataclass(frozen=True)
class Correction:
    """The figures as people read them. `today` is empty where the engine gives none of them."""

    engine_version: str
    stored: str
    today: str = ""
    refusal: str = ""
    # For a point: only digits that no certificate prints have changed.
    prints_alike: bool = False
    # The stored results that today's engine does not give at all.
    missing: tuple[str, ...] = ()

    @property
    def as_json(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in ("engine_version", "stored", "today", "refusal")}

    def __str__(self) -> str:
        if self.refusal:
            text = _("Engine %(engine_version)s gave %(stored)s. Engine %(now)s refuses it: %(refusal)s")
        elif self.today:
            text = _("Engine %(engine_version)s gave %(stored)s. Engine %(now)s gives %(today)s.")
        else:
            text = _("Engine %(engine_version)s gave %(stored)s.")
        lost = [
            _("Engine %(now)s gives no result named %(name)s.") % {"now": ENGINE_VERSION, "name": name}
            for name in self.missing
        ]
        return " ".join([text % (vars(self) | {"now": ENGINE_VERSION}), *lost])


class _TooSlow(Exception):
    pass


def differing_figure(stored: Figures, again: Figures) -> str:
    """The name of the first figure that is not the same; empty if all are."""
    for name in FIGURES:
        room = AGREEMENT * stored["U" if name == "value" else name]
        if not math.isclose(again[name], stored[name], rel_tol=1e-14, abs_tol=abs(room)):
            return name
    return ""


def stated(printed: str, k: float, unit: str) -> str:
    """`printed` is such as "(9.64 ± 0.10)"."""
    return f"{written(printed, unit)}, k = {written(f'{k:.2f}')}"


def unrounded(found: Figures, unit: str) -> str:
    """For two results that print alike."""
    value = to_uncertainty(found["value"], found["U"] * AGREEMENT, unit) if found["U"] else figure(found["value"], unit)
    return f"{value}, u = {figure(found['u'], unit, 10)}, U = {figure(found['U'], unit, 10)}"


def correction_of(revision: Revision, *, in_request: bool = True) -> Correction | None:
    """None unless it was approved with another engine, whose figures today's does not give.

    A request leaves out a Monte Carlo run that takes too long.
    """
    if not (revision.is_approved and revision.result) or revision.engine_version == ENGINE_VERSION:
        return None
    stored, rounding = revision.result["results"], revision.rounding or "nearest"
    try:
        today = _today(revision.document, revision.result, in_request)["results"]
    except InputError as error:
        figures = "; ".join(f"{name} = {_stated(found, rounding)}" for name, found in stored.items())
        return Correction(revision.engine_version, figures, refusal=in_page_words(str(error)))
    pairs = [pair for name, found in stored.items() for pair in _differences(name, found, today.get(name), rounding)]
    if not pairs:
        return None
    then, now = ("; ".join(filter(None, side)) for side in zip(*pairs, strict=True))
    return Correction(revision.engine_version, then, now, missing=tuple(name for name in stored if name not in today))


def _today(document: Document, stored: Result, in_request: bool) -> Result:
    run = next((found["monte_carlo"] for found in stored["results"].values() if found.get("monte_carlo")), None)
    if run is None:
        return calculate(document, monte_carlo=False)
    trials = min(run["trials"], max(MOST_TRIALS, math.ceil(20 / (1 - run["probability"]))))
    again = document | {"monte_carlo": part(document, "monte_carlo") | {"seed": run["seed"], "trials": trials}}
    return _simulated(json.dumps(again), get_language(), in_request) or {"results": stored["results"]}


@lru_cache(maxsize=32)
def _simulated(document: str, language: str, in_request: bool) -> Result | None:
    try:
        return calculate(json.loads(document), progress=time_keeper(_TooSlow()) if in_request else None)
    except _TooSlow:
        return None


def _stated(found: Figures, rounding: str) -> str:
    return stated(statement(found["value"], found["U"], "", rounding), found["k"], found["unit"])


def _differences(name: str, stored: Figures, today: Figures | None, rounding: str) -> Iterator[tuple[str, str]]:
    """Each as it was and as it is. New keys and warnings are none."""
    if today is None:
        yield f"{name} = {_stated(stored, rounding)}", ""
        return
    runs = [run for found in (stored, today) if (run := found.get("monte_carlo"))]
    scatter = SCATTER / math.sqrt(min(run["trials"] for run in runs)) if runs else 0.0
    if stored["method"] == today["method"] == "monte_carlo":
        # Its u and k are left out: with heavy tails they do not settle.
        is_changed = bool(differing_figure(stored, {**stored, "value": today["value"]}))
        is_changed |= abs(today["U"] - stored["U"]) > scatter * stored["U"]
    else:
        is_changed = bool(differing_figure(stored, today))
    if is_changed or stored["unit"] != today["unit"]:
        then, now = _stated(stored, rounding), _stated(today, rounding)
        if then == now:
            then, now = unrounded(stored, stored["unit"]), unrounded(today, today["unit"])
        yield f"{name} = {then}", f"{name} = {now}"
    elif len(runs) == 2:
        (low, high), (new_low, new_high) = (run["symmetric"] for run in runs)
        room = max(scatter * (high - low) / 2, 1e-12 * abs(low))
        if max(abs(new_low - low), abs(new_high - high)) > room:
            yield _interval(name, runs[0], stored["unit"]), _interval(name, runs[1], today["unit"])


def _interval(name: str, run: Figures, unit: str) -> str:
    low, high = run["symmetric"]
    ends = {key: to_uncertainty(end, (high - low) / 20, unit) for key, end in (("low", low), ("high", high))}
    return _("%(name)s = %(low)s … %(high)s (Monte Carlo interval)") % (ends | {"name": name})
