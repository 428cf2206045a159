"""Guard bands from the TUR, conditional risks, and items that are not spread normally."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Any

import yaml
from django.utils.translation import gettext as _

from instruments.engine.conformity import decide, rule_named
from instruments.engine.population import Population
from labsite.evidence.validation.example import EXAMPLES, Check, Example

Part = dict[str, Any]

ONE, TWO = Decimal(1), Decimal(2)


def guard_band_examples() -> Iterator[Example]:
    parts = yaml.safe_load((EXAMPLES / "guard-bands.yaml").read_bytes())
    for key, title, checks in (
        ("published", _("Guard band for the risk of a 4:1 TUR"), _published),
        ("bands", _("Share of the tolerance that is accepted"), _bands),
        ("priors", _("Global risks"), _priors),
        ("conditional_target", _("Guard band for a target risk among accepted items"), _conditional_target),
    ):
        yield Example(title, parts[key]["source"], partial(checks, parts[key]))


def _published(part: Part) -> Iterator[Check]:
    """To half a unit in the last place that is printed."""
    for case in part["cases"]:
        tur = Decimal(case["tur"])
        found = Population(1 / tur, TWO, -ONE, ONE, None, Decimal(0), 1 / TWO, rule="four_to_one").risks()
        yield Check(f"TUR {tur}: " + _("Acceptance limit"), case["accepts"], found.accept_upper, 5e-3)
        yield Check(f"TUR {tur}: " + _("False accept"), case["false_accept"], found.false_accept, 5e-4)
        yield Check(f"TUR {tur}: " + _("False reject"), case["false_reject"], found.false_reject, 5e-4)


def _bands(part: Part) -> Iterator[Check]:
    for case in part["cases"]:
        tur = Decimal(str(case["tur"]))
        for rule, parameter in (("rss", ""), ("rp10", ""), ("four_to_one", f"{case['in_tolerance']} %")):
            found = decide(Decimal(0), ONE, 2, -tur, tur, rule_named(rule, parameter))
            yield Check(
                f"TUR {tur}: {rule} {parameter}".strip(), case[rule], float((found.accept_upper or 0) / tur), 1e-7
            )


def _priors(part: Part) -> Iterator[Check]:
    given: Part = {name: Decimal(text) for name, text in part["given"].items()}
    for name, (false_accept, false_reject, of_accepted) in part["cases"].items():
        found = Population(**given, distribution=name).risks()
        yield Check(f"{name}: " + _("False accept"), false_accept, found.false_accept, 1e-8)
        yield Check(f"{name}: " + _("False reject"), false_reject, found.false_reject, 1e-8)
        # Suncal's figure for the Laplace distribution differs by 3·10⁻⁷.
        yield Check(
            f"{name}: " + _("Accepted items that are bad"), of_accepted, found.nonconforming_given_accepted, 1e-6
        )


def _conditional_target(part: Part) -> Iterator[Check]:
    found = decide(Decimal(0), Decimal(part["U"]), 2, -ONE, ONE, rule_named("conditional_risk", part["parameter"]))
    yield Check(_("Guard band"), part["guard_band"], float(found.guard_band), 1e-7)
