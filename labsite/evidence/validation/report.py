"""The validation as the lab's record for ISO/IEC 17025, 7.11."""

from datetime import datetime
from itertools import groupby
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from reportlab.platypus import KeepTogether, PageBreak, Spacer

from budgets.engine.calculation import ENGINE_VERSION
from labsite import __version__
from labsite.core.documents import pdf
from labsite.evidence.validation.running import CheckedExample, Validation, installation


def report_name(at: datetime) -> str:
    return f"calchain-validation-{at:%Y-%m-%d}.pdf"


def validation_pdf(validation: Validation, at: datetime, lab: str, by: str) -> bytes:
    title = _("Software validation of Calchain %(version)s, %(day)s") % {"version": __version__, "day": at.date()}
    return pdf.render(lambda: [*_summary(validation, at, lab, by), *_details(validation)], title=title, lab=lab)


def _summary(validation: Validation, at: datetime, lab: str, by: str) -> list[Any]:
    counts = {"checked": validation.checked, "failed": len(validation.failures)}
    if validation.failures:
        verdict = _("FAILED: %(failed)d of %(checked)d figures are not as expected.") % counts
    else:
        verdict = _("Passed: all %(checked)d figures are as expected.") % counts
    subjects = []
    for subject, group in groupby(validation.outcomes, lambda outcome: outcome.subject):
        outcomes = list(group)
        figures, failed = sum(len(each.checks) for each in outcomes), sum(len(each.failed) for each in outcomes)
        subjects.append([subject, len(outcomes), figures, failed])
    method = _(
        "Each example was calculated by the installed software at the time above, and each figure was compared with "
        "its expected value. Sources print rounded figures, which are quoted with each example. The expected values "
        "were calculated independently to more digits; a Monte Carlo figure's tolerance allows for its noise."
    )
    limits = _(
        "This record covers the calculations listed. It does not cover the lab's own budgets and procedures. "
        "Repeat it after every upgrade, and after a move to another computer."
    )
    return [
        pdf.text(_("Software validation"), pdf.TITLE),
        pdf.text(verdict, pdf.STRONG),
        *(pdf.text(line) for line in validation.failures[:20]),
        Spacer(0, 8),
        pdf.facts(
            [
                (_("Laboratory"), lab),
                (_("Date"), f"{at:%Y-%m-%d %H:%M %Z}"),
                (_("Run by"), by),
                (_("Version of Calchain"), __version__),
                (_("Version of the engine"), ENGINE_VERSION),
                (_("Installation"), installation()),
            ]
        ),
        pdf.text(_("Summary"), pdf.HEADING),
        pdf.table([_("Subject"), _("Examples"), _("Figures"), _("Failed")], subjects, [4, 1, 1, 1], {1, 2, 3}),
        pdf.text(_("Method"), pdf.HEADING),
        pdf.text(method),
        pdf.text(limits),
        pdf.text(_("Release for use"), pdf.HEADING),
        pdf.table([pgettext("of a person", "Name"), _("Date"), _("Signature")], [["\n\n\n", "", ""]], [2, 1, 2]),
        PageBreak(),
    ]


def _details(validation: Validation) -> list[Any]:
    story: list[Any] = []
    for subject, outcomes in groupby(validation.outcomes, lambda outcome: outcome.subject):
        heading = [pdf.text(subject, pdf.HEADING)]
        for outcome in outcomes:
            story += [KeepTogether(heading + _example(outcome)), Spacer(0, 10)]
            heading = []
    return story


def _example(outcome: CheckedExample) -> list[Any]:
    example = outcome.example
    notes = [(_("Source"), example.source), (_("Printed there"), example.printed), (_("Note"), example.note)]
    rows = [
        [
            check.figure,
            _shown(check.expected),
            _shown(check.obtained),
            f"{check.tolerance:.2g}" if check.tolerance else _("exact"),
            _("passed") if check.passed else pdf.text(_("FAILED"), pdf.HEAD),
        ]
        for check in outcome.checks
    ]
    head = [_("Figure"), _("Expected"), _("Obtained"), _("Tolerance"), _("Result")]
    return [
        pdf.text(example.title, pdf.STRONG),
        pdf.text("\n".join(f"{label}: {words}" for label, words in notes if words), pdf.NOTE),
        Spacer(0, 3),
        pdf.table(head, rows, [36, 22, 22, 11, 9], {1, 2, 3}),
    ]


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return f"{value:.13g}" if isinstance(value, float) else _("none") if value is None else str(value)
