"""Bytes to text, for every file that people bring."""

import codecs
import re

CODE_PAGES = ("windows-1251", "windows-1252")

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LETTERS = "А-яЁёЄєІіЇїҐґ"
_WORD = re.compile(r"[^\W\d_]+")
_CYRILLIC_WORD = re.compile(f"[{_LETTERS}]{{3}}|^[{_LETTERS}]{{2}}$")
_WESTERN_SIGN = re.compile(r"[a-z][²³](?!\w)|\d ?× ?\d")
# What text in some third code page looks like when read in one of ours.
_GARBLED = {
    "windows-1251": re.compile(r"[ЂЃѓЉЊЌЋЏђљњќћџЎўЈјЅѕ¤¦¬]|(?<!\w)[а-я][А-Я]{3}"),
    "windows-1252": re.compile(r"[A-Za-z][£¥¹³¾¼¿¯ƒ†‡ˆ‰‚„][A-Za-z]|[a-z][ŠŒŽŸ]|[£¥][a-zà-ÿ]"),
}


class Undecodable(ValueError):
    """`readings` holds the line in each code page that it may be in; it is empty if the bytes are not text."""

    def __init__(self, line: int, readings: dict[str, str] | None = None) -> None:
        super().__init__(line)
        self.line = line
        self.readings = readings or {}


def decode(data: bytes | str, code_page: str = "") -> str:
    """UTF-8 or UTF-16, marked or not, or a Windows code page: the one named, or else the one that the words show."""
    if isinstance(data, str):
        return data.lstrip("\ufeff")
    marked = _marked_encoding(data)
    try:
        return data.decode(marked or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(marked or "utf-8", "replace").count("\n") + 1
    if marked or _is_damaged_utf8(data):
        raise Undecodable(line)
    readings = {page: text for page in CODE_PAGES if "\ufffd" not in (text := data.decode(page, "replace"))}
    if not readings:
        raise Undecodable(line)
    if code_page in readings:
        return readings[code_page]
    # Signs such as µ, ° and ± are the same bytes in both.
    if len(readings) == 2 and len(set(readings.values())) == 1:
        return readings[CODE_PAGES[0]]
    if (page := _page_shown_by_words(data[:200_000])) in readings:
        return readings[page]
    raise _doubt(data, list(readings))


def _marked_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits, spaces and line ends leave every other byte of unmarked UTF-16 zero.
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) // 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _is_damaged_utf8(data: bytes) -> bool:
    """In a code page hardly any bytes happen to form UTF-8; here as many do as do not."""
    text = data.decode("utf-8", "replace")
    wrong = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - wrong >= wrong


def _page_shown_by_words(data: bytes) -> str:
    """Cyrillic words are wholly outside ASCII, while Western ones have an accent here and there."""
    texts = {page: data.decode(page, "replace") for page in CODE_PAGES}
    cyrillic = sum(bool(_CYRILLIC_WORD.search(word)) for word in _WORD.findall(texts["windows-1251"]))
    western = len(_WESTERN_SIGN.findall(texts["windows-1252"]))
    for word in _WORD.findall(texts["windows-1252"]):
        accents = sum(letter >= "À" for letter in word)
        western += 0 < accents <= len(word) / 2 and len(word) > 2
    for page, proof, disproof in (("windows-1251", cyrillic, western), ("windows-1252", western, cyrillic)):
        if proof > 5 * (disproof + len(_GARBLED[page].findall(texts[page]))):
            return page
    return ""


def _doubt(data: bytes, pages: list[str]) -> Undecodable:
    lines = enumerate(data.splitlines(), 1)
    number, line = next((n, x) for n, x in lines if len({x.decode(page, "replace") for page in CODE_PAGES}) > 1)
    start = max(0, next(index for index, byte in enumerate(line) if byte > 127) - 20)
    return Undecodable(number, {page: line[start : start + 60].decode(page) for page in pages})
