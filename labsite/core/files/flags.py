"""The command line's way to hand over a table and to answer the reader's questions."""

import sys
from argparse import ArgumentParser
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from labsite.core.files.grid import MOST_BYTES
from labsite.core.files.refusals import ANSWERS, QUESTION_KEYS, Question


def add_answer_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("answers, needed only where the file can be read in two ways")
    for key in QUESTION_KEYS:
        group.add_argument(f"--{key}", choices=ANSWERS.get(key))


def answers_in(options: Mapping[str, Any]) -> dict[str, str]:
    return {key: options[key] for key in QUESTION_KEYS if options.get(key)}


def ask_for_flag(question: Question) -> str:
    flags = [f"  --{question.key} {answer}  for: {meaning}" for answer, meaning in question.choices.items()]
    return "\n".join([f"{question.text} Answer with one of:", *flags])


def content_of(name: str) -> bytes:
    """No more is read than it takes to know that the file is too large. The name - is standard input."""
    try:
        with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
            return file.read(MOST_BYTES + 1)
    except OSError as error:
        raise CommandError(f"{name} cannot be read: {error.strerror}.") from error
