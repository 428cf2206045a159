"""What today's engine makes of a point's stored result."""

from decimal import Decimal

from budgets.corrections import FIGURES, Correction, Figures, differing_figure, stated, unrounded
from budgets.engine.calculation import ENGINE_VERSION, calculate
from budgets.wording import in_page_words
from instruments.engine import points
from instruments.engine.conformity import RULES_OVER_ITEMS, tells_items_apart, uncertainty_ratio
from instruments.engine.reporting import report
from instruments.records.calibrations import Result
from labsite.core.models import LabSettings
from labsite.metrology.errors import InputError
from labsite.metrology.rounding import plain


def _reported(figures: Figures, result: Result, direction: str) -> tuple[Decimal, Decimal]:
    value, u, k, U = (figures[name] for name in FIGURES)
    printed = report(
        points.Figures(Decimal(0), value, u, k, U, None, None, ()), result.cmc, direction, 0, "", result.least_U
    )
    return printed.value, printed.U


def roundings_of(result: Result) -> list[str]:
    """The directions that give its reported figures. The lab may have changed its own since."""
    printed = Decimal(result.reported_value), Decimal(result.reported_U)
    return [each for each in LabSettings.Rounding.values if _reported(vars(result), result, each) == printed]


def correction_to(result: Result, outcome: Figures | InputError) -> Correction:
    """`outcome` is what today's engine gives instead."""
    unit = result.point.section.result_unit
    stored = stated(f"({result.reported_value} ± {result.reported_U})", result.k, unit)
    if isinstance(outcome, InputError):
        return Correction(result.engine_version, stored, refusal=in_page_words(str(outcome)))
    direction, possible = LabSettings.load().rounding, roundings_of(result)
    value, U = _reported(outcome, result, direction if direction in possible or not possible else possible[0])
    if (today := stated(f"({plain(value)} ± {plain(U)})", outcome["k"], unit)) != stored:
        return Correction(result.engine_version, stored, today)
    return Correction(result.engine_version, unrounded(vars(result), unit), unrounded(outcome, unit), prints_alike=True)


def correction_of_result(result: Result) -> Correction | None:
    """None unless it is from another engine, whose figures today's does not give."""
    if result.engine_version in ("", ENGINE_VERSION):
        return None
    try:
        (again,) = calculate(result.document, monte_carlo=False)["results"].values()
    except InputError as refusal:
        return correction_to(result, refusal)
    return correction_to(result, again) if differing_figure(vars(result), again) else None


def passed_by_chance(result: Result, rule_key: str) -> bool:
    """Whether an earlier version passed it with a U at which the rule now accepts nothing."""
    if rule_key not in RULES_OVER_ITEMS or result.verdict in ("", "fail"):
        return False
    lower, upper = (Decimal(limit) if limit else None for limit in (result.lower_limit, result.upper_limit))
    tur = uncertainty_ratio(Decimal(result.reported_U), lower, upper)
    return tur is not None and not tells_items_apart(rule_key, float(tur), result.k)
