"""The words of a permissible error, in English, Russian and Ukrainian."""

import re


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


def _ending(words: str) -> re.Pattern[str]:
    return _words(rf"(?:(?:of(?: the)?|от|від) )?(?<![^\W\d])(?:{words})\.?$")


# What a share is a share of. The first that fits counts.
BASES = {
    "reading": _ending(
        r"reading|rdg|rd|(?:measured |indicated )?value|m\.?v|o\.r|output|setting|rel(?:ative)?|ив|показ\w*"
        r"|(?:измер\w+ |вимір\w+ )(?:значен\w+|величин\w+)|значен\w+"
        r"|отсч[её]т\w*|відлік\w*|отн(?:осит\w*)?|відн(?:осн\w*)?"
    ),
    "span": _ending(r"span|д[иі]апазон\w*(?: измерен\w+| вимірюван\w+)?|ди"),
    "range": _ending(
        r"range|rng|full[ -]?scale|f\.? ?s|fsd|url|впи|вмв"
        r"|(?:верхн\w+ )?(?:предел\w*|меж[іи])(?: измерен\w+| вимірюван\w+)?"
        r"|(?:полной |повної )?шкал[ыи]"
    ),
    "normalising": _ending(r"reduced|прив(?:ед\w*)?|звед\w*"),
    "absolute": _ending(r"abs(?:olute)?|абс(?:олютн\w*)?|points?"),
}
DIGITS = _words(
    r"(?:digits?|dgts?|dig|counts?|cts|lsd|lsb|div(?:isions?)?|е\.? ?м\.? ?р|о\.? ?м\.? ?р|знак\w*|делени\w+|поділ\w+"
    r"|(?:ед|од)\w*\.?(?: ?(?:мл|мол)\w*\.? ?р\w*| ?сч\w*)?)\.?"
)
CLASS = _words(r"(?:accuracy |oiml (?:r ?111 )?)?(?:class|cl\.|класс?|кл\.? ?т\.?|кл\.|кт)(?: точност[иі])? ?")
RELATIVE = _words(r" ?\b(?:relative|of reading|относительн\w+|відносн\w+)\b ?")
AT_MOST = _words(r"(?:≤|<=?|max(?:imum)?\.?(?! ?\()|at most|up to|не более|не більше|до) ?")
AT_LEAST = _words(r"(?:≥|>=?|min(?:imum)?\.?(?! ?\()|at least|не менее|не менше) ?")
FROM = _words(r"(?:from|от|від) ")
TO = _words(r" ?(?:…|\.{2,3}|;) ?| (?:to|до) | ?/ ?(?=[-+]|0(?![.,0-9]))|(?<=\S) / ")
GREATER = _words(
    r"(.+) (?:or|или|або) (.+?),? \(?(?:whichever is (?:the )?(?:greater|larger)|что больше|що більше)\)?"
    r"|(.+?),? (?:but (?:at least|not less than)|но не менее|але не менше) (.+)"
    r"|max ?\((.+)(?:;|, )(.+)\)"
)

# The measured value in a formula, and the end of the range.
_LETTER = "[xXхХLltTpPUIRmfFV]"
VARIABLE = rf"(?:\|{_LETTER}\||{_LETTER}(?:[xх]|изм|вим)?)"
RANGE_END = rf"{_LETTER}[kк]"
