"""A table of results as D-SI quantities."""

from collections.abc import Sequence
from decimal import Context, Decimal

from lxml import etree

from certificates.engine.dcc.elements import SI, Element
from certificates.engine.dcc.units import FOREIGN, to_dsi
from certificates.engine.snapshot import ResultRow
from labsite.metrology.notation import international_unit
from labsite.metrology.numerals import EXACT
from labsite.metrology.rounding import plain
from labsite.metrology.units import TEMPERATURE, ZEROS, coherent_unit, parse_unit

_CONVERTED = Context(prec=15)


def _add(parent: Element, name: str, entries: Sequence[str] = ()) -> Element:
    element = etree.SubElement(parent, SI + name)
    element.text = " ".join(entries) or None
    return element


def _once_if_equal(entries: list[str]) -> list[str]:
    return entries[:1] if len(set(entries)) == 1 else entries


def _real_list(parent: Element, values: list[str], unit: str, Us: list[str], rows: Sequence[ResultRow]) -> None:
    real = _add(parent, "realListXMLList")
    _add(real, "valueXMLList", values)
    _add(real, "unitXMLList", [unit])
    if rows:
        expanded = _add(_add(real, "measurementUncertaintyUnivariateXMLList"), "expandedMUXMLList")
        _add(expanded, "valueExpandedMUXMLList", Us)
        _add(expanded, "coverageFactorXMLList", _once_if_equal([row.k for row in rows]))
        _add(expanded, "coverageProbabilityXMLList", _once_if_equal([row.probability for row in rows]))


def add_figures(
    quantity: Element, values: list[str], unit: str, *, on_scale: bool, rows: Sequence[ResultRow] = ()
) -> None:
    """`rows` give the uncertainties. `on_scale` tells a temperature from a difference of two.

    A unit that D-SI lacks gives a hybrid: the coherent SI unit first, as D-SI demands, and then the figures as printed.
    """
    Us = [row.U for row in rows]
    if written := to_dsi(unit):
        _real_list(quantity, values, written, Us, rows)
        return
    parsed = parse_unit(unit)
    is_temperature = on_scale and parsed.dimension == TEMPERATURE and not parsed.difference
    zero = ZEROS[parsed.scale or "K"] if is_temperature else Decimal(0)

    def in_si(texts: list[str], offset: Decimal) -> list[str]:
        return [plain(EXACT.fma(Decimal(text), parsed.factor, offset).normalize(_CONVERTED)) for text in texts]

    coherent = to_dsi(coherent_unit(parsed.dimension)) or r"\one"
    if parsed.angle:
        radian = r"\radian" + (rf"\tothe{{{parsed.angle}}}" if parsed.angle != 1 else "")
        coherent = radian + coherent.removeprefix(r"\one").replace(r"\hertz", r"\second\tothe{-1}")
    hybrid = _add(quantity, "hybrid")
    _real_list(hybrid, in_si(values, zero), coherent, in_si(Us, Decimal(0)), rows)
    _real_list(hybrid, values, FOREIGN + "·".join(international_unit(unit).split()), Us, rows)
