"""`analyse anova`: readings in groups, or a gauge study."""

from argparse import ArgumentParser
from collections.abc import Mapping
from typing import Any

from instruments.analysis.anova_report import anova_panels
from instruments.analysis.reports import CommandReport, as_text
from instruments.analysis.studies import anova_of
from labsite.metrology.decimal_marks import unambiguous
from labsite.metrology.errors import InputError

__all__ = ["HELP", "add_arguments", "analyse", "as_text"]

HELP = (
    "Analyses the variance of the columns group and reading; or group, mean, sd and n; or part, operator and reading."
)


def add_arguments(parser: ArgumentParser) -> None:
    about = "whose components to give: a later result's, the default, or the grand mean's"
    parser.add_argument("--stands-for", choices=("later", "mean"), help=about)
    parser.add_argument("--averaged", metavar="N", help="readings averaged in a later result; 1 by default")
    parser.add_argument("--pool-above", metavar="P", help="pool the interaction if its p is greater; 0.25 by default")
    parser.add_argument("--tolerance", metavar="WIDTH", help="upper less lower limit, for a gauge study")


def analyse(content: bytes, answers: Mapping[str, str], options: Mapping[str, Any]) -> CommandReport:
    try:
        for key in ("averaged", "tolerance"):
            unambiguous(str(options[key]), key)
        found = anova_of(content, answers, "", options)
    except InputError as error:
        raise InputError(error.place and "--" + error.place.replace("_", "-"), error.cause) from None
    return CommandReport(found, anova_panels(found))
