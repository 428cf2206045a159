"""Two versions of a scope. The later one quotes a standard's own U as a CMC, for the review to flag."""

from typing import Any

from budgets.scope import services
from budgets.scope.models import ScopeLine
from labsite.example import analyser, building, multimeter, transmitter, weights
from labsite.example.cast import Cast

CALIPERS: dict[str, Any] = {
    "field": "Dimensional",
    "measurand": "Length",
    "item": "Calipers",
    "method": "P-01",
    "range": "0 mm to 150 mm",
    "cmc": "Q[5.8 µm, 0.11e-3·L]",
    "best_device": {"resolution": "0.01 mm", "permissible_error": "0.03 mm"},
}
TEMPERATURE = {"field": "Temperature", "measurand": "Temperature"}
THERMOMETERS = TEMPERATURE | {"item": "Resistance thermometers", "method": "P-43", "range": "231.928 °C"}
THERMOCOUPLES = TEMPERATURE | {"item": "Type S thermocouples", "method": "P-46", "range": "660.323 °C"}

FIRST_LINES: list[dict[str, Any]] = [CALIPERS, THERMOMETERS | {"cmc": "30 mK"}]
LATER_LINES: list[dict[str, Any]] = [
    *weights.SCOPE_LINES,
    *multimeter.SCOPE_LINES,
    *transmitter.SCOPE_LINES,
    *analyser.SCOPE_LINES,
]


def add_scope(cast: Cast) -> None:
    first = services.start_version(cast.manager)
    first.reference = "Example schedule, issue 1"
    services.save_version(cast.manager, first)
    services.save_lines(cast.manager, first, [ScopeLine(**line) for line in FIRST_LINES])
    services.approve_version(cast.manager, first, building.ago(cast, years=10))

    second = services.start_version(cast.manager, first)
    second.reference = "Example schedule, issue 2"
    services.save_version(cast.manager, second)
    thermometers = second.lines.get(method="P-43")
    thermometers.cmc = "21 mK"
    calipers = second.lines.get(method="P-01")
    calipers.item_kinds = "Calipers"
    added = [ScopeLine(**line) for line in (THERMOCOUPLES | {"cmc": "0.14 °C"}, *LATER_LINES)]
    services.save_lines(cast.manager, second, [calipers, thermometers, *added])
    services.approve_version(cast.manager, second, building.ago(cast, years=3))
