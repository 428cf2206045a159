"""Whether 1,234 is a decimal fraction or a number of thousands: what settles it, and the question if nothing does."""

import re
from collections.abc import Collection, Iterable, Mapping

from labsite.metrology import limits
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.numerals import parse_number, scan_number
from labsite.metrology.translation import _

_GROUPED = {mark: re.compile(rf"(?<![\d.,])[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+(?![\deE])") for mark in ".,"}
_ROUND_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}\.\d00(?![\deE])")
_COMMA_LANGUAGE = re.compile(r"[а-яіїє]|\b(?:bis|von|jedoch)\b", re.IGNORECASE)


def readings_of(text: str) -> tuple[dict[str, str], int]:
    """The number that the text starts with, under each decimal mark that it can have, and where it ends."""
    scanned = {mark: scan_number(text, mark) for mark in ".,"}
    longest = max(end for _digits, end in scanned.values())
    return {mark: digits for mark, (digits, end) in scanned.items() if digits and end == longest}, longest


def _marks_in(text: str) -> set[str]:
    return {mark for mark in ".," if re.search(rf"\d[{mark}]\d", _GROUPED[mark].sub("", text))}


def marks_of(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some number in the texts uses beyond doubt."""
    marks: set[str] = set()
    for text in texts:
        readings, end = readings_of(text)
        marks |= set(readings) if len(readings) == 1 and text[end - 1].isdigit() else _marks_in(text)
    return marks


def unambiguous(text: str, place: str = "", column: Collection[str] = (), around: Collection[str] = ()) -> str:
    """The text, if `split_number` will read each number in it as it was meant. For whatever a person enters.

    `column` and `around` are the `marks_of` its column and of all that was typed with it. The nearest that shows any
    decides: 1,234 passes among decimal commas alone, and 1.234 unless the text or its column has only those.
    A round 1.000 or 2.500 is asked about wherever the rest has only decimal commas.
    """
    if not doubtful_number(text):
        return text
    readings, end = readings_of(text)
    if len(set(readings.values())) == 1 and scan_number(text)[1] < end <= limits.NUMBER_LENGTH:
        cause = _("Write “%(text)s” as %(number)s, with no sign between the thousands.")
        raise InputError(place, cause % {"text": text[:end], "number": readings.popitem()[1]})
    near = marks_of([text]) or set(column)
    if not near and set(around) == {","}:
        if not _ROUND_THOUSANDS.search(text):
            return text
        near = {","}
    if found := _GROUPED["." if near == {","} else ","].search(text):
        number = excerpt(found[0])
        fraction = number.translate(str.maketrans(".,", ",."))
        cause = _("Is “%(text)s” %(fraction)s or %(whole)s? Write it in one of these two ways.")
        raise InputError(place, cause % {"text": number, "fraction": fraction, "whole": re.sub("[.,]", "", number)})
    return text


def check_together(typed: Mapping[str, str], stored: Collection[str] = ()) -> None:
    """The texts of one form, by their places. One that is `stored` already keeps its meaning, and is no evidence."""
    new = {place: text for place, text in typed.items() if text not in stored}
    around = marks_of(new.values())
    for place, text in new.items():
        unambiguous(text, place, around=around)


def is_near(text: str, expected: str) -> bool:
    """Whether two bare numbers lie within a factor of two, as 25,003 and 25 do: then it cannot be thousands."""
    try:
        number, other = parse_number(text), parse_number(expected)
    except InputError:
        return False
    return abs(other) <= 2 * abs(number) <= 4 * abs(other)


def with_points(text: str) -> str:
    """Text whose commas are known to be decimal ones, spelt so that it is not asked about again."""
    return text if marks_of([text]) else _GROUPED[","].sub(lambda found: found[0].replace(",", "."), text)


def decimal_mark_of(*texts: str) -> str:
    """The decimal mark that the texts leave no doubt about; "" if they show none, or both."""
    text = " ".join(texts)
    marks = _marks_in(text)
    if len(marks) == 1:
        return marks.pop()
    return "," if not marks and _COMMA_LANGUAGE.search(text) else ""


def doubtful_number(text: str) -> str:
    """The first number that only the decimal mark can settle, such as 1,234 or 1.000."""
    found = _GROUPED[","].search(text) or _GROUPED["."].search(text)
    return found[0] if found else ""


def without_grouping(text: str, mark: str, *, stated: bool = False) -> str:
    """Settles 1,234 by the decimal mark, and asks where there is none.

    Writers of decimal commas slip into points now and then, so 1.000 is a thousand only if the mark was `stated`.
    """
    if listed := re.search(r"(?<![\d.,])\d+(?:,(?!000)\d{3}){2,}(?!,?\d)", text):
        raise InputError("", _("Is “%(number)s” one number or a list? Put spaces in.") % {"number": excerpt(listed[0])})
    if mark == "." or (mark and stated):
        grouping = "," if mark == "." else "."
        return _GROUPED[grouping].sub(lambda found: found[0].replace(grouping, ""), text)
    if doubtful := _GROUPED["." if mark else ","].search(text):
        cause = _("Is “%(number)s” a decimal fraction or a number of thousands? State the decimal mark.")
        raise InputError("", cause % {"number": excerpt(doubtful[0])})
    return text
