"""From a point's figures to what is printed: the CMC floor (ILAC P14), and the error that is judged."""

from dataclasses import dataclass
from decimal import Decimal

from budgets.engine.document.own_labels import OwnLabel
from instruments.engine.cells import digits, same_kind
from instruments.engine.components import Component, Components, shortfall
from instruments.engine.points import Figures
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import round_result, round_uncertainty

# Digits this far below U are float noise, which must not tip a comparison with a limit.
NOISE = 1e-7
# A CMC is rounded up to two digits, which alone can leave a whole budget this share of it.
SOUND_SHARE_OF_CMC = 0.9


@dataclass(frozen=True)
class Reported:
    value: Decimal
    U: Decimal
    raised: bool
    components: Components


def _cmc_source(calibration: int, point: str) -> str:
    return f"{calibration}:{point}:cmc"


def report(
    figures: Figures, cmc: float | None, rounding: str, calibration: int, point: str, least: float | None = None
) -> Reported:
    """The rounded U is never below the CMC, nor below the `least` that the method states.

    What that adds is handed down as one more independent component.
    """
    rounded, components = round_uncertainty(figures.U, rounding), figures.components
    lowest, by_method = max(cmc or 0.0, least or 0.0), (least or 0.0) > (cmc or 0.0)
    floor = round_uncertainty(lowest, "up")
    if rounded < floor and (added := shortfall(lowest, figures.U) / figures.k):
        label = OwnLabel.RAISED_BY_METHOD if by_method else OwnLabel.RAISED_TO_CMC
        components += (Component(_cmc_source(calibration, point), calibration, label.value, added),)
    return Reported(*round_result(figures.value, max(rounded, floor)), rounded < floor and not by_method, components)


def is_far_below_cmc(U: float, cmc: float | None) -> bool:
    """Whether a term is probably missing from the budget. Nearer the CMC, being raised to it is a plain fact."""
    return cmc is not None and SOUND_SHARE_OF_CMC * cmc * (1 - NOISE) > U


def before_the_cmc(components: Components, calibration: int, point: str) -> Components:
    return tuple(each for each in components if each.source != _cmc_source(calibration, point))


def judged_error(states: str, at: float, value: float, U: float, unit: str, result_unit: str) -> Decimal | None:
    """What the permissible error applies to, unrounded: the error, or a measure's departure from its nominal value.

    None where the table gives another kind of quantity than its points.
    """
    if states == "value":
        if not same_kind(unit, result_unit):
            return None
        value -= convert(at, unit, result_unit, point=True)
    return round_result(-value if states == "correction" else value, U * NOISE)[0]


def hidden_by_rounding(error: Decimal, printed: Decimal, lower: Decimal | None, upper: Decimal | None) -> bool:
    """Whether the printed error lies on the other side of a limit than the one that was judged."""

    def within(value: Decimal) -> bool:
        return (lower is None or value >= lower) and (upper is None or value <= upper)

    return within(error) != within(printed)


def indication(states: str, at: Decimal, error: Decimal, unit: str, result_unit: str) -> Decimal:
    """What the item showed at a point, for limits that are a fraction of it."""
    if states == "value" or not same_kind(unit, result_unit):
        return at
    return at + Decimal(digits(convert(float(error), result_unit, unit)))
