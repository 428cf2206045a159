"""`analyse range`: the points of a calibration."""

from argparse import ArgumentParser
from collections.abc import Mapping
from typing import Any

from instruments.analysis.range_report import range_panels
from instruments.analysis.reports import CommandReport, as_text
from instruments.analysis.tables import number_at, read_range_points
from instruments.engine.ranges import analyse_range

__all__ = ["HELP", "add_arguments", "analyse", "as_text"]

HELP = "States the uncertainty over a range, from the columns indication, reference and u (or u_A and u_B, or U and k)."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--ends", nargs=2, metavar=("LOW", "HIGH"), help="default: the least and greatest indication")
    parser.add_argument("--relative", action="store_true", help="in per cent of the reference value")
    parser.add_argument("--k", default="2", help="coverage factor; 2 by default")


def analyse(content: bytes, answers: Mapping[str, str], options: Mapping[str, Any]) -> CommandReport:
    points, unit = read_range_points(content, answers)
    ends = [float(number_at("--ends", end)) for end in options["ends"] or ()]
    k = float(number_at("--k", options["k"]))
    found = analyse_range(points, (ends[0], ends[1]) if ends else None, relative=options["relative"], k=k, unit=unit)
    return CommandReport(found, range_panels(found))
