"""“Can we do this job?”: the CMC and the test uncertainty ratio that the scope gives a value and a tolerance."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.engine.cmc import matching
from budgets.engine.cmc.quantities import (
    Quantity,
    convert_difference,
    decimal_mark_of,
    read_quantity,
    same_kind,
    without_grouping,
)
from budgets.engine.cmc.wording import value_text
from budgets.engine.rounding import plain, round_significant, round_uncertainty, with_unit
from budgets.scope.lookup import scope_on
from budgets.scope.models import Scope, ScopeLine
from instruments.engine.conformity import uncertainty_ratio
from instruments.engine.permissible import check_permissible, limits_at
from instruments.refusals import refusing_at
from labsite.core.models import LabSettings
from labsite.core.search import fold

# What is asked of the TUR where the lab has set no least one.
CUSTOMARY_TUR = Decimal(4)


@dataclass(frozen=True)
class Offer:
    line: ScopeLine
    cmc: Decimal
    unit: str
    tur: Decimal | None
    least_tur: Decimal
    suspended: bool

    @property
    def shown_cmc(self) -> str:
        return value_text(self.cmc, self.unit, 4)

    @property
    def least_U(self) -> str:
        return with_unit(plain(round_uncertainty(self.cmc, "up")), self.unit)

    @property
    def verdict(self) -> str:
        if self.suspended:
            return "suspended"
        return "in_scope" if self.tur is None else "capable" if self.tur >= self.least_tur else "low_tur"

    @property
    def shown_tur(self) -> str:
        if self.tur is None:
            return ""
        short = round_significant(self.tur, 3)
        return plain(
            short if (short >= self.least_tur) == (self.tur >= self.least_tur) else round_significant(self.tur, 8)
        )


@dataclass(frozen=True)
class Answer:
    version: Scope | None
    offers: list[Offer]
    # Lines of the same kind of quantity, to show what the scope does hold when nothing fits.
    near: list[ScopeLine]
    least_tur: Decimal


def enquire(
    value: str,
    quantity: str = "",
    tolerance: str = "",
    parameters: str = "",
    on_site: bool = False,
    day: date | None = None,
) -> Answer:
    """One offer for each measurand, kind of item and method that covers the value, the best first."""
    lab = LabSettings.load()
    with refusing_at("value"):
        point = read_quantity(without_grouping(value, decimal_mark_of(value, tolerance)))
    with refusing_at("tolerance"):
        if tolerance:
            check_permissible(tolerance)
    given = matching.given_parameters(parameters)
    if parameters and not (given.ranges or given.words):
        raise ValidationError({"parameters": _("Write each parameter with its unit, as in 1 kHz.")})
    scope, least_tur = scope_on(day or lab.today()), lab.least_tur or CUSTOMARY_TUR
    groups: dict[tuple[object, ...], list[ScopeLine]] = {}
    for suspended, lines in ((False, scope.lines), (True, scope.suspended)):
        for line in (line for line in lines if same_kind(line.claim.unit, point.unit) and _is_about(line, quantity)):
            groups.setdefault((suspended, line.measurand, line.item, line.method), []).append(line)
    offers = []
    for (is_suspended, *_names), alike in groups.items():
        there = [line for line in alike if line.serves(on_site)]
        for unit in dict.fromkeys(cell.cmc.unit for line in there for cell in line.claim.cells):
            found = matching.hits((line.claim for line in there), point.number, point.unit, unit, given)
            if scope.version and (hit := matching.applying(found, scope.version.shared_ends)):
                shown = hit.cell.cmc.shown_unit
                cmc = convert_difference(hit.cmc, unit, shown)
                tur = _ratio(tolerance, point, cmc, shown) if tolerance else None
                offers.append(Offer(there[hit.index], cmc, shown, tur, least_tur, bool(is_suspended)))
                break
    offers.sort(key=lambda offer: (offer.suspended, -(offer.tur or 0)))
    near = [] if offers else [line for alike in groups.values() for line in alike]
    return Answer(scope.version, offers, near, least_tur.normalize())


def _is_about(line: ScopeLine, quantity: str) -> bool:
    """Each word must begin a word of the line, so that "AC" does not find "capacitance"."""
    words = fold(f"{line.field} {line.measurand} {line.item} {line.method}").replace(",", " ").split()
    return all(
        any(word.lstrip("(").startswith(sought) for word in words)
        for sought in fold(quantity).replace(",", " ").split()
    )


def _ratio(tolerance: str, point: Quantity, cmc: Decimal, unit: str) -> Decimal | None:
    """Against the U that a certificate would print at best, which is the CMC rounded up."""
    with refusing_at("tolerance"):
        limits = limits_at(tolerance, applied=point.number, indicated=point.number, unit=point.unit, result_unit=unit)
    return uncertainty_ratio(round_uncertainty(cmc, "up"), *limits) if cmc else None
