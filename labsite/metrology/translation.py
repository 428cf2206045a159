"""Marks messages for translation without importing Django, which plugs its own gettext in at start-up."""

from collections.abc import Callable

_translator: Callable[[str], str] = str
_language: Callable[[], str | None] = str


def use_translator(translator: Callable[[str], str]) -> None:
    global _translator
    _translator = translator


def use_language(language: Callable[[], str | None]) -> None:
    global _language
    _language = language


def active_language() -> str:
    """Empty where nothing is plugged in."""
    return _language() or ""


def gettext(message: str) -> str:
    return _translator(message)


def gettext_noop(message: str) -> str:
    """Marks a message in a table; it is translated where it is used."""
    return message


_ = gettext
