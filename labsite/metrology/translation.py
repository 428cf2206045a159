"""Marks messages for translation without importing Django, which plugs its own gettext in at start-up."""

from collections.abc import Callable

_translator: Callable[[str], str] = str


def use_translator(translator: Callable[[str], str]) -> None:
    global _translator
    _translator = translator


def gettext(message: str) -> str:
    return _translator(message)


def gettext_noop(message: str) -> str:
    """Marks a message in a table; it is translated where it is used."""
    return message


_ = gettext
