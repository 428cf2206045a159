"""How the table reader says no, or asks."""

from collections.abc import Mapping
from dataclasses import dataclass

from labsite.metrology.decoding import CODE_PAGES

Answers = Mapping[str, str]

# Every question that a file can raise. Pages show them as choices, and commands take them as flags.
QUESTION_KEYS = ("encoding", "sheet", "separator", "decimal", "dates")
ANSWERS = {
    "encoding": CODE_PAGES,
    "separator": ("comma", "semicolon", "tab", "none"),
    "decimal": ("point", "comma"),
    "dates": ("dmy", "mdy", "ymd"),
}


class TableError(ValueError):
    """A refusal whose text names the place and the cause, ready to show."""


@dataclass(frozen=True)
class Question:
    key: str
    text: str
    choices: Mapping[str, str]


class Ambiguous(TableError):
    """The file can be read in two ways. Read it again with `answers={question.key: one of question.choices}`."""

    def __init__(self, key: str, text: str, choices: Mapping[str, str]) -> None:
        super().__init__(text)
        self.question = Question(key, text, choices)


def shown(text: str, length: int = 60) -> str:
    return "".join(c if c.isprintable() else " " for c in text[:length]) + "…" * (len(text) > length)
