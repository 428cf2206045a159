"""Unit expressions, resolved once to a factor and a dimension."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NoReturn

from labsite.metrology import limits
from labsite.metrology import unit_table as table
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.numerals import EXACT, FROM_SUPERSCRIPT, SUPERSCRIPTS, TO_SUPERSCRIPT
from labsite.metrology.translation import _

Power = int | Fraction
Dimension = tuple[Power, ...]

NUMBER: Dimension = (0,) * len(table.BASE_UNITS)
THERMAL_AXIS = table.BASE_UNITS.index("K")
DECIBEL_AXIS = table.BASE_UNITS.index("dB")
ELECTRIC_AXIS = table.BASE_UNITS.index("A")
TEMPERATURE: Dimension = tuple(int(name == "K") for name in table.BASE_UNITS)
# Where each scale's zero lies, in kelvins.
ZEROS = {"K": Decimal(0), "°C": Decimal("273.15"), "°F": EXACT.divide(Decimal("2298.35"), 9)}


@dataclass(frozen=True, slots=True)
class Level:
    """What a unit such as dBm counts its decibels from."""

    symbol: str
    linear: str  # the unit that it stands for
    per_decade: int
    zero: int  # in dB above that unit


@dataclass(frozen=True, slots=True)
class Unit:
    factor: Decimal  # to coherent SI, with no offset
    dimension: Dimension
    angle: Power = 0  # the power of the radian, which is no dimension but tells 1° from 1 %
    scale: str | None = None  # the temperature scale it is written with, alone or in a compound
    difference: bool = False
    symbols: frozenset[str] = frozenset()
    level: Level | None = None  # only alone: in a compound such as dBm/K it is a change in dB

    @property
    def is_ratio(self) -> bool:
        """Written like %, ppm or µV/V."""
        return self.dimension == NUMBER and not self.angle and bool(self.symbols)

    @property
    def is_bare(self) -> bool:
        return not self.symbols

    def times(self, other: "Unit", power: Power = 1) -> "Unit":
        exponent = EXACT.divide(power.numerator, power.denominator)
        factor = EXACT.multiply(self.factor, EXACT.power(other.factor, exponent))
        dimension = multiply(self.dimension, other.dimension, power)
        if abs(factor.adjusted()) > 60 or exceeds(dimension, limits.UNIT_POWER):
            raise InputError("", _("The unit's powers are too large."))
        scale = (self.scale or other.scale) if dimension[THERMAL_AXIS] else None
        difference = self.difference or other.difference
        return Unit(
            factor, dimension, self.angle + other.angle * power, scale, difference, self.symbols | other.symbols
        )


ONE = Unit(Decimal(1), NUMBER)


@lru_cache(maxsize=1024)
def multiply(left: Dimension, right: Dimension, power: Power = 1) -> Dimension:
    powers = (a + b * power for a, b in zip(left, right, strict=True))
    return tuple(int(each) if each.denominator == 1 else each for each in powers)


def exceeds(dimension: Dimension, limit: int) -> bool:
    return any(not -limit <= power <= limit or power.denominator > 10_000 for power in dimension)


_TOKEN = re.compile(
    rf"""\s*(?:(?:\^|\*\*)\s*(?:(?P<power>[-+]?[0-9]+(?:\.5)?)|\((?P<fraction>[-+]?[0-9]+(?:/[1-9]|\.5)?)\))
        |(?P<raised>[⁻⁺]?[{SUPERSCRIPTS[:10]}]+)
        |(?P<sign>[*·⋅×/()]|\.(?=[^\W\d]|°))
        |(?P<number>[0-9]+)
        |(?P<symbol>[mc]mH2O|(?:[^\W\d{SUPERSCRIPTS}]|[°%‰′″'"])+)(?P<attached>-?[1-4](?![0-9]))?)""",
    re.VERBOSE,
)
_DENSITY_LEVEL = re.compile(rf"(?:{'|'.join(table.LEVELS)})\s*/\s*(?:\w?(?:Hz|Гц)|[mм])\b")  # dBm/Hz, dBµV/m
_LOOKALIKES = str.maketrans(table.LOOKALIKES)
_RESPELLINGS = [(re.compile(pattern), spelling) for pattern, spelling in table.RESPELLINGS]
_SPELLINGS = {word: (factor, of) for words, factor, of in table.DEFINITIONS for word in words.split()}


@lru_cache(maxsize=2048)
def parse_unit(text: str) -> Unit:
    """Products, quotients and powers of symbols. The empty text and "1" are the unit of a pure number."""
    if len(text) > limits.UNIT_LENGTH:
        raise InputError("", _("A unit has at most %(limit)s characters.") % {"limit": limits.UNIT_LENGTH})
    spelled = text.strip().translate(_LOOKALIKES)
    for pattern, spelling in _RESPELLINGS:
        spelled = pattern.sub(spelling, spelled)
    return _UnitParser(text, spelled).whole() if spelled else ONE


class _UnitParser:
    def __init__(self, typed: str, text: str) -> None:
        self.typed = typed
        self.tokens: list[re.Match[str]] = []  # last first
        position = 0
        while position < len(text):
            token = _TOKEN.match(text, position) or self.refuse()
            self.tokens.insert(0, token)
            position = token.end()

    def refuse(self) -> NoReturn:
        cause = _("“%(unit)s” cannot be read as a unit. Write one number and one unit, such as 1.2 kg/m^3.")
        raise InputError("", cause % {"unit": excerpt(self.typed)})

    def take(self, signs: str) -> bool:
        if self.tokens and (self.tokens[-1]["sign"] or " ") in signs:
            self.tokens.pop()
            return True
        return False

    def whole(self) -> Unit:
        unit = self.product()
        if _DENSITY_LEVEL.match(self.typed.strip()):
            cause = _("“%(unit)s” is a level per hertz or per metre. Write dB, and name the reference in words.")
            raise InputError("", cause % {"unit": excerpt(self.typed)})
        return self.refuse() if self.tokens else unit

    def product(self) -> Unit:
        unit = ONE if self.tokens and self.tokens[-1]["sign"] == "/" else self.factor(first=True)
        divided = False
        while self.tokens and self.tokens[-1]["sign"] != ")":
            if self.take("/"):
                unit, divided = unit.times(self.factor(), -1), True
                continue
            self.take("*·⋅×.")
            factor = self.factor()
            if divided:
                cause = _("“%(unit)s” can be read in two ways. Put what follows / in brackets, as in J/(mol*K).")
                raise InputError("", cause % {"unit": excerpt(self.typed)})
            if unit.angle and factor.dimension[1:3] == (0, 0):  # "° mK", "deg deg": a degree of something else
                self.refuse()
            unit = unit.times(factor)
        return unit

    def factor(self, *, first: bool = False) -> Unit:
        token = self.tokens.pop() if self.tokens else self.refuse()
        if token["sign"] == "(":
            unit = self.product()
            if not self.take(")"):
                self.refuse()
        elif token["symbol"]:
            unit = _symbol(token["symbol"])
            if token["attached"]:
                # m3 and s-1 are common and plain; V2 is more likely a name than a square.
                if not token["attached"].startswith("-") and unit.dimension != _base("m").dimension:
                    self.refuse()
                return ONE.times(unit, int(token["attached"]))
        elif token["number"] == "1" and first and (not self.tokens or self.tokens[-1]["sign"] == "/"):
            return ONE
        elif token["number"] == "10" and first and (power := self.power()):
            return ONE.times(Unit(Decimal(10), NUMBER, symbols=frozenset({"10"})), power)
        else:
            self.refuse()
        power = self.power()
        return unit if power is None else ONE.times(unit, power)

    def power(self) -> Power | None:
        token = self.tokens[-1] if self.tokens else None
        if not token or not (text := token["power"] or token["fraction"] or token["raised"]):
            return None
        self.tokens.pop()
        power = Fraction(text.translate(FROM_SUPERSCRIPT))
        if not 0 < abs(power) <= 2 * limits.UNIT_POWER:
            self.refuse()
        return int(power) if power.denominator == 1 else power


def _base(name: str) -> Unit:
    dimension = tuple(int(name == axis) for axis in table.BASE_UNITS)
    return Unit(Decimal(1), dimension, int(name == "rad"), "K" if name == "K" else None)


def _quotient(text: str) -> Decimal:
    numerator, _slash, denominator = text.partition("/")
    return EXACT.divide(Decimal(numerator), Decimal(denominator or 1))


def _scaled(unit: Unit, factor: Decimal, symbol: str) -> Unit:
    return replace(unit, factor=EXACT.multiply(unit.factor, factor), symbols=frozenset({symbol}))


def _symbol(symbol: str) -> Unit:
    if symbol in table.REFUSED:
        cause, instead = table.REFUSED[symbol]
        raise InputError("", _(cause) % {"symbol": symbol, "instead": instead})
    if symbol in table.LEVELS:
        return replace(_base("dB"), symbols=frozenset({symbol}), level=Level(*table.LEVELS[symbol]))
    if symbol in table.DEGREES:
        scale, size, difference = table.DEGREES[symbol]
        return Unit(_quotient(size), TEMPERATURE, 0, scale, difference, frozenset({symbol}))
    if definition := _SPELLINGS.get(symbol) or _SPELLINGS.get(f"+{symbol}"):
        factor, of = definition
        return _scaled(_base(of) if of in (*table.BASE_UNITS, "rad") else parse_unit(of), _quotient(factor), symbol)
    for prefix, exponent in (table.PREFIXES | table.RARE_PREFIXES).items():
        stem = symbol.removeprefix(prefix)
        known = f"+{stem}" in _SPELLINGS and prefix.isascii() == stem.isascii()
        mixed = f"+{stem}" in _SPELLINGS and (prefix == "µ" or stem in "Ωℓ")
        if (known or mixed) and (prefix in table.PREFIXES or stem in table.TAKE_RARE_PREFIXES):
            return _scaled(_symbol(stem), Decimal(f"1e{exponent}"), symbol)
    if unit := _spelled_out(symbol):
        return unit
    cause = _("“%(symbol)s” is not a known unit. Mind capitals, and join units with * or /.")
    raise InputError("", cause % {"symbol": excerpt(symbol)})


@cache
def _registry() -> Any:
    import pint  # half a second, so only for the rare unit that is spelled out

    return pint.UnitRegistry()


def _spelled_out(word: str) -> Unit | None:
    """A unit's full English name (`millimetres`, `nautical_mile`), which pint knows; never one of its symbols."""
    if len(word) < 4 or not word.isascii() or not word.isidentifier():
        return None
    word = word.replace("metre", "meter").replace("litre", "liter").replace("tonne", "metric_ton")
    word = {"micron": "micrometer", "microns": "micrometer", "feet": "foot"}.get(word, word)
    axes = ("[mass]", "[length]", "[time]", "[current]", "[temperature]", "[substance]", "[luminosity]", "[dB]")
    for prefix, name, _suffix in _registry().parse_unit_name(word):
        if prefix + name not in (word, word.removesuffix("s")) or name in table.REFUSED:
            continue
        powers = dict(_registry().get_dimensionality(name))
        plain = all(axis in axes and power == int(power) for axis, power in powers.items())
        # Pure numbers, angles, levels and temperatures need more than a factor, so only the table has them.
        if powers and plain and "[temperature]" not in powers and not name.startswith(("decibel", "revolutions")):
            factor = _registry().Quantity(1.0, prefix + name).to_base_units().magnitude
            dimension = tuple(int(powers.get(axis, 0)) for axis in axes)
            return Unit(Decimal(f"{factor:.15g}"), dimension, symbols=frozenset({word}))
    return None


@lru_cache(maxsize=256)
def coherent_unit(dimension: Dimension) -> str:
    """The coherent SI unit, in a spelling that `parse_unit` reads; "" for a pure number."""
    for name in table.COHERENT_NAMES:
        if parse_unit(name).dimension == dimension:
            return name
    powers = list(zip(table.BASE_UNITS, dimension, strict=True))
    above = "·".join(_raised(name, power) for name, power in powers if power > 0)
    return quotient_unit(above, "·".join(_raised(name, -power) for name, power in powers if power < 0))


def _raised(name: str, power: Power) -> str:
    if power == 1:
        return name
    return name + str(power).translate(TO_SUPERSCRIPT) if power.denominator == 1 else f"{name}^({power})"


@lru_cache(maxsize=2048)
def quotient_unit(above: str, below: str) -> str:
    if below in ("", "1"):
        return above
    if above == below:
        return ""
    return f"{above or 1}/({below})" if re.search(r"[*·⋅×/ .]", below) else f"{above or 1}/{below}"


def describe(dimension: Dimension) -> str:
    """A dimension as messages name it."""
    return coherent_unit(dimension) or _("a pure number")


def convertible(one: Unit, other: Unit) -> bool:
    """Stricter than equal dimensions: ° is not %, rad/s is not Hz, and no factor takes dBm to dBW."""
    has_one_reference = one.level == other.level or not (one.level and other.level)
    return one.dimension == other.dimension and one.angle == other.angle and has_one_reference


@lru_cache(maxsize=2048)
def printable_unit(unit: str, of: str = "") -> str:
    """The unit as documents show it. ppm is never printed (ILAC P14): it is 10⁻⁶, or µV/V when it is `of` volts."""
    text = unit.strip()
    if text == "ppm" and of and (symbol := coherent_unit(parse_unit(of).dimension)).isalpha():
        return "mg/kg" if symbol == "kg" else f"µ{symbol}/{symbol}"
    text = re.sub(r"(?:\^|\*\*)([-+]?[0-9]+)(?![.0-9])", lambda found: found[1].translate(TO_SUPERSCRIPT), text)
    for symbol, power in (("ppm", "10⁻⁶"), ("ppb", "10⁻⁹")):
        text = re.sub(rf"^{symbol}\b", power, text).replace(symbol, f"({power})")
    for pattern, spelling in _RESPELLINGS[:2]:
        text = pattern.sub(spelling, text) if text.isascii() else text
    return "" if text == "1" else re.sub(r"\s*(?<!\*)\*(?!\*)\s*", "·", text)
