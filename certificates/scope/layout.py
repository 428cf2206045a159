"""The scope table as pages and documents show it: grouped by field, with its symbols explained."""

import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from budgets.engine.cmc.claims import Claim
from budgets.engine.cmc.wording import range_text, value_text
from budgets.scope.lookup import suspensions_on
from budgets.scope.models import Scope, ScopeLine, Suspension
from budgets.templatetags.local import local_unit
from certificates.scope.localising import Wording, local_claim_text, local_wording
from labsite.metrology.sizes.functions import Span
from labsite.metrology.sizes.quantities import same_kind
from labsite.metrology.units import ELECTRIC_AXIS, parse_unit, printable_unit

# For lines that name no field.
FIELDS_BY_UNIT = (
    ("m m^2 rad", gettext_noop("Dimensional")),
    ("kg kg/m^3", gettext_noop("Mass")),
    ("N N·m", gettext_noop("Force and torque")),
    ("Pa", gettext_noop("Pressure")),
    ("K", gettext_noop("Temperature")),
    ("s Hz", gettext_noop("Time and frequency")),
    ("m^3 m^3/s kg/s", gettext_noop("Volume and flow")),
)


@dataclass(frozen=True)
class ScopeRow:
    line: ScopeLine
    suspension: Suspension | None = None

    @property
    def cmc(self) -> str:
        return printed_cmc(self.line.cmc, self.line.claim)

    @cached_property
    def local(self) -> Wording:
        return local_wording(self.line, self.cmc)

    @property
    def matrix(self) -> list[list[str]]:
        claim = self.line.claim
        return [[local_claim_text(cell, claim) for cell in row] for row in matrix_of(claim)]

    @property
    def symbols(self) -> str:
        used = dict.fromkeys((cell.cmc.symbol, cell.cmc.symbol_unit) for cell in self.line.claim.cells)
        return " ".join(
            (_("%(symbol)s: the measured value [%(unit)s].") if unit else _("%(symbol)s: the measured value."))
            % {"symbol": symbol, "unit": local_unit(printable_unit(unit))}
            for symbol, unit in used
            if symbol
        )

    @property
    def covered(self) -> str:
        """The named kinds of item, where they say more than the published text."""
        kinds = self.line.item_kinds
        return _("Covers: %(kinds)s") % {"kinds": kinds} if kinds not in ("", self.line.item) else ""

    @property
    def ends(self) -> list[str]:
        return ends_of(self.line.claim)

    @property
    def state(self) -> str:
        return _("Suspended since %(day)s") % {"day": self.suspension.first_day} if self.suspension else ""


def matrix_of(claim: Claim) -> list[list[str]]:
    """Ranges down and parameters across, headings included. Empty unless the CMC varies with both."""
    cells = {
        (range_text(cell.range), "; ".join(map(range_text, cell.conditions))): printed_cmc(cell.text, claim)
        for cell in claim.cells
    }
    down, across = (list(dict.fromkeys(keys)) for keys in zip(*cells, strict=True))
    if len(down) < 2 or not 2 <= len(across) <= 6 or len(cells) < len(claim.cells):
        return []
    return [["", *across], *([part, *(cells.get((part, band), "—") for band in across)] for part in down)]


def ends_of(claim: Claim) -> list[str]:
    """The CMC at both ends of each of the claim's ranges, as a check on how it was read."""
    return [
        _("%(cmc)s at %(where)s")
        % {
            "cmc": value_text(cmc, cell.cmc.shown_unit, 5),
            "where": ", ".join([value_text(x, claim.unit), *map(range_text, cell.conditions)]),
        }
        for cell in claim.cells
        for x, cmc in cell.ends()
    ]


def printed_cmc(text: str, claim: Claim) -> str:
    """As typed, except that ppm is never printed (ILAC P14)."""
    ratio = printable_unit("ppm", claim.unit)
    if ratio.startswith("10"):
        text = re.sub(r"(?<=[\d)\]]) ?ppm(?= ?(?:$|[+,;)\]\n]))", " ppm of reading", text)
        ratio = f"× {ratio}"
    return re.sub(r" ?(?<![^\W\d])ppm\b", f" {ratio}", text)


def field_of(line: ScopeLine) -> str:
    if line.field:
        return line.field
    unit = line.claim.unit
    if parse_unit(unit).dimension[ELECTRIC_AXIS]:
        return _("Electrical")
    fitting = (name for kinds, name in FIELDS_BY_UNIT if any(same_kind(unit, kind) for kind in kinds.split()))
    return _(next(fitting, gettext_noop("Other quantities")))


def grouped(lines: list[ScopeLine], day: date) -> dict[str, list[ScopeRow]]:
    """Fields and measurands stand in the order in which they came into the scope, and their ranges ascend."""
    suspended = suspensions_on(day)
    fields: dict[str, dict[tuple[str, ...], list[ScopeLine]]] = {}
    for line in lines:
        fields.setdefault(field_of(line), {}).setdefault((line.measurand, line.item, line.method), []).append(line)
    return {
        name: [
            ScopeRow(line, suspended.get(line.capability_id))
            for alike in groups.values()
            for line in sorted(alike, key=lambda line: line.claim.range.low * parse_unit(line.claim.unit).factor)
        ]
        for name, groups in fields.items()
    }


def day_shown(scope: Scope, today: date) -> date:
    """A version that has ended is shown as it stood on its last day."""
    return min(today, scope.last_day or today)


def legend(scope: Scope, lines: list[ScopeLine]) -> list[str]:
    notes = [
        _(
            "The calibration and measurement capability (CMC) is the expanded uncertainty, at a coverage probability "
            "of about 95 percent, that the laboratory reaches in routine work with the best existing device."
        ),
        _("Percentages and ratios such as µV/V are relative to the measured value, whose sign does not count."),
    ]
    if any(re.search(r"Q ?[\[(]", line.cmc) for line in lines):
        notes.append(_("Q[a, b] stands for the root of the sum of squares, √(a² + b²)."))
    if any(isinstance(cell.cmc.function, Span) for line in lines for cell in line.claim.cells):
        notes.append(_("A CMC given as a span is interpolated linearly between the ends of its range."))
    return [*notes, _("Where two ranges meet: %(rule)s.") % {"rule": scope.get_shared_ends_display()}]


def figures_of(claim: Claim) -> list[dict[str, Any]]:
    """Each range of the claim with the CMC at both its ends, unrounded, for programs."""
    return [
        {
            "low": float(part.low),
            "high": float(part.high),
            "low_excluded": part.low_open,
            "high_excluded": part.high_open,
            "unit": claim.unit,
            "conditions": [range_text(condition) for condition in cell.conditions],
            "cmc_at_low": float(cell.shown_at(part.low)),
            "cmc_at_high": float(cell.shown_at(part.high)),
            "cmc_unit": cell.cmc.shown_unit,
        }
        for cell in claim.cells
        for part in cell.range.intervals
    ]
