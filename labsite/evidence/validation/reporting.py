"""What a certificate prints: rounding, the CMC of a scope's line, and the floor that it sets."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from budgets.engine.cmc import matching
from budgets.engine.cmc.claims import read_claim
from instruments.engine.points import Figures
from instruments.engine.reporting import report
from labsite.evidence.validation.example import Check, Example
from labsite.metrology.rounding import plain, statement
from labsite.metrology.sizes.quantities import read_quantity

# Range, CMC, a point, and the CMC there.
SCOPE_LINES = [
    ("1 mΩ", "130 μΩ/Ω", "1 mΩ", 0.13, "µΩ"),
    ("0 Ω to 2 Ω", "20 μΩ/Ω + 4.0 µΩ", "1 Ω", 24, "µΩ"),
    ("200 mV to 2 V", "5.0 μV/V + 0.40 µV", "2 V", 10.4, "µV"),
    ("2 V to 20 V", "5.0 μV/V + 4.0 µV", "2 V", 14, "µV"),
    ("-20 to 0 °C", "0.20 °C", "-10 °C", 200, "mK"),
    ("0 Pa to 3 kPa", "0.045 % + 0.10 Pa", "1 kPa", 0.55, "Pa"),
    ("Up to 4 in", "(58 + 0.25L) µin", "4 in", 59, "µin"),
    ("(>4 to 48) in", "(46 + 5.1L) µin", "10 in", 97, "µin"),
    ("(0.22 to 3.3) nF", "0.58 % rdg + 12 pF", "1 nF", 17.8, "pF"),
    ("0 bar bis 1,2 bar", "1,0·10⁻⁴·p, jedoch nicht kleiner als 12·10⁻⁶ bar", "0.05 bar", 12, "µbar"),
    ("0 bar bis 1,2 bar", "1,0·10⁻⁴·p, jedoch nicht kleiner als 12·10⁻⁶ bar", "1 bar", 100, "µbar"),
    ("1 bar; 2 bar bis 701 bar", "0,3 mbar + 8,0·10⁻⁵·p", "101 bar", 8.38, "mbar"),
    ("0.01 µm to 20 µm", "Q[10 nm, 30E-03 Rp]", "20 µm", 600.0833, "nm"),
    ("100 MHz", "1.1E-13 Hz/Hz", "100 MHz", 11, "µHz"),
]


def reporting_examples() -> Iterator[Example]:
    source = _("The rules of ILAC P14; the figures are ours")
    yield Example(_("Rounding"), source, _rounding)
    yield Example(_("U is never below the CMC"), source, _floor)
    yield Example(_("The CMC at a point"), _("Lines of published scopes; the points are ours"), _scope_lines)


def _rounding() -> Iterator[Check]:
    for value, U, direction, expected in [
        (9.6437, 0.0996, "nearest", "(9.64 ± 0.10)"),
        (0.99627, 0.12, "nearest", "(1.00 ± 0.12)"),
        (724.2, 26.4, "nearest", "(724 ± 26)"),
        (724.2, 26.4, "up", "(724 ± 27)"),
        (6321.7, 239.06, "nearest", "(6320 ± 240)"),
    ]:
        yield Check(f"{value} ± {U}, {direction}", expected, statement(value, U, "", direction))


def _floor() -> Iterator[Check]:
    for U, cmc, expected in [(48.0, 54.0, "54"), (10.4, 10.4, "11"), (61.2, 54.0, "61")]:
        reported = report(Figures(Decimal(0), 0, U / 2, 2, U, None, None, ()), cmc, "nearest", 0, "")
        yield Check(f"U = {U:g}, CMC = {cmc:g}", expected, plain(reported.U))


def _scope_lines() -> Iterator[Check]:
    for covered, cmc, point, expected, unit in SCOPE_LINES:
        at = read_quantity(point)
        hits = matching.hits([read_claim(covered, cmc)], float(at.number), at.unit, unit, matching.given_parameters(""))
        hit = matching.applying(hits, "larger")
        figure = _("%(cmc)s at %(point)s, in %(unit)s") % {"cmc": cmc, "point": point, "unit": unit}
        yield Check(figure, expected, float(hit.cmc) if hit else None, expected * 1e-6)
