"""A row of a classic budget sheet as a component: its value over its divisor is its standard uncertainty."""

import math
import re
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labsite.core.files.refusals import shown
from labsite.metrology.stated_k import stated_k

_SHAPES = {
    "normal": r"n$|norm|gauss|t$|student|норм|гаус|стьюд",
    "rectangular": r"r$|rect|uniform|прямок|прямоуг|рівном|равном",
    "triangular": r"tri|трикут|треуг",
    "arcsine": r"u$|u[- ]?(shape|form|dist|под|обр)|arc[- ]?sin|арксин",
}
# JCGM 100:2008, 4.3.7 and 4.3.9; JCGM 101:2008, 6.4.6.
DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "arcsine": math.sqrt(2)}
_NUMBER = r"\d{1,6}(?:\.\d{1,17})?"
_ROOT = re.compile(rf"(?:({_NUMBER})[*·×]?)?(?:(?:√|sqrt|root|корень|корінь)\(?({_NUMBER})\)?)?")


def _shape(text: str) -> str:
    shape = next((shape for shape, spelling in _SHAPES.items() if re.match(spelling, text.casefold())), "")
    if text.strip("-–—") and not shape:
        cause = _("“%(text)s” is not understood. Write normal, rectangular, triangular or U-shaped.")
        raise ValidationError({"distribution": cause % {"text": shown(text)}})
    return shape


def _divisor(text: str) -> tuple[float, float]:
    """Its value, and how far that may be off through rounding: 1.73 stands for √3."""
    plain = re.sub(r"\s|^=|^k=", "", text.casefold().replace(",", "."))
    found = _ROOT.fullmatch(re.sub(r"^(\d+)\^(?:0\.5|\(1/2\))$", r"√\1", plain))
    value = float(found[1] or 1) * math.sqrt(float(found[2] or 1)) if found and found[0] else 0
    if not (found and value):
        cause = _("“%(text)s” is not a divisor, such as 2, 1.732 or √3.")
        raise ValidationError({"divisor": cause % {"text": shown(text)}})
    decimals = 0 if found[2] else len(found[1].partition(".")[2])
    return value, max(1e-9, 0.5 * 10**-decimals if decimals else 0)


def component_of(size: str, unit: str, distribution: str, divisor: str) -> tuple[dict[str, str], float]:
    """The component's keys in a budget document, and its standard uncertainty in `unit`."""
    if Decimal(size) < 0:
        raise ValidationError({"value": _("An uncertainty cannot be negative.")})
    shape, quantity = _shape(distribution), f"{size} {unit}".strip()
    if not divisor.strip("-–—"):
        if shape in DIVISORS:
            return {"half_width": quantity, "distribution": shape}, float(size) / DIVISORS[shape]
        if not (divisor := stated_k(distribution)):
            raise ValidationError({"divisor": _("Give the divisor: 1 for a standard uncertainty, or else its k.")})
    by, slack = _divisor(divisor)
    for name, exact in DIVISORS.items():
        if shape in ("", name) and abs(by - exact) <= slack:
            return {"half_width": quantity, "distribution": name}, float(size) / exact
    if shape in ("", "rectangular") and abs(by - math.sqrt(12)) <= slack:
        return {"resolution": quantity}, float(size) / math.sqrt(12)
    standard = float(size) / by
    if shape not in DIVISORS and 1 < by <= 4 and by == round(by, 4):
        return {"expanded": quantity, "k": f"{by:g}"}, standard
    component = {"standard": quantity if by == 1 else f"{standard:.12g} {unit}".strip()}
    return component | ({"distribution": shape} if shape in DIVISORS else {}), standard
