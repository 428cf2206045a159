"""A worked example: figures that are expected, and a way to obtain them from the installed software."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from django_stubs_ext import StrOrPromise

EXAMPLES = Path(__file__).with_name("examples")


@dataclass(frozen=True)
class Check:
    figure: StrOrPromise
    expected: object
    obtained: object
    # Absolute. Without one, the two must be the same.
    tolerance: float | None = None

    @property
    def passed(self) -> bool:
        if self.tolerance is None:
            return type(self.obtained) is type(self.expected) and self.obtained == self.expected
        if isinstance(self.obtained, bool) or not isinstance(self.obtained, int | float):
            return False
        return isinstance(self.expected, int | float) and abs(self.obtained - self.expected) <= self.tolerance


@dataclass(frozen=True)
class Example:
    title: StrOrPromise
    source: StrOrPromise
    run: Callable[[], Iterable[Check]]
    # What the source prints, and where that differs from the expected figures.
    printed: str = ""
    note: str = ""
