"""Figures for reading, in the active language. Never for form values, addresses, drawings or the API."""

from django import template
from django.utils.translation import get_language

from labsite.metrology.local_text import local_figures, local_heading, local_symbol

register = template.Library()


@register.filter
def local(figures: object) -> str:
    return "" if figures is None else local_figures(str(figures), get_language())


@register.filter
def local_unit(symbol: str) -> str:
    return local_symbol(symbol, get_language())


@register.filter
def local_head(text: object) -> str:
    return local_heading(str(text), get_language())
