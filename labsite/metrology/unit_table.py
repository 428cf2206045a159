"""The unit symbols that are read.

The list is closed on purpose. General unit libraries read `mil` as an angle, `gr` as a grain and `pH` as a
picohenry; here a symbol with two everyday meanings is refused. The tests check each factor against pint.
"""

from labsite.metrology.numerals import PI
from labsite.metrology.translation import gettext_noop

# The axes of a dimension. The decibel is a linear unit of its own.
BASE_UNITS = ("kg", "m", "s", "A", "K", "mol", "cd", "dB")

PREFIXES = {"a": -18, "f": -15, "p": -12, "n": -9, "µ": -6, "u": -6, "m": -3, "k": 3, "M": 6, "G": 9, "T": 12}
PREFIXES |= {"ф": -15, "п": -12, "н": -9, "мк": -6, "м": -3, "к": 3, "М": 6, "Г": 9, "Т": 12}
# Centi to hecto go with few units; on the others they would only make sense of typing mistakes.
RARE_PREFIXES = {"c": -2, "d": -1, "da": 1, "h": 2, "с": -2, "д": -1, "да": 1, "г": 2}
TAKE_RARE_PREFIXES = {"m", "g", "L", "l", "Pa", "N", "Nm", "Gy", "S", "м", "л", "Па", "Н", "Гр"}

# Spellings (a leading + allows prefixes), then the factor and the unit it multiplies.
DEFINITIONS = (
    ("+m +м", "1", "m"),
    ("+g +г", "1e-3", "kg"),
    ("+s +sec +с сек", "1", "s"),
    ("+A +А amp", "1", "A"),
    ("+K +К kelvin kelvins", "1", "K"),
    ("millikelvin", "1e-3", "K"),
    ("+mol +моль", "1", "mol"),
    ("+cd +кд", "1", "cd"),
    ("dB дБ decibel decibels", "1", "dB"),
    ("% percent %RH %rh", "1e-2", "1"),
    ("‰", "1e-3", "1"),
    ("ppm", "1e-6", "1"),
    ("ppb", "1e-9", "1"),
    ("+rad +рад radian radians", "1", "rad"),
    ("° deg degree degrees", f"{PI}/180", "rad"),
    ("′ ' arcmin arcminute", f"{PI}/10800", "rad"),
    ('″ " arcsec arcsecond', f"{PI}/648000", "rad"),
    ("+gon", f"{PI}/200", "rad"),
    ("sr ср", "1", "rad^2"),
    ("+Hz +Гц", "1", "1/s"),
    ("+N +Н", "1", "kg*m/s^2"),
    ("+Pa +Па", "1", "N/m^2"),
    ("+J +Дж +Nm", "1", "N*m"),
    ("+W +Вт +VA +ВА +var +вар", "1", "J/s"),
    ("+C +Кл coulomb", "1", "A*s"),
    ("+V +В", "1", "W/A"),
    ("+F +Ф", "1", "C/V"),
    ("+Ω +ohm +Ohm +ohms +Ом", "1", "V/A"),
    ("+S +См", "1", "A/V"),
    ("+Wb +Вб", "1", "V*s"),
    ("+T +Тл", "1", "Wb/m^2"),
    ("Гс gauss", "1e-4", "T"),
    ("+H +Гн", "1", "Wb/A"),
    ("+lm +лм", "1", "cd"),
    ("+lx +лк", "1", "cd/m^2"),
    ("+Bq +Бк", "1", "1/s"),
    ("+Gy +Гр +Sv +Зв", "1", "J/kg"),
    ("+kat +кат", "1", "mol/s"),
    ("min мин хв", "60", "s"),
    ("h hr ч час година", "3600", "s"),
    ("d day days сут доба діб", "86400", "s"),
    ("yr year years рік", "31557600", "s"),
    ("rpm", "1/60", "1/s"),
    ("+L +l +ℓ +л", "1e-3", "m^3"),
    ("t т", "1000", "kg"),
    ("ct кар", "2e-4", "kg"),
    ("ha га", "1e4", "m^2"),
    ("Å", "1e-10", "m"),
    ("+bar +бар", "1e5", "Pa"),
    ("atm атм", "101325", "Pa"),
    ("+Torr +torr Торр", "101325/760", "Pa"),
    ("mmHg", "133.322387415", "Pa"),
    ("inHg", "3386.388640341", "Pa"),
    ("mmH2O", "9.80665", "Pa"),
    ("cmH2O", "98.0665", "Pa"),
    ("kgf кгс", "9.80665", "N"),
    ("gf гс", "9.80665e-3", "N"),
    ("tf тс", "9806.65", "N"),
    ("+Wh", "3600", "J"),
    ("+Ah", "3600", "C"),
    ("+eV +эВ +еВ", "1.602176634e-19", "J"),
    ("cP сП", "1e-3", "Pa*s"),
    ("St Ст", "1e-4", "m^2/s"),
    ("cSt сСт", "1e-6", "m^2/s"),
    ("+D +Д", "1e-7/101325", "m^2"),
    ("in inch inches дюйм", "0.0254", "m"),
    ("µin uin", "1e-6", "in"),
    ("thou", "1e-3", "in"),
    ("ft", "12", "in"),
    ("yd", "36", "in"),
    ("mi", "63360", "in"),
    ("mph", "1", "mi/h"),
    ("lb", "0.45359237", "kg"),
    ("oz", "1/16", "lb"),
    ("lbf", "4.4482216152605", "N"),
    ("ozf", "1/16", "lbf"),
    ("psi", "1", "lbf/in^2"),
    ("ksi", "1000", "psi"),
)

# Spelling: the scale, the size of its degree in kelvins, and whether it can only be a difference.
DEGREES = {
    "°C": ("°C", "1", False),
    "°F": ("°F", "5/9", False),
    "m°C": ("°C", "1e-3", True),
    "delta_degC": ("°C", "1", True),
    "delta_degF": ("°F", "5/9", True),
}

# Spellings, then the unit that the level stands for, its decibels per decade, and its reference in dB above that unit.
_LEVELS = (
    ("dBm дБм", "W", 10, -30),
    ("dBW дБВт", "W", 10, 0),
    ("dBV дБВ", "V", 20, 0),
    ("dBmV дБмВ", "V", 20, -60),
    ("dBµV dBuV дБмкВ", "V", 20, -120),
)
LEVELS = {word: (words.split()[0], unit, step, zero) for words, unit, step, zero in _LEVELS for word in words.split()}

_EITHER = gettext_noop("“%(symbol)s” has more than one meaning. Write %(instead)s.")
_LEVEL = gettext_noop(
    "“%(symbol)s” is a level against a reference. Write %(instead)s, and name the reference in words."
)
_REFUSED = (
    ("mil mils", _EITHER, "thou, mm, mrad"),
    ("gr гр", _EITHER, "g, grain, °"),
    ("град grad grade", _EITHER, "°, °C, gon"),
    ("год", _EITHER, "h, ч, година, year"),
    ("a", _EITHER, "year, A"),
    ("G", _EITHER, "gauss, g, m/s²"),
    ("pH", _EITHER, "picohenry, 1"),
    ("ppt", _EITHER, "‰, 10^-12"),
    ("oC", _EITHER, "°C"),
    ("°R", _EITHER, "K"),
    ("ton tons", _EITHER, "t, short_ton, long_ton"),
    ("gal gallon gallons pt pint pints quart quarts barrel barrels", _EITHER, "L, US_liquid_gallon, imperial_gallon"),
    ("cal kcal кал ккал calorie Btu BTU", _EITHER, "J, international_calorie"),
    ("hp horsepower", _EITHER, "W"),
    ("month months", _EITHER, "d"),
    ("psig psia barg bara", _EITHER, "psi, bar"),
    ("dBc dBA", _LEVEL, "dB"),
)
REFUSED = {symbol: (cause, instead) for symbols, cause, instead in _REFUSED for symbol in symbols.split()}

# Spellings that hold spaces or dots, or look like another. "год" is an hour in Ukrainian and a year in Russian.
RESPELLINGS = (
    (r"(?:°\s?|\bdeg(?:rees?)?[\s_]?)(?:Celsius|[CС])(?![^\W\d⁰¹²³⁴])|\b[Cc]elsius\b|℃", "°C"),
    (r"(?:°\s?|\bdeg(?:rees?)?[\s_]?)(?:Fahrenheit|F)(?![^\W\d⁰¹²³⁴])|\b[Ff]ahrenheit\b|℉", "°F"),
    (r"(?:°\s?|\bdeg\s?)[KК]\b", "K"),
    (r"\bmm\sHg\b|\bмм\.?\s?рт\.?\s?ст\b\.?", "mmHg"),
    (r"\bmm\s?H[2₂]O\b|\bмм\.?\s?вод\.?\s?ст\b\.?", "mmH2O"),
    (r"%\s(?:RH|rh)\b", "%"),
    (r"\bоб/(?:мин|хв)\b|\b(?:r|rev)/min\b", "rpm"),
    (r"\bмлн(?:⁻¹|\^?-1)", "ppm"),
    (r"(?:(?<=Вт[·⋅* ])|(?<=А[·⋅* ])|(?<=км/)|(?<=л/)|(?<=м[³3]/)|(?<=м\^3/))год\b", "h"),
)
LOOKALIKES = {"\u03bc": "µ", "\u2126": "Ω", "\u212a": "K", "\u212b": "Å", "º": "°", "˚": "°", "−": "-", "–": "-"}

COHERENT_NAMES = ("N", "Pa", "J", "W", "C", "V", "F", "Ω", "S", "Wb", "T", "H")
