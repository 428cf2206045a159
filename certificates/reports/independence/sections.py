"""The report's sections, in order. The page, the API, the files and the evidence bundle all follow this list."""

from django.utils.translation import gettext_lazy as _

from certificates.reports.independence import backdating, doubts, lab, people, scope, standards, twice
from certificates.reports.independence.findings import Section

SECTIONS = [
    Section(
        "accepted_doubts",
        _("Accepted doubts"),
        _("Results that a quality manager kept although something spoke against them."),
        doubts.accepted,
    ),
    Section(
        "authorisations",
        _("Back-dated or self-granted authorisations"),
        _("Entered or changed for days that had passed, or by the person who holds them."),
        people.authorisations,
    ),
    Section("roles", _("Self-granted roles"), _("Added by an administrator to their own account."), people.roles),
    Section(
        "own_signatures",
        _("Certificates with no independent signer"),
        _("The lab's settings may allow this in a one-person lab."),
        people.own_signatures,
    ),
    Section(
        "own_approvals",
        _("Self-approved budgets and procedures"),
        _("The lab's settings may allow this in a one-person lab."),
        people.own_approvals,
    ),
    Section(
        "scope_versions",
        _("Back-dated or self-approved scope"),
        _("Versions in force before their approval or approved by their author, and suspensions lifted for past days."),
        scope.versions,
    ),
    Section(
        "unsupported_lines",
        _("Scope lines approved without support"),
        _("Lines that the lab's procedures, budgets or standards did not bear out."),
        scope.unsupported_lines,
    ),
    Section(
        "older_than_procedure",
        _("Work older than its procedure"),
        _("Calibrations dated before the approval of the edition that they name."),
        backdating.older_than_procedure,
    ),
    Section(
        "back_dated_work",
        _("Back-dated work"),
        _("The lab's own calibrations that were completed more than 30 days after their date, or given another date."),
        backdating.back_dated,
    ),
    Section(
        "circles",
        _("Standards that renew each other"),
        _("Each gets a new due date from the other, and a drift that they share goes unseen."),
        standards.circles,
    ),
    Section(
        "longer_validities",
        _("Longer validity of standards"),
        _("Later due dates, extensions and longer intervals."),
        standards.longer_validities,
    ),
    Section(
        "entered_twice",
        _("Standards and their certificates entered twice"),
        _("A second entry can give a standard a new due date with no new calibration."),
        twice.entered_twice,
    ),
    Section(
        "releases",
        _("Back-dated releases of standards"),
        _("Quarantines that were ended for days that had passed."),
        standards.releases,
    ),
    Section(
        "settings",
        _("Safeguards and restores"),
        _("Settings that loosen a rule or change the accreditation's past, and restores from a backup."),
        lab.settings_and_restores,
    ),
]
