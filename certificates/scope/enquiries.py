"""“Can we do this job?”: the CMC and the test uncertainty ratio that the scope gives a value and a tolerance."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.engine.cmc import matching
from budgets.engine.cmc.item_words import KNOWN, terms_of
from budgets.engine.cmc.items import Fit, Item, Likeness, contradicts
from budgets.engine.cmc.ranges import Parameters
from budgets.engine.cmc.wording import value_digits
from budgets.scope.lookup import ScopeInForce, applying_line, fitting_lines, scope_on
from budgets.scope.models import Scope, ScopeLine
from instruments.engine.conformity import uncertainty_ratio
from instruments.engine.permissible import check_permissible, limits_at
from labsite.core.errors import refusing_at
from labsite.core.models import LabSettings
from labsite.core.search import fold
from labsite.metrology.decimal_marks import decimal_mark_of, marks_of, unambiguous, without_grouping
from labsite.metrology.figures import written
from labsite.metrology.rounding import plain, round_significant, round_uncertainty, with_unit
from labsite.metrology.sizes.quantities import Quantity, convert_difference, read_quantity, same_kind

# What is asked of the TUR where the lab has set no least one.
CUSTOMARY_TUR = Decimal(4)

Fitting = dict[ScopeLine, Likeness]


@dataclass(frozen=True)
class Offer:
    line: ScopeLine
    cmc: Decimal
    unit: str
    tur: Decimal | None
    least_tur: Decimal
    suspended: bool
    item_is_unsure: bool = False

    @property
    def shown_cmc(self) -> str:
        return written(value_digits(self.cmc, 4), self.unit)

    @property
    def least_U(self) -> str:
        return with_unit(plain(round_uncertainty(self.cmc, "up")), self.unit)

    @property
    def shown_least_U(self) -> str:
        return written(plain(round_uncertainty(self.cmc, "up")), self.unit)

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
        is_on_its_side = (short >= self.least_tur) == (self.tur >= self.least_tur)
        return written(plain(short if is_on_its_side else round_significant(self.tur, 8)))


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
    item: str = "",
) -> Answer:
    """One offer for each measurand, kind of item and method that covers the value, the best first."""
    lab = LabSettings.load()
    with refusing_at("value"):
        point = read_quantity(without_grouping(value, decimal_mark_of(value, tolerance)))
    with refusing_at("tolerance"):
        if tolerance:
            check_permissible(unambiguous(tolerance, around=marks_of([value])))
    given = matching.given_parameters(parameters)
    if parameters and not (given.ranges or given.words):
        raise ValidationError({"parameters": _("Write each parameter with its unit, as in 1 kHz.")})
    scope, least_tur = scope_on(day or lab.today()), lab.least_tur or CUSTOMARY_TUR
    about = [line for line in (*scope.lines, *scope.suspended) if same_kind(line.claim.unit, point.unit)]
    about = [line for line in about if _is_about(line, quantity)]
    offers = []
    for alike in _by_method(about):
        fitting = fitting_lines(alike, Item(item) if item else None)
        found = []
        for lines in _by_kind(scope, {line: fitting[line] for line in fitting if line.serves(on_site)}):
            if held := _cmc_of(scope, lines, point, given):
                line, cmc, unit = held
                tur = _ratio(tolerance, point, cmc, unit) if tolerance else None
                found.append(
                    Offer(line, cmc, unit, tur, least_tur, line in scope.suspended, lines[line].fit != Fit.FITS)
                )
        # As in a calibration, the line that names the item most closely is the one that counts.
        closest = max((fitting[offer.line] for offer in found if not offer.suspended), default=Likeness(Fit.OTHER))
        offers += [offer for offer in found if fitting[offer.line] >= closest]
    offers.sort(key=lambda offer: (offer.suspended, offer.item_is_unsure, -(offer.tur or 0)))
    return Answer(scope.version, offers, [] if offers else about, least_tur.normalize())


def _by_method(lines: list[ScopeLine]) -> list[list[ScopeLine]]:
    groups: dict[tuple[str, str], list[ScopeLine]] = {}
    for line in lines:
        groups.setdefault((line.measurand, line.method), []).append(line)
    return list(groups.values())


def _by_kind(scope: ScopeInForce, lines: Fitting) -> list[Fitting]:
    groups: dict[tuple[object, ...], Fitting] = {}
    for line, likeness in lines.items():
        groups.setdefault((line in scope.suspended, line.item, line.item_kinds), {})[line] = likeness
    return list(groups.values())


def _cmc_of(
    scope: ScopeInForce, lines: Fitting, point: Quantity, given: Parameters
) -> tuple[ScopeLine, Decimal, str] | None:
    """In the unit in which the line states it."""
    assert scope.version
    for unit in dict.fromkeys(cell.cmc.unit for line in lines for cell in line.claim.cells):
        if found := applying_line(lines, point.number, point.unit, unit, given, scope.version.shared_ends):
            line, hit = found
            return line, convert_difference(hit.cmc, unit, hit.cell.cmc.shown_unit), hit.cell.cmc.shown_unit
    return None


def _is_about(line: ScopeLine, quantity: str) -> bool:
    """Each word must begin a word of the line, so that "AC" does not find "capacitance", or describe its item."""
    words = fold(f"{line.field} {line.measurand} {line.item} {line.item_kinds} {line.method}").replace(",", " ").split()
    is_its_item = bool(line.likeness_to(Item(quantity)).closeness)
    return not contradicts(Item(quantity), line.item_words) and all(
        any(word.lstrip("(").startswith(sought) for word in words) or (is_its_item and terms_of(sought) & KNOWN)
        for sought in fold(quantity).replace(",", " ").split()
    )


def _ratio(tolerance: str, point: Quantity, cmc: Decimal, unit: str) -> Decimal | None:
    """Against the U that a certificate would print at best, which is the CMC rounded up."""
    with refusing_at("tolerance"):
        limits = limits_at(tolerance, applied=point.number, indicated=point.number, unit=point.unit, result_unit=unit)
    return uncertainty_ratio(round_uncertainty(cmc, "up"), *limits) if cmc else None
