"""The one exception that bad input raises."""

from types import TracebackType


class InputError(Exception):
    """A refusal. `place` is a path such as `inputs.l_s.uncertainty[0].k`, or "" for the whole document."""

    def __init__(self, place: str, cause: str) -> None:
        super().__init__(place, cause)
        self.place = place
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class at:
    """Gives a place to refusals raised by code that does not know where its text came from."""

    __slots__ = ("place",)

    def __init__(self, place: str) -> None:
        self.place = place

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> None:
        if isinstance(error, InputError) and not error.place:
            raise InputError(self.place, error.cause) from None


def excerpt(value: object, length: int = 60) -> str:
    """What the user typed, short and printable enough to stand in a message."""
    if isinstance(value, list | tuple):
        return "[…]"
    if isinstance(value, dict):
        return "{…}"
    if isinstance(value, int) and value.bit_length() > 400:
        return "…"
    text = str(value)
    shown = "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text[:length])
    return shown + "…" * (len(text) > length)
