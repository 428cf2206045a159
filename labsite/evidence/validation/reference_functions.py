"""The reference functions and their inverses, called from a budget as a lab would."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Any

import yaml

from budgets.engine.calculation import calculate_briefly
from labsite.evidence.validation.example import EXAMPLES, Check, Example

_ROUND_TRIP = 1e-5  # in kelvins; the two pieces of the ITS-90 meet within 3 µK


def reference_examples() -> Iterator[Example]:
    for part in yaml.safe_load((EXAMPLES / "reference-functions.yaml").read_bytes()):
        yield Example(part["function"], part["source"], partial(_checks, part))


def _value(formula: str, unit: str) -> Any:
    return calculate_briefly({"model": f"y = {formula}", "results": {"y": {"unit": unit}}})["results"]["y"]["value"]


def _checks(part: dict[str, Any]) -> Iterator[Check]:
    for t, printed in part["rows"]:
        call, half_digit = f"{part['function']}([{t} °C])", 0.5 * 10 ** int(Decimal(printed).as_tuple().exponent)
        yield Check(f"{call} / {part['unit'] or 1}", float(printed), _value(call, part["unit"]), half_digit)
        if "inverse" in part:
            back = f"{part['inverse']}({call})"
            yield Check(f"{back} / °C", t, _value(back, "°C"), _ROUND_TRIP)
