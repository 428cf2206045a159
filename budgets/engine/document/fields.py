"""Reads single values out of a document, naming their place when they are wrong."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from math import inf
from typing import Any

from budgets.engine.equations.formulas import is_name
from labsite.metrology import limits
from labsite.metrology.errors import InputError, at, excerpt
from labsite.metrology.numerals import as_text, parse_number, read_number
from labsite.metrology.translation import _

Fields = dict[str, Any]
Path = tuple[str | int, ...]  # the keys and indices that lead to a value

_NOT_TEXT = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff]")
_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}


def place_of(path: Path) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).removeprefix(".")


def path_to(document: object, place: str) -> Path:
    """As far as the document has it, and one key further. A key may hold dots, and a place may cut it short."""
    path: list[str | int] = []
    rest, owner = f".{place}", document
    while True:
        if isinstance(owner, list) and (index := re.match(r"\[(\d+)\]", rest)) and int(index[1]) < len(owner):
            path.append(int(index[1]))
            rest, owner = rest[index.end() :], owner[int(index[1])]
        elif isinstance(owner, dict | None) and (word := re.match(r"\.([^.\[]+)", rest)):
            keys = [word[1]] if word[1] in (owner or ()) else [key for key in owner or () if _leads(excerpt(key), rest)]
            if not (owner and keys):
                return (*path, word[1])
            path.append(keys[0])
            rest, owner = rest[1 + len(keys[0] if keys[0] == word[1] else excerpt(keys[0])) :], owner[keys[0]]
        else:
            return tuple(path)


def _leads(key: str, rest: str) -> bool:
    return f"{rest}.".startswith((f".{key}.", f".{key}["))


def _mapping(value: object, place: str) -> Fields:
    if not isinstance(value, dict):
        raise InputError(place, _("Expected keys with values, not “%(text)s”.") % {"text": excerpt(value)})
    return value


def read_fields(value: object, place: str, known: Collection[str]) -> Fields:
    """A mapping with known keys only. A key whose value is null counts as absent."""
    given = _mapping(value, place)
    for key in given:
        if key not in known:
            if close := get_close_matches(excerpt(key), known, 1):
                cause = _("Unknown key. Did you mean “%(key)s”?") % {"key": close[0]}
            else:
                cause = _("Unknown key. The keys here are %(keys)s.") % {"keys": ", ".join(known)}
            raise InputError(f"{place}.{excerpt(key)}" if place else excerpt(key), cause)
    return {key: item for key, item in given.items() if item is not None}


def read_named(value: object, place: str, limit: int) -> Fields:
    """A mapping whose keys are the names of inputs or results."""
    named = _mapping(value, place)
    check_count(len(named), place, limit)
    for name in named:
        if not isinstance(name, str) or not is_name(name):
            cause = _("A name is made of up to %(limit)s letters, digits and _, and does not start with a digit.")
            raise InputError(f"{place}.{excerpt(name)}", cause % {"limit": limits.NAME_LENGTH})
    return named


def read_list(value: object, place: str, limit: int) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise InputError(place, _("Expected a list, not “%(text)s”.") % {"text": excerpt(value)})
    check_count(len(value), place, limit)
    return list(value)


def check_count(count: int, place: str, limit: int) -> None:
    if count > limit:
        cause = _("There are %(count)s entries; the limit is %(limit)s.")
        raise InputError(place, cause % {"count": count, "limit": limit})


def read_text(value: object, place: str, limit: int = limits.TEXT_LENGTH) -> str:
    if isinstance(value, str):
        text = value.strip()
    elif isinstance(value, list | dict | bool) or value is None:
        raise InputError(place, _("Expected text. Put text that starts with [ or { in quotes."))
    else:
        with at(place):
            text = as_text(value)
    if len(text) > limit:
        raise InputError(place, _("The text is longer than %(limit)s characters.") % {"limit": limit})
    if _NOT_TEXT.search(text):
        raise InputError(place, _("The text holds control characters."))
    return text


def optional_text(fields: Fields, key: str, place: str) -> str:
    return read_text(fields[key], f"{place}.{key}" if place else key) if key in fields else ""


def read_choice(value: object, place: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        cause = _("“%(text)s” is not one of %(choices)s.")
        raise InputError(place, cause % {"text": excerpt(value), "choices": ", ".join(choices)})
    return value


def read_truth(value: object, place: str) -> bool:
    if isinstance(value, bool):
        return value
    return _TRUTHS[read_choice(value.lower() if isinstance(value, str) else value, place, _TRUTHS)]


def read_coverage_factor(value: object, place: str) -> float:
    return read_number(value, place, 0.1, 1000)


def read_probability(value: object, place: str) -> float:
    """0.95, or "95 %"."""
    in_percent = isinstance(value, str) and value.rstrip().endswith("%")
    with at(place):
        probability = float(parse_number(str(value).rstrip()[:-1]) / 100 if in_percent else parse_number(value))
    if not 0.01 <= probability <= 1 - 1e-9:
        raise InputError(place, _("A probability is at least 0.01 and below 1, such as 0.95 or 95 %."))
    return probability


def read_dof(fields: Fields, key: str, place: str) -> float:
    value = fields.get(key, inf)
    if value == inf or (isinstance(value, str) and value.lower() in ("inf", ".inf", "infinite", "infinity", "∞")):
        return inf
    return read_number(value, f"{place}.{key}", 1)
