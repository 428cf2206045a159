"""Units as loggers write them, and what the name of a channel says about it."""

import re

from labsite.core.files.headers import split_note
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import check_unit

# � is what a wrong code page leaves of the degree sign.
_DEGREE = r"(?:Â?[°º˚*�]\s?|deg(?:rees?|\.)?[ _]?|град\.? ?|(?-i:o(?=[CF])))"
_SPELLINGS = {
    "°C": rf"{_DEGREE}[CС]|[CС]°|℃|celsius|centigrade",
    "°F": rf"{_DEGREE}F|F°|℉|fahrenheit",
    "K": rf"{_DEGREE}K|kelvins?",
    "%RH": r"%[ _]?(?:r\.? ?[hf]|hr|ur|rv|ов)\.?|(?:r\.?[hf]\.?)[ _]?%",
    "hPa": r"h ?pa|гпа|mbars?|millibars?|мбар|(?-i:mb)",
    "kPa": r"k ?pa|кпа",
    "Pa": r"(?-i:Pa|Па)",
    "mmHg": r"mm[ _]?hg|torr|мм ?рт\.? ?ст\.?",
    "inHg": r"in[ _]?hg",
    "psi": r"psia?",
    "%": r"%",
}
_WITHIN = {unit: re.compile(rf"(?<![^\W\d_])(?:{each})(?![^\W\d_])|(?=[°℃℉%])(?:{each})(?![^\W\d_])", re.I)
           for unit, each in _SPELLINGS.items()}  # fmt: skip
_WHOLE = {unit: re.compile(each, re.IGNORECASE) for unit, each in _SPELLINGS.items()}
_LETTERS = {"C": "°C", "С": "°C", "F": "°F", "K": "K"}
_LAST_LETTER = re.compile(r"(?:[(\[]\s*([CСFK])\s*[)\]]|(?:_|, ?|/ ?)([CFcf]))$")

NAMES = {
    "temperature": re.compile(r"temp|темп|^t(?:air|amb)?(?![^\W\d_])", re.IGNORECASE),
    "humidity": re.compile(r"hum|feucht|umid|wilgot|волог|влажн|(?<![a-z])r\.?[hf](?![a-z])", re.IGNORECASE),
    "pressure": re.compile(r"press|presi|baro|druck|тиск|давлен|^p(?![^\W\d_])", re.IGNORECASE),
}
# Channels in the unit of a condition that are something else.
OTHER_QUANTITY = re.compile(
    r"dew|(?<![a-z])t?dp(?![a-z])|^td\b|taup|ros[ée]e|роси|росы|wet|feuchtk|frost|alarm|limit|grenz|thresh|set ?p|soll"
    r"|batt|signal|heat ind|chill|diff|delta|sea.?level|qnh|vpd|vapo|junction|cpu|panel|ptemp|abs\w*\.? ?(?:hum|feu)"
    r"|(?<![a-z])(?:std|sd)(?![a-z])",
    re.IGNORECASE,
)
NOT_THE_AIR = re.compile(rf"{OTHER_QUANTITY.pattern}|(?<![a-z])(?:min|max)(?:imum)?(?![a-z])|мін|мин|макс", re.I)
_EXTREME = re.compile(
    r"(?:m[ií]n|m[aá]x|maks)(?:im[a-z]+)?|hi|lo|(?:high|low)(?:est)?|peak|(?:м[іи]н|макс)(?:[іи]м\w+)?|höchst\w*|tiefst\w*"
)
_AVERAGE = re.compile(r"avg|ave|average|mean|smp|mittel\w*|mw|moy\w*|сер(?:едн\w+)?|ср(?:ед\w*)?")


def _words(heading: str) -> list[str]:
    """Without the unit. Tmax, TempMax and MaxTemp are two words each."""
    text = heading[:300]
    for spelling in _WITHIN.values():
        text = spelling.sub(" ", text)
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|RH|T\b)", " ", text).lower()
    text = re.sub(r"(?<![a-z])(t|temp|rh|hum|p)(min|max|avg)", r"\1 \2", text)
    text = re.sub(r"(?<![a-z])(min|max|avg)(?=temp|rh|hum|press)", r"\1 ", text)
    return re.findall(r"[^\W\d_]+|\d+", text)


def is_extreme(heading: str) -> bool:
    """In “10 min average”, min is minutes."""
    words = _words(heading)
    is_average = any(map(_AVERAGE.fullmatch, words))
    return any(_EXTREME.fullmatch(word) and not (is_average and word == "min") for word in words)


def subject_of(heading: str) -> str:
    """What “Temp Avg (°C)” and “Max. temp” share."""
    return " ".join(word for word in _words(heading) if not (_EXTREME.fullmatch(word) or _AVERAGE.fullmatch(word)))


def plain_unit(text: str) -> str:
    """The unit that the whole text is, or "". Beside a logger's number, C and F are degrees."""
    text = text.strip(" ()[]")
    if known := next((unit for unit, spelling in _WHOLE.items() if spelling.fullmatch(text)), _LETTERS.get(text)):
        return known
    try:
        check_unit(text)
    except InputError:
        return ""
    return "" if text[:1].isdigit() else text


def unit_in(heading: str) -> str:
    """Empty where it names none, or two."""
    found = {unit for unit, spelling in _WITHIN.items() if spelling.search(heading[:300])}
    if "%RH" in found:
        found.discard("%")
    if found:
        return found.pop() if len(found) == 1 else ""
    # In “Sensor (C)” and “Thermocouple (K)” the letter need not be a unit.
    if letter := _LAST_LETTER.search(heading):
        return _LETTERS[(letter[1] or letter[2]).upper()] if NAMES["temperature"].search(heading) else ""
    return plain_unit(note) if (note := split_note(heading)[1]) and note not in _LETTERS else ""
