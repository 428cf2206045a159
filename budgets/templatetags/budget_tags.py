from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import mark_safe
from django.utils.translation import get_language

from budgets import ellipses, presenting
from budgets.charts import ellipse_chart, histogram_chart
from budgets.corrections import correction_of
from budgets.documents import Document, Result, equations_of
from budgets.engine.equations.typesetting import mathml
from budgets.lookup_tables import lookup_tables
from budgets.ratios import unanswered_questions
from budgets.wording import in_page_words
from labsite.core.documents.charts import chart_uri
from labsite.metrology.errors import InputError

register = template.Library()

for _function in (presenting.exact_inputs, presenting.readings_of, presenting.dependences):
    register.filter(_function)
register.filter(in_page_words)
register.filter(lookup_tables)
register.filter(unanswered_questions)
register.filter("correction", correction_of)


@register.filter
def shown_results(result: Result, document: Document) -> list[presenting.ShownResult]:
    return presenting.shown_results(result, document, get_language())


@register.filter
def typeset(formula: str, block: bool = False) -> str:
    """As mathematics, or as typed if it does not parse."""
    try:
        return mark_safe(mathml(formula, block=block))
    except InputError:
        return format_html("<code>{}</code>", formula)


@register.filter
def typeset_model(document: Document) -> str:
    return mark_safe("".join(typeset(equation, block=True) for equation in equations_of(document)))


@register.filter
def pairs(mapping: dict[str, Any] | None) -> list[tuple[str, Any]]:
    """A template's `.items` would find a result that is called "items"."""
    return list((mapping or {}).items())


@register.filter
def histogram(shown: presenting.ShownResult) -> str:
    return chart_uri(histogram_chart(shown.name, shown.found)) if shown.found["monte_carlo"]["u"] else ""


@register.filter
def shown_ellipses(result: Result) -> list[ellipses.ShownEllipse]:
    return ellipses.shown_ellipses(result, get_language())


@register.filter
def ellipse_uri(shown: ellipses.ShownEllipse) -> str:
    return chart_uri(ellipse_chart(shown))
