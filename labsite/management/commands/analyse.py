import json
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils.translation import gettext as _

from labsite.core.files.flags import add_answer_flags, answers_in, ask_for_flag, content_of
from labsite.core.files.tables import Ambiguous, TableError
from labsite.management.analyses import anova, conformity, consensus, fit, ranges, risk, series
from labsite.metrology.errors import InputError

# Each module has HELP, add_arguments(parser), analyse(content, answers, options) -> JSON, and as_text(JSON).
ANALYSES = {"series": series, "range": ranges, "fit": fit, "anova": anova, "consensus": consensus}
# These take no file, and have analyse_flags(options) instead.
CALCULATORS = {"conformity": conformity, "risk": risk}


class Command(BaseCommand):
    help = "Analyses a table of numbers, or a decision of conformity. Needs no database."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        kinds = parser.add_subparsers(dest="analysis", required=True)
        for name, analysis in ANALYSES.items():
            own = kinds.add_parser(name, help=analysis.HELP, description=analysis.HELP)
            own.add_argument("file", help="CSV, TSV or a workbook; - for standard input")
            own.add_argument("--json", action="store_true", help="print unrounded JSON")
            analysis.add_arguments(own)
            add_answer_flags(own)
        for name, calculator in CALCULATORS.items():
            own = kinds.add_parser(name, help=calculator.HELP, description=calculator.HELP)
            own.add_argument("--json", action="store_true", help="print unrounded JSON")
            calculator.add_arguments(own)

    def handle(self, *args: Any, **options: Any) -> None:
        analysis = (ANALYSES | CALCULATORS)[options["analysis"]]
        try:
            if options["analysis"] in CALCULATORS:
                result = analysis.analyse_flags(options)
            else:
                result = analysis.analyse(content_of(options["file"]), answers_in(options), options)
        except Ambiguous as error:
            raise CommandError(ask_for_flag(error.question)) from None
        except (TableError, InputError) as error:
            raise CommandError(str(error)) from None
        except ArithmeticError:
            raise CommandError(_("These numbers are too large or too small to compute with.")) from None
        if options["json"]:
            self.stdout.write(json.dumps(result, indent=2, ensure_ascii=False, allow_nan=False))
        else:
            self.stdout.write(analysis.as_text(result))
