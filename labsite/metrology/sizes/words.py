"""The words of a size, in English, German, Russian and Ukrainian."""

import re

from labsite.metrology.caching import remembered
from labsite.metrology.sizes.quantities import tidy

# Each wording becomes one sign that no unit holds. The first six say what a term is a multiple of.
RELATIVE, ABSOLUTE, RANGE, SPAN, REDUCED, DIGITS, OF = SIGNS = "\x01\x02\x03\x04\x05\x06\x07"
SHARES = (RELATIVE, RANGE, SPAN, REDUCED)
# The letters that data sheets use for the measured value.
LETTER = "[xXхХLltTpPUIRmfFV]"


def _basis(anywhere: str, after_share: str) -> re.Pattern[str]:
    """After a bare number, a word may be a unit: mV is no "measured value", nor fs "full scale"."""
    share = "|".join(f"(?<={each})" for each in ("[%‰·]", "[%‰·] ", "pp[mb] ", r"/\w ", "of ", "the ", "от ", "від "))
    words = rf"(?:{anywhere}|(?:{share})(?<!·(?=m\.?v|fs))(?:{after_share}))"
    return re.compile(rf"·? ?(?<![^\W\d])(?:(?:of|vom|des|от|від) )?(?:the )?{words}(?!\w)\.?", re.IGNORECASE)


BASES = {
    RELATIVE: _basis(
        r"rdg|reading|(?:measured |indicated |nominal )?value|output|setting|rel(?:ative?)?|messwert(?:e?s)?|v\. ?mw?"
        r"|отн(?:осит\w*)?|відн(?:осн\w*)?|(?:измер|вимір)\w+ (?:показ\w*|значен\w+|величин\w+)",
        r"rd|m\.?v|o\.r|ив|показ\w*|значен\w+|величин\w+|отсч[её]т\w*|відлік\w*",
    ),
    ABSOLUTE: _basis(r"abs(?:olute?)?|абс(?:олютн\w*)?|points?", "(?!)"),
    RANGE: _basis(
        rf"full[ -]?scale|f[. ]+s|(?-i:(?!(?<!·)mk){LETTER}[kк])",
        r"range|rng|fsd?|url|endwert(?:e?s)?|v\. ?e|впи|вмв|(?:полной |повної )?шкал[ыи]"
        r"|(?:верхн\w+ )?(?:предел\w*|меж[іи])(?: измерен\w+| вимірюван\w+)?",
    ),
    SPAN: _basis("span", r"д[иі]апазон\w*(?: измерен\w+| вимірюван\w+)?|ди"),
    REDUCED: _basis("reduced", r"прив(?:ед\w*)?|звед\w*"),
    DIGITS: re.compile(
        r"(?<=[\d)]) ?(?:digits?|dgts?|dig|counts?|cts|lsd|lsb|div(?:isions?)?|[ео]\.? ?м\.? ?р|знак\w*|делени\w+"
        r"|поділ\w+|(?:ед|од)\w*\.?(?: ?(?:мл|мол)\w*\.? ?р\w*| ?сч\w*)?)(?!\w)\.?",
        re.IGNORECASE,
    ),
}
_RESPELLINGS = [
    (re.compile(pattern, re.IGNORECASE), spelling)
    for pattern, spelling in (
        (r"(^|[±+(] ?),(?=\d)", r"\g<1>0,"),
        (r"\babs\((\w+)\)", r"|\1|"),
        (r"(?<=[\w%‰)]) ?\|(\w+)\|", r"·\1"),
        (r"\||(?<=\)),(?= ?[^\d,;()]+$)", ""),
        (r" ?parts? per million", " ppm"),
        (r" ?parts? (?:in|per) 1e(\d+)", rf"·1e-\1{RELATIVE}"),
        (r" (?:of|от|від) (?=\d)", OF),
    )
] + [(pattern, mark) for mark, pattern in BASES.items()]
# With nothing behind it, the power in "5 10⁻⁶" is the unit ppm as documents print it.
_PRINTED_RATIO = re.compile(r"(?<=\d) (10\^-\d+|10⁻[⁰¹²³⁴-⁹]+)(?= ?(?:$|[-+±/,;()\]])| (?:or|but|или|або|но|але) )")

FLOOR = re.compile(
    r"[,;]? ?\(?\b(?:(?:but|jedoch|aber|но|але|проте|однак) )?(?:not (?:less|smaller|lower|better) than|no less than"
    r"|not below|at least|(?:with )?(?:a )?(?:minimum|floor)(?: of)?|min\.|(?<=[,;(] )min|(?<=\()min|mindestens|mind\."
    r"|nicht (?:kleiner|weniger|besser) als|nicht unter|не мен(?:ее|ьше)(?:,? чем)?|не менш[еа]?(?:,? ніж| за| від)?"
    r"|щонайменше|минимум|мінімум)(?!\w):? ?"
    r"|[,;]? ?\b(?:but|jedoch|но|але) (?:≥|(?:not|nicht|не) <) ?",
    re.IGNORECASE,
)
WHICHEVER = re.compile(
    r"(?:the )?(?:greater|larger) of (.+) (?:or|and) (.+)"
    r"|(.+?),? (?:or|oder|или|або) (.+?)[,;]? \(?(?:whichever is (?:the )?(?:greater|larger|higher)"
    r"|(?:es gilt )?der größere wert(?: gilt)?"
    r"|(?:в зависимости от того, )?что больше|(?:залежно від того, )?що більше)\)?",
    re.IGNORECASE,
)


@remembered
def plain_signs(text: str) -> str:
    return tidy(_PRINTED_RATIO.sub(r" (\1)·1e6 ppm", " ".join(text.replace("**", "^").split())))


@remembered
def with_marks(text: str) -> str:
    for pattern, spelling in _RESPELLINGS:
        text = pattern.sub(spelling, text)
    # Data sheets add with ±, as in "±2 mV ± 1 digit", but "10 V ± 1 %" is a value with its limit.
    adding = r"(?<=[^\s(\[{,;+·])" if text.startswith("±") else f"(?<=[%{SIGNS}])"
    return re.sub("± ?", "", re.sub(f"{adding} ?±", "+", text)).strip()
