"""Runs every example on the installed software."""

import platform
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib.metadata import version

from django.utils import translation
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from labsite.core.jobs.kinds import ReportProgress
from labsite.evidence.validation.analyses import analysis_examples
from labsite.evidence.validation.budgets import budget_examples
from labsite.evidence.validation.comparisons import comparison_examples
from labsite.evidence.validation.coverage import coverage_examples
from labsite.evidence.validation.decisions import decision_examples
from labsite.evidence.validation.example import Check, Example
from labsite.evidence.validation.fits import fit_examples
from labsite.evidence.validation.guard_bands import guard_band_examples
from labsite.evidence.validation.reference_functions import reference_examples
from labsite.evidence.validation.reporting import reporting_examples
from labsite.evidence.validation.studies import study_examples
from labsite.evidence.validation.weights import weight_examples

SUBJECTS: dict[StrOrPromise, Callable[[], Iterable[Example]]] = {
    _("Uncertainty budgets"): budget_examples,
    _("Reference functions"): reference_examples,
    _("Coverage"): coverage_examples,
    _("Rounding and the scope"): reporting_examples,
    _("Conformity"): decision_examples,
    _("Guard bands and conditional risks"): guard_band_examples,
    _("Fits, series and ranges"): analysis_examples,
    _("Variance and consensus"): study_examples,
    _("Fits with uncertain x, and models"): fit_examples,
    _("Weights"): weight_examples,
    _("Comparisons"): comparison_examples,
}
LIBRARIES = ("numpy", "scipy", "Django")


@dataclass(frozen=True)
class CheckedExample:
    subject: str
    example: Example
    checks: list[Check]

    @property
    def failed(self) -> list[Check]:
        return [check for check in self.checks if not check.passed]


@dataclass(frozen=True)
class Validation:
    outcomes: list[CheckedExample]

    @property
    def checked(self) -> int:
        return sum(len(outcome.checks) for outcome in self.outcomes)

    @property
    def failures(self) -> list[str]:
        line = gettext("%(example)s: %(figure)s is %(obtained)s, expected %(expected)s.")
        return [
            line % {"example": each.example.title, **vars(check)} for each in self.outcomes for check in each.failed
        ]


def installation() -> str:
    libraries = ", ".join(f"{name} {version(name)}" for name in LIBRARIES)
    return f"Python {platform.python_version()}, {libraries}; {platform.system()} {platform.machine()}"


def validate(progress: ReportProgress = lambda fraction: None) -> Validation:
    examples = [(str(subject), each) for subject, listed in SUBJECTS.items() for each in _examples(subject, listed)]
    outcomes = []
    for done, (subject, example) in enumerate(examples):
        progress(done / len(examples))
        outcomes.append(CheckedExample(subject, example, _checks(example)))
    return Validation(outcomes)


def _examples(subject: StrOrPromise, listed: Callable[[], Iterable[Example]]) -> list[Example]:
    """An installation that has lost its examples must not pass for want of them."""
    try:
        examples, cause = list(listed()), gettext("none")
    except OSError as error:
        examples, cause = [], str(error)
    return examples or [Example(subject, "", lambda: [Check(gettext("Examples"), gettext("installed"), cause)])]


def _checks(example: Example) -> list[Check]:
    checks: list[Check] = []
    try:
        # The expected refusals and statements are English.
        with translation.override("en"):
            checks.extend(example.run())
    except Exception as error:
        # Whatever goes wrong belongs in the report, and the other examples still run.
        checks.append(Check(gettext("The example"), gettext("runs"), ascii(error)[:300]))
    return checks
