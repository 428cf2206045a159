"""Figures for reading, in the active language. Never for form values, addresses, drawings or the API."""

from django import template
from django.utils.translation import get_language

from labsite.metrology.local_text import local_figures, local_heading, local_symbol
from labsite.metrology.notation import decimal_sign

register = template.Library()


@register.filter
def local_decimal(number: object) -> str:
    """One number, or its digits."""
    return "" if number is None else str(number).replace(".", decimal_sign(get_language()))


@register.filter
def local_signed(number: object) -> str:
    """The same with a true minus."""
    return local_decimal(number).replace("-", "−")


@register.filter
def local(figures: object) -> str:
    """For text whose numbers are no longer at hand: what was typed, and what was stored as a sentence."""
    return "" if figures is None else local_figures(str(figures), get_language())


@register.filter
def local_unit(symbol: str) -> str:
    return local_symbol(symbol, get_language())


@register.filter
def local_head(text: object) -> str:
    return local_heading(str(text), get_language())
