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
NOT_THE_AIR = re.compile(
    r"dew|(?<![a-z])t?dp(?![a-z])|^td\b|taup|ros[ée]e|роси|росы|wet|feuchtk|frost|alarm|limit|grenz|thresh|set ?p|soll"
    r"|batt|signal|heat ind|chill|diff|delta|sea.?level|qnh|vpd|vapo|junction|cpu|panel|ptemp|abs\w*\.? ?(?:hum|feu)"
    r"|(?<![a-z])(?:min|max|std|sd)(?:imum)?(?![a-z])|мін|мин|макс",
    re.IGNORECASE,
)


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
