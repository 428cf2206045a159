"""The words in which spreadsheets give intervals, levels, states and verdicts."""

import re
from collections.abc import Mapping
from fractions import Fraction

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labsite.core.files.headers import folded
from labsite.core.files.refusals import shown


def _by_word(meanings: Mapping[str, str]) -> dict[str, str]:
    return {folded(word): meaning for meaning, words in meanings.items() for word in words.split("|")}


LEVELS = _by_word(
    {
        "primary": "primary|primary standard|первинний|первинний еталон|первичный|первичный эталон",
        "secondary": "secondary|secondary standard|вторинний|вторинний еталон|вторичный|вторичный эталон",
        "reference": "reference|reference standard|вихідний|вихідний еталон|исходный|исходный эталон",
        "working": "working|working standard|робочий|робочий еталон|рабочий|рабочий эталон",
    }
)
HOLDS = _by_word(
    {
        "retirement": "retired|scrapped|disposed|lost|obsolete|inactive|списано|списаний|списана|списан|"
        "втрачено|утерян",
        "quarantine": "quarantine|in quarantine|quarantined|out of service|out of order|broken|damaged|in repair|"
        "do not use|карантин|на карантині|на карантине|у ремонті|в ремонті|в ремонте|несправний|неисправен|"
        "непридатний|непригоден",
    }
)
VERDICTS = _by_word(
    {
        "pass": "pass|passed|OK|in tolerance|in|conforms|відповідає|придатний|придатна|придатне|соответствует|годен|"
        "годна|пригоден|пригодна",
        "conditional_pass": "conditional pass|умовно відповідає|условно соответствует",
        "conditional_fail": "conditional fail|умовно не відповідає|условно не соответствует",
        "fail": "fail|failed|not OK|NOK|out of tolerance|OOT|out|does not conform|не відповідає|непридатний|"
        "непридатна|непридатне|не соответствует|не годен|не годна|непригоден|непригодна|брак",
    }
)
_PERIODS = {
    "months": re.compile(r"\b(m|mo|mos|mths?|months?|міс\w*|мес\w*)\b"),
    "years": re.compile(r"\b(y|yrs?|years?|р|рік|рок\w*|г|год|года|годы|годах|лет)\b"),
    "days": re.compile(r"\b(d|days?|дн\w*|день|діб|доб\w*|сут\w*)\b"),
    "weeks": re.compile(r"\b(w|wks?|weeks?|тиж\w*|нед\w*)\b"),
}
_PER_YEAR = {"months": (12,), "years": (1,), "days": (360, 365), "weeks": (52,)}


def meaning_of(key: str, word: str, meanings: Mapping[str, str]) -> str:
    if word.strip("-–— ") and folded(word) not in meanings:
        known = ", ".join(dict.fromkeys(meanings.values())).replace("_", " ")
        cause = _("“%(word)s” is not understood. Write one of: %(known)s.")
        raise ValidationError({key: cause % {"word": shown(word), "known": known}})
    return meanings.get(folded(word), "")


def months_in(interval: str, heading: str) -> int:
    """`interval` is a number with an optional word for its period; without one the heading tells, or it is months."""
    number, _space, word = interval.partition(" ")
    periods = [period for period, spelling in _PERIODS.items() if spelling.search((word or heading).casefold())]
    if periods or not word:
        for per_year in _PER_YEAR[periods[0] if periods else "months"]:
            if (months := Fraction(number) * 12 / per_year).denominator == 1:
                return int(months)
    cause = _("“%(text)s” is not a whole number of months.")
    raise ValidationError({"interval_months": cause % {"text": shown(interval)}})
