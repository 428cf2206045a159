"""Budgets that differ only in a few numbers are evaluated again and again, so parsed texts are remembered."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import TypeVar

Parsed = TypeVar("Parsed")

_ENTRIES = 1024
_LONGEST = 500  # characters; longer texts would let the cache take up any amount of memory


def remembered(parse: Callable[[str], Parsed]) -> Callable[[str], Parsed]:
    cached = lru_cache(_ENTRIES)(parse)

    @wraps(parse)
    def parse_once(text: str) -> Parsed:
        return cached(text) if len(text) <= _LONGEST else parse(text)

    return parse_once
