"""`analyse conformity`: the verdict on one result."""

from argparse import ArgumentParser
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from instruments.analysis.reports import CommandReport, Panel, as_text
from instruments.analysis.risk_charts import JudgedResult
from instruments.analysis.risk_report import decision_panel, rules_table
from instruments.engine.conformity import PARAMETER_HELP, RULES, check_limits, decide, rule_named
from labsite.management.analyses.tolerance_flags import add_tolerance_flags, naming_flags, numbers_in
from labsite.metrology.errors import at

__all__ = ["HELP", "add_arguments", "analyse_flags", "as_text"]

HELP = "Gives one result's verdict under each decision rule, and the risk that it is out of tolerance."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--value", required=True, help="the value or error")
    add_tolerance_flags(parser)
    parser.add_argument("--rule", choices=RULES, default="simple")
    parser.add_argument("--parameter", default="", help=PARAMETER_HELP.replace("%", "%%"))
    parser.add_argument("--least-tur", help="below it, a pass is only conditional")


def analyse_flags(options: Mapping[str, Any]) -> CommandReport:
    with naming_flags():
        given, unit = numbers_in(options, "value", "least_tur"), options["unit"]
        check_limits(given["lower"], given["upper"])
        with at("parameter"):
            rule = rule_named(options["rule"], options["parameter"])
        figures = given["value"], given["U"], float(given["k"]), given["lower"], given["upper"]
        with at("rule"):
            judged = JudgedResult(*figures, decide(*figures, rule, given["least_tur"]))
        table = rules_table(judged, rule.key, options["parameter"], given["least_tur"], unit)
        return CommandReport(
            judged.decision, [decision_panel(judged, rule, unit), Panel(_("Under each rule"), table=table)]
        )
