"""What the editor shows of a document while it is being typed."""

import re
from dataclasses import asdict
from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from budgets.documents import BadDocument, Document, equations_of, part
from budgets.editor.shape import fits_editor
from budgets.engine.document.reading import read_document
from budgets.engine.equations.formulas import is_name, parse_equation
from budgets.engine.equations.typesetting import formula_names, model_inputs
from budgets.evaluation import evaluate_at_once, open_questions
from budgets.presenting import ShownResult, shown_results
from budgets.templatetags.budget_tags import typeset, typeset_model
from budgets.wording import KEY_NAMES, in_page_words
from labsite.metrology import limits
from labsite.metrology.errors import InputError

FORMULA_KEYS = ("standard", "expanded", "half_width", "resolution", "d", "pooled_sd")


def preview_of(body: bytes) -> dict[str, Any]:
    try:
        document = read_document(body)
    except InputError as error:
        return {"typeset": "", "symbols": [], **_refusals([error], {})}
    names = _names(document) if fits_editor(document) else {}
    rows = [name for name in dict.fromkeys([*part(document, "inputs"), *names.get("names", ())]) if is_name(name)]
    answer = names | {"typeset": typeset_model(document), "symbols": [(name, typeset(name)) for name in rows]}
    try:
        result = evaluate_at_once(document)
    except BadDocument as refusal:
        return answer | _refusals(refusal.faults, document)
    answer["questions"] = [asdict(question) for question in open_questions(document)]
    if result is None:
        return answer | {"notice": _("Only Monte Carlo can evaluate this model. Run it below.")}
    return answer | {
        "results": [_live(shown) for shown in shown_results(result, document, get_language())],
        "table": render_to_string("budgets/result.html", {"result": result, "document": document, "has_styles": True}),
    }


def _refusals(faults: list[InputError], document: Document) -> dict[str, Any]:
    shown = [_refusal(each.place, each.cause, document) for each in faults]
    return {"refusal": shown[0], "faults": shown}


def _refusal(place: str, cause: str, document: Document) -> dict[str, Any]:
    """`place` finds the field, and `where` names it to someone who has not seen the document's keys."""
    key, name, *deeper = *re.split(r"[.\[]", place), ""
    entry = part(document, "inputs").get(name)
    lacks_value = isinstance(entry, dict) and not {"value", "readings"} & entry.keys()
    if is_blank := key == "inputs" and not any(deeper) and lacks_value:
        place, cause = f"{place}.value", _("Type a value with its unit, or paste readings.")
    where = name if key in ("inputs", "results") and name else KEY_NAMES.get(key, key)
    return {"place": place, "where": str(where), "cause": in_page_words(cause), "is_blank": is_blank}


def _names(document: Document) -> dict[str, Any]:
    """The names that the equations define, and those that need a row; unknown while an equation is half typed."""
    equations = equations_of(document)
    try:
        defined = [parse_equation(equation.strip()).name for equation in equations[: limits.EQUATIONS]]
        needed = model_inputs(equations)
    except InputError:
        return {}
    inputs = part(document, "inputs")
    entries = [each for entry in inputs.values() if entry for each in (entry, *(entry.get("uncertainty") or ()))]
    try:
        needed += [
            name for entry in entries for key in FORMULA_KEYS if entry.get(key) for name in formula_names(entry[key])
        ]
    except InputError:
        needed += inputs
    return {
        "defined": defined,
        "names": [name for name in dict.fromkeys(needed) if name not in defined][: limits.INPUTS + 1],
    }


def _live(shown: ShownResult) -> dict[str, Any]:
    return {
        "name": shown.name,
        "headline": render_to_string("budgets/headline.html", {"each": shown}),
        "figures": {
            row.place: {"u": row.contribution, "share": row.share, "bar": row.bar}
            | ({"mean": row.value.split(" ")[0]} if row.place.endswith(".readings") else {})
            for row in shown.rows
        },
    }
