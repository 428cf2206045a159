"""Gathers the questions about a document that has been read without a fault."""

from collections.abc import Iterator, Mapping

from budgets.engine.document.fields import Fields, Path
from budgets.engine.document.inputs import Input
from budgets.engine.document.questions.answers import Question
from budgets.engine.document.questions.ratio_factors import FactorSearch, WrittenFormula
from budgets.engine.document.questions.ratio_sizes import WrittenSize, about_size
from budgets.engine.document.questions.ratio_units import small_ratio_in
from budgets.engine.equations.formulas import Constant, Equation, parse_size
from budgets.engine.equations.lookups import Table
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import as_text


def questions_about(
    inputs: Mapping[str, Input], equations: Mapping[str, Equation], tables: Mapping[str, Table], fields: Fields
) -> list[Question]:
    units = units_in(inputs, tables, fields)
    ratios = {name: unit for name, unit in units.items() if small_ratio_in(unit)}
    sizes = [size for owner in inputs.values() for size in sizes_of(owner)]
    questions = [question for size in sizes for question in about_size(size, units)]
    if not ratios:
        return questions
    search = FactorSearch(inputs, dict(_written(equations, fields["model"])), ratios)
    search.search_model()
    for size in sizes:
        if not isinstance(size.formula, Constant):
            search.search_size(WrittenFormula(size.path, size.text, size.formula))
    return [*search.questions(), *questions]


def units_in(inputs: Mapping[str, Input], tables: Mapping[str, Table], fields: Fields) -> dict[str, str]:
    units = {name: each.unit_text for name, each in inputs.items()}
    units |= {name: each.y.unit_text for name, each in tables.items()}
    results = fields.get("results", {})
    return units | {name: str((entry or {}).get("unit") or "").strip() for name, entry in results.items()}


def _written(equations: Mapping[str, Equation], model: str | list[str]) -> Iterator[tuple[str, WrittenFormula]]:
    for index, equation in enumerate(equations.values()):
        path, text = (("model",), model) if isinstance(model, str) else (("model", index), model[index])
        yield equation.name, WrittenFormula(path, text, equation.formula, text.index("=") + 1)


def sizes_of(owner: Input) -> Iterator[WrittenSize]:
    typed: list[tuple[Path, object, bool, bool]] = []
    if "pooled_sd" in owner.fields:
        typed.append((("pooled_sd",), as_text(owner.fields["pooled_sd"]), False, False))
    for index, each in enumerate(owner.uncertainty):
        for key, size in ((each.stated_as, each.size), ("d", each.d)):
            typed.append((("uncertainty", index, key), size, each.relative is not None, each.d is None))
    for path, text, is_stated, has_own_key in typed:
        if isinstance(text, str):
            try:
                formula = parse_size(text)
            except InputError:
                continue  # a sum as data sheets write it, whose reader asks for itself
            yield WrittenSize(owner, ("inputs", owner.name, *path), text, formula, is_stated, has_own_key)
