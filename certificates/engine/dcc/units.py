r"""D-SI unit strings, such as \kilo\ohm, to and from the spelling that budgets use."""

import re
from functools import lru_cache

from labsite.metrology.errors import InputError
from labsite.metrology.notation import international_unit
from labsite.metrology.numerals import FROM_SUPERSCRIPT, SUPERSCRIPTS, TO_SUPERSCRIPT
from labsite.metrology.units import coherent_unit, convertible, parse_unit, quotient_unit


def _table(*pairs: str) -> dict[str, str]:
    return dict(pair.split("=") for line in pairs for pair in line.split())


PREFIXES = _table("atto=a femto=f pico=p nano=n micro=µ milli=m centi=c deci=d deca=da hecto=h kilo=k mega=M giga=G")
PREFIXES |= {"tera": "T"}
TAKE_PREFIXES = _table(
    "metre=m gram=g second=s ampere=A kelvin=K mole=mol candela=cd radian=rad hertz=Hz newton=N pascal=Pa joule=J",
    "watt=W coulomb=C volt=V farad=F ohm=Ω siemens=S weber=Wb tesla=T henry=H lumen=lm lux=lx becquerel=Bq gray=Gy",
    "sievert=Sv katal=kat litre=L bar=bar electronvolt=eV",
)
STAND_ALONE = _table(
    "kilogram=kg degreecelsius=°C steradian=sr percent=% minute=min hour=h day=d degree=° arcminute=′ arcsecond=″",
    "tonne=t hectare=ha decibel=dB mmHg=mmHg angstrom=Å",
)
_READ = {name.lower(): symbol for name, symbol in (TAKE_PREFIXES | STAND_ALONE).items()}
_READ |= {"meter": "m", "liter": "L", "one": "", "ppm": "10⁻⁶"}
_WRITTEN = {
    short + symbol: rf"\{prefix}\{name}" for prefix, short in PREFIXES.items() for name, symbol in TAKE_PREFIXES.items()
} | {symbol: rf"\{name}" for name, symbol in (TAKE_PREFIXES | STAND_ALONE).items()}
# Marks a unit that D-SI has no name for.
FOREIGN = "|"

_POWER = re.compile(r"tothe\{([-+]?[0-9]{1,2}(?:\.5)?)\}")
_FACTOR = re.compile(rf"([^{SUPERSCRIPTS}]+)([{SUPERSCRIPTS}]*)")


def _factors(text: str) -> list[tuple[str, float]]:
    factors: list[tuple[str, float]] = []
    prefix, sign = "", 1
    for token in (token.strip() for token in text.split("\\")[1:]):
        if power := _POWER.fullmatch(token):
            if prefix or not factors:
                raise ValueError(text)
            factors[-1] = (factors[-1][0], factors[-1][1] * float(power[1]))
        elif token.lower() in PREFIXES and not prefix:
            prefix = PREFIXES[token.lower()]
        elif token == "per" and sign > 0 and not prefix:
            sign = -1
        elif token and not (prefix and token.lower() not in (*TAKE_PREFIXES, "meter", "liter")):
            factors.append((prefix + _READ.get(token.lower(), token), sign))
            prefix = ""
        else:
            raise ValueError(text)
    if prefix or not factors:
        raise ValueError(text)
    return [(symbol, power) for symbol, power in factors if symbol]


def _raised(symbol: str, power: float) -> str:
    if power == 1:
        return symbol
    return symbol + str(int(power)).translate(TO_SUPERSCRIPT) if power == int(power) else f"{symbol}^{power}"


def _spelled(factors: list[tuple[str, float]]) -> str:
    above = "·".join(_raised(symbol, power) for symbol, power in factors if power > 0)
    below = "·".join(_raised(symbol, -power) for symbol, power in factors if power < 0)
    spelled = quotient_unit(above, below)
    # Pascal and ohm are often spelled out in base units.
    in_base_units = len(factors) > 2 and all(symbol in ("kg", "m", "s", "A") for symbol, _power in factors)
    return coherent_unit(parse_unit(spelled).dimension) if in_base_units else spelled


@lru_cache(maxsize=1024)
def from_dsi(written: str) -> str | None:
    """None for a unit that is not understood. Plain symbols (kN, %) and slips (/kilogram, gram) occur, and are read."""
    text = written.strip()
    if text.lower().removeprefix("/") in _READ:
        # A slash before a spelled-out name is a mistyped backslash: D-SI has no other use for it.
        text = "\\" + text.removeprefix("/")
    try:
        unit = _spelled(_factors(text)) if text.startswith("\\") else text.removeprefix(FOREIGN)
        parse_unit(unit)
    except (InputError, ValueError):
        return None
    return unit if text else None


@lru_cache(maxsize=1024)
def to_dsi(unit: str) -> str | None:
    """None where D-SI has no name for the unit, as for the inch."""
    text = re.sub(r"%\s?(?:RH|rh)", "%", international_unit(unit))
    above, _slash, below = text.partition("/")
    written = ""
    for part, sign in ((above, 1), (below.strip("() "), -1)):
        for factor in re.split(r"[·⋅ ]+", part.strip()):
            if factor in ("", "1"):
                continue
            found = _FACTOR.fullmatch(factor)
            if not found or found[1] not in _WRITTEN:
                return None
            power = sign * int(found[2].translate(FROM_SUPERSCRIPT) or 1)
            written += _WRITTEN[found[1]] + (rf"\tothe{{{power}}}" if power != 1 else "")
    written = written or r"\one"
    # Reading it back catches whatever this simple split has misunderstood.
    again = from_dsi(written)
    if again is None:
        return None
    one, other = parse_unit(unit), parse_unit(again)
    return written if convertible(one, other) and one.factor == other.factor else None
