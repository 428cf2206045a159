"""`analyse series`: a column of readings."""

from argparse import ArgumentParser
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from instruments.analysis.reports import CommandReport, as_text
from instruments.analysis.series_report import series_panels
from instruments.analysis.tables import number_at, read_readings
from instruments.engine.series import analyse_series
from labsite.metrology.errors import InputError

__all__ = ["HELP", "add_arguments", "analyse", "as_text"]

HELP = "Finds the mean, scatter, gross errors, normality and limit of error of a column of readings."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--exclude", action="append", nargs=2, metavar=("N", "REASON"), help="leave out reading N")
    parser.add_argument("--bounds", nargs="+", metavar="THETA", help="bounds of the residual systematic errors")
    parser.add_argument("--correction", default="0", help="added to every reading")
    parser.add_argument("--probability", default="0.95", metavar="P", help="0.95, the default, or 0.99")


def analyse(content: bytes, answers: Mapping[str, str], options: Mapping[str, Any]) -> CommandReport:
    readings, unit = read_readings(content, answers)
    if not all(number.isdecimal() and len(number) < 10 for number, _reason in options["exclude"] or ()):
        raise InputError("--exclude", _("Give the reading's number, counted from 1."))
    correction = number_at("--correction", options["correction"])
    found = analyse_series(
        readings,
        excluded={int(number): reason for number, reason in options["exclude"] or ()},
        correction=correction,
        bounds=[number_at("--bounds", bound) for bound in options["bounds"] or ()],
        probability=float(number_at("--probability", options["probability"])),
        unit=unit,
    )
    return CommandReport(found, series_panels(found, readings, correction))
