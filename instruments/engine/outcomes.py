"""What a row of an outside certificate says of the item, in words that show a wrong sign or unit at once."""

import math
import re
from decimal import Decimal

from budgets.engine.cmc.item_words import terms_of
from instruments.engine.cells import digits, same_kind
from labsite.metrology.numerals import EXACT
from labsite.metrology.rounding import plain, with_unit
from labsite.metrology.sizes.quantities import convert_difference, convert_value
from labsite.metrology.translation import _

MOST_DECIMALS = 24


def is_gauge_block(description: str) -> bool:
    return terms_of("gauge block") <= terms_of(description)


def _in_groups(number: str) -> str:
    """25.00060 as 25.000 60. Up to four decimals stay together."""
    whole, point, decimals = number.partition(".")
    return whole + point + (" ".join(re.findall(".{1,3}", decimals)) if len(decimals) > 4 else decimals)


def outcome(states: str, at: float, value: Decimal, unit: str, result_unit: str, description: str) -> str:
    """Empty where the table gives another kind of quantity than its points. The last digit is the certificate's."""
    if not same_kind(unit, result_unit):
        return ""
    nominal = Decimal(digits(at))
    if states == "value":
        real = value if unit == result_unit else convert_value(value, result_unit, unit)
    else:
        real = EXACT.add(nominal, convert_difference(-value if states == "error" else value, result_unit, unit))
    last_digit = convert_difference(Decimal(1).scaleb(int(value.as_tuple().exponent)), result_unit, unit)
    decimals = max(0, -math.floor(last_digit.log10()), -int(nominal.as_tuple().exponent))
    named = {
        "point": with_unit(plain(nominal), unit),
        "value": with_unit(_in_groups(f"{real:.{min(decimals, MOST_DECIMALS)}f}"), unit),
    }
    if is_gauge_block(description):
        return _("This block is really %(value)s.") % named
    if "weight" in terms_of(description):
        return _("This weight is really %(value)s.") % named
    return _("%(point)s on this item is really %(value)s.") % named
