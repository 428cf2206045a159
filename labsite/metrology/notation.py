"""Numbers, units and dates as a document in a given language prints them."""

import re
from datetime import date
from functools import lru_cache

from labsite.metrology.units import printable_unit

CYRILLIC_LANGUAGES = ("uk", "ru")

_PREFIXES = {"T": "Т", "G": "Г", "M": "М", "k": "к", "h": "г", "da": "да", "d": "д", "c": "с", "m": "м"}
_PREFIXES |= {"µ": "мк", "n": "н", "p": "п", "f": "ф"}
_PREFIXED = dict(
    pair.split("=")
    for pair in (
        *("m=м", "g=г", "s=с", "A=А", "K=К", "mol=моль", "cd=кд", "rad=рад", "Hz=Гц", "N=Н", "Pa=Па", "J=Дж", "W=Вт"),
        *("C=Кл", "V=В", "F=Ф", "Ω=Ом", "S=См", "Wb=Вб", "T=Тл", "H=Гн", "lm=лм", "lx=лк", "Bq=Бк", "Gy=Гр", "Sv=Зв"),
        *("L=л", "bar=бар"),
    )
)
# Whole symbols come last, so that Гс is not read as a gigasecond.
_SHARED = {a + symbol: b + local for a, b in _PREFIXES.items() for symbol, local in _PREFIXED.items()} | _PREFIXED
_SHARED |= {"dB": "дБ", "t": "т", "sr": "ср", "atm": "атм", "kgf": "кгс", "in": "дюйм", "mmHg": "мм рт. ст."}
_SHARED |= {"gauss": "Гс"}
del _SHARED["Gs"]
_LOCAL = {
    "uk": _SHARED | {"min": "хв", "h": "год", "d": "доба", "rpm": "об/хв"},
    "ru": _SHARED | {"min": "мин", "h": "ч", "d": "сут", "rpm": "об/мин"},
}
_INTERNATIONAL = {local: symbol for symbols in _LOCAL.values() for symbol, local in symbols.items()}
_INTERNATIONAL |= {f"u{symbol}": f"µ{symbol}" for symbol in _PREFIXED} | {"ml": "mL", "µl": "µL", "l": "L"}
_INTERNATIONAL |= {prefix + ohm: f"{prefix}Ω" for prefix in ("", *_PREFIXES) for ohm in ("ohm", "Ohm")}

_SYMBOL = re.compile(r"мм рт\. ст\.|об/(?:хв|мин)|m?°?[^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_ONE_FORM = str.maketrans({"\u03bc": "µ", "\u2126": "Ω"})
_NUMBER_AND_UNIT = re.compile(r"(?<![\w.,])(\d+(?:[.,]\d+)?)(?![.,]?\d)(?:(\s*)([^\W\d][^\s,;)\]]*))?")


@lru_cache(maxsize=1024)
def international_unit(unit: str) -> str:
    """The printable unit in the SI's own symbols: мкм and um become µm."""
    printable = printable_unit(unit).translate(_ONE_FORM).replace("°С", "°C")
    return _SYMBOL.sub(lambda found: _INTERNATIONAL.get(found[0], found[0]), printable)


@lru_cache(maxsize=1024)
def local_unit(unit: str, language: str) -> str:
    """Alphabets are never mixed: a unit with one symbol that has no Cyrillic form stays international."""
    international, symbols = international_unit(unit), _LOCAL.get(language, {})
    if not all(symbol in symbols or "°" in symbol for symbol in _SYMBOL.findall(international)):
        return international
    return _SYMBOL.sub(lambda found: symbols.get(found[0], found[0]), international)


def decimal_sign(language: str) -> str:
    return "," if language in CYRILLIC_LANGUAGES else "."


def local_number(number: str, language: str) -> str:
    """A number's text with the language's decimal sign and a true minus. No digit is added or dropped."""
    return re.sub("[.,]", decimal_sign(language), number).replace("-", "−")


def local_quantity(number: str, unit: str, language: str) -> str:
    figure, symbol = local_number(number, language), local_unit(unit, language)
    if symbol.startswith("10"):
        return f"{figure}\u00a0×\u00a0{symbol}"
    return figure + symbol if symbol in ("", "°", "′", "″") else f"{figure}\u00a0{symbol}"


def local_expression(text: str, language: str) -> str:
    """A typed specification such as "0.02 mm + 5 ppm": its numbers, and the units that follow them."""

    def rewrite(found: re.Match[str]) -> str:
        number, space, unit = found.groups(default="")
        if unit.startswith(("ppm", "ppb")):
            return local_quantity(number, unit, language)
        return local_number(number, language) + space + local_unit(unit, language)

    return _NUMBER_AND_UNIT.sub(rewrite, text)


def local_date(day: date, language: str) -> str:
    return f"{day:%d.%m.%Y}" if language in CYRILLIC_LANGUAGES else day.isoformat()
