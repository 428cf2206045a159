"""Coverage factors from a distribution's shape, skewed inputs, coverage ellipses and autocorrelated readings."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from budgets.engine.calculation import calculate
from budgets.engine.document.reading import read_document
from labsite.evidence.validation.budgets import CASES
from labsite.evidence.validation.example import Check, Example


def coverage_examples() -> Iterator[Example]:
    title, ours = _("k from the dominant terms"), _("Closed formulas; the inputs are ours")
    yield Example(title, "EA-4/02 M:2022, S9", partial(_dominant, "ea402-s9-dmm", 1.65), "k = 1.65")
    yield Example(title, "EA-4/02 M:2022, S10", partial(_dominant, "ea402-s10-caliper", 1.83), "k = 1.83")
    yield Example(_("k from the convolution"), ours, _convolved)
    yield Example(_("Lognormal and gamma inputs"), ours, _skewed)
    note = _("The readings are the source's. It gives no ellipse; k is that of Hotelling's T².")
    yield Example(_("Coverage ellipses"), "JCGM 100:2008, H.2", _ellipse, "r(R, X) = -0.588", note)
    yield Example(_("Autocorrelation"), ours, _autocorrelated)


def _case(name: str, **coverage: object) -> dict[str, Any]:
    document = read_document((CASES / f"{name}.yaml").read_bytes())
    return calculate(document | {"coverage": {"probability": 0.95, **coverage}}, monte_carlo=False)


def _of_one_input(entry: dict[str, Any], **keys: object) -> dict[str, Any]:
    return dict(calculate({"model": "y = x", "inputs": {"x": entry}, **keys})["results"]["y"])


def _dominant(name: str, k: float) -> Iterator[Check]:
    yield Check("k", k, _case(name, method="dominant")["results"]["E_X"]["k"], 0.005)


def _convolved() -> Iterator[Check]:
    for figure, components, probability, expected in [
        ("3 - (24·0.01)^(1/3)", [{"half_width": 1}] * 3, 0.99, 2.378553),  # three rectangles
        ("2·tan(0.95·π/2)", [{"standard": 1, "dof": 1}] * 2, 0.95, 25.41241),  # two of Cauchy's distributions
    ]:
        coverage = {"method": "dominant", "probability": probability}
        found = _of_one_input({"value": 0, "uncertainty": components}, coverage=coverage)
        yield Check(f"U = {figure}", expected, found["U"], expected / 1000)


def _skewed() -> Iterator[Check]:
    """With u equal to the mean, the gamma distribution is the exponential one, and the lognormal has σ² = ln 2."""
    keys = {"coverage": {"probability": 0.95}, "monte_carlo": {"trials": 1_000_000, "seed": 1}}
    for distribution, ends in [("gamma", (0.025318, 3.68888)), ("lognormal", (0.138297, 3.61540))]:
        entry = {"value": 1, "uncertainty": [{"standard": 1, "distribution": distribution}]}
        found = _of_one_input(entry, **keys)["monte_carlo"]["symmetric"]
        for share, expected, obtained in zip((2.5, 97.5), ends, found, strict=True):
            yield Check(f"{distribution}, {share} %", expected, obtained, 0.025 * expected)


def _ellipse() -> Iterator[Check]:
    (found,) = _case("gum-h2-impedance", ellipses=[["R", "X"]])["ellipses"]
    yield Check("r(R, X)", -0.588, found["r"], 5e-4)
    yield Check("ν", 4, found["dof"], 1e-9)
    yield Check("k = √(8/3·F(2, 3))", 5.04700, found["k"], 5e-5)


def _autocorrelated() -> Iterator[Check]:
    found = _of_one_input({"readings": [1, 2, 3], "pooled_sd": 3, "autocorrelation": 0.5})
    yield Check("u = √(3 + 4·0.5 + 2·0.5²)", 2.345208, found["u"], 1e-6)
