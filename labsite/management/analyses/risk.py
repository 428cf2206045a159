"""`analyse risk`: false accepts and false rejects over all items."""

from argparse import ArgumentParser
from collections.abc import Mapping
from typing import Any

from instruments.analysis.reports import CommandReport, as_text
from instruments.analysis.risk_report import population_panels
from instruments.engine.population import BANDS, TARGETS, Population
from instruments.engine.priors import PRIORS
from labsite.management.analyses.tolerance_flags import add_tolerance_flags, naming_flags, numbers_in

__all__ = ["HELP", "add_arguments", "analyse_flags", "as_text"]

HELP = "Gives the joint and conditional risks over all items, with a guard band or for a target."
FIGURES = {
    "in_tolerance": "per cent of the items that arrive",
    "process_mean": "or the items' mean",
    "process_sd": "with their standard deviation",
    "target": "finds the guard band for this per cent of false accepts",
    "accept_lower": "or accepts from here",
    "accept_upper": "and up to here",
    "value": "also gives the risk of an item that was measured at this value",
}


def add_arguments(parser: ArgumentParser) -> None:
    add_tolerance_flags(parser)
    for name, meaning in FIGURES.items():
        parser.add_argument(f"--{name.replace('_', '-')}", help=meaning)
    parser.add_argument("--distribution", choices=PRIORS, default="normal", help="of the items' true values")
    parser.add_argument("--rule", choices=BANDS, default="", help="the guard band")
    parser.add_argument("--target-of", choices=TARGETS, default="all", help="the items of which the target is a share")


def analyse_flags(options: Mapping[str, Any]) -> CommandReport:
    with naming_flags():
        choices = {name: options[name] for name in ("distribution", "rule", "target_of")}
        asked = Population(**numbers_in(options, *FIGURES), **choices)
        found = asked.risks()
        return CommandReport(found, population_panels(asked, found, options["unit"]))
