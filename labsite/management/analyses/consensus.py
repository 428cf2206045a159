"""`analyse consensus`: several labs' results for one measurand."""

from argparse import ArgumentParser
from collections.abc import Mapping
from typing import Any

from instruments.analysis.consensus_report import consensus_panels
from instruments.analysis.reports import CommandReport, as_text
from instruments.analysis.studies import consensus_of
from instruments.engine.consensus import METHODS, USUAL_METHOD
from labsite.metrology.errors import InputError

__all__ = ["HELP", "add_arguments", "analyse", "as_text"]

HELP = "Finds the consensus and the degrees of equivalence of the columns lab, value and u (or U and k)."


def add_arguments(parser: ArgumentParser) -> None:
    about = f"for the degrees of equivalence; {USUAL_METHOD} by default"
    parser.add_argument("--method", choices=list(METHODS), default=USUAL_METHOD, help=about)
    parser.add_argument("--leave-out", action="append", metavar="LAB", help="of the consensus; may be repeated")


def analyse(content: bytes, answers: Mapping[str, str], options: Mapping[str, Any]) -> CommandReport:
    try:
        found = consensus_of(content, answers, "", options["method"], options["leave_out"] or ())
    except InputError as error:
        raise InputError(error.place and "--leave-out", error.cause) from None
    return CommandReport(found, consensus_panels(found))
