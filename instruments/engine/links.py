"""The five elements that must hold at each link of a chain, on the day the link was used."""

from dataclasses import dataclass
from datetime import date

from instruments.engine.standing import Standing
from labsite.metrology.translation import _, gettext_noop

ELEMENTS = {
    "unbroken": gettext_noop("Unbroken chain"),
    "uncertainty": gettext_noop("Stated uncertainty"),
    "documented": gettext_noop("Documented method"),
    "competent": gettext_noop("Competent lab"),
    "interval": gettext_noop("Interval kept"),
}
ENDS = {
    "national_institute": gettext_noop("Ends at a national metrology institute."),
    "accredited_lab": gettext_noop("Ends at a lab accredited for this service."),
    "reference_material": gettext_noop("Ends at a certified reference material."),
    "primary_realisation": gettext_noop("Ends at a primary realisation of the unit."),
}


@dataclass(frozen=True)
class Finding:
    element: str
    holds: bool
    reason: str

    @property
    def label(self) -> str:
        return _(ELEMENTS[self.element])


@dataclass(frozen=True)
class LinkFacts:
    """What is on record of one calibration, and of its instrument on the day it was relied on."""

    outside: bool
    performed_on: date
    route: str
    standards: int
    points: int
    method: str
    has_file: bool
    accreditation: str
    accredited_from: date | None
    accredited_until: date | None
    standing: Standing
    # Why the calibration was withdrawn, or corrected to other figures.
    withdrawn: str = ""
    corrected: str = ""
    # The pieces of a set that were used, each with its own standing.
    pieces: tuple[tuple[str, Standing], ...] = ()
    # The maker's specification that it was used to.
    specification: str = ""


def _unbroken(facts: LinkFacts) -> tuple[bool, str]:
    if facts.withdrawn:
        return False, _("The calibration was withdrawn: %(reason)s") % {"reason": facts.withdrawn}
    if facts.standards:
        return True, _("Its standards are on record.")
    if facts.route in ENDS:
        return True, _(ENDS[facts.route])
    return False, _(
        "It ends at no national institute, accredited lab, certified reference material or primary realisation."
    )


def _uncertainty(facts: LinkFacts) -> tuple[bool, str]:
    if not facts.points:
        return False, _("No results with their uncertainty are on record.")
    if facts.corrected:
        return False, _("Its figures were corrected later: %(reason)s") % {"reason": facts.corrected}
    if facts.specification:
        return True, _("Stated, and used with the maker's specification: %(name)s.") % {"name": facts.specification}
    return True, _("Stated, with that of the standards used.") if facts.standards else _("Stated with its k.")


def _documented(facts: LinkFacts) -> tuple[bool, str]:
    if facts.method:
        return True, facts.method
    if facts.has_file:
        return True, _("The certificate is on file.")
    return False, _("Neither the method nor the certificate's file is on record.")


def _competent(facts: LinkFacts) -> tuple[bool, str]:
    if facts.outside and facts.route == "national_institute":
        return True, _("A national metrology institute.")
    if not (facts.accreditation and facts.accredited_from):
        return False, _("No accreditation with its dates is on record for the lab that did the work.")
    named = {"accreditation": facts.accreditation, "day": facts.performed_on}
    if facts.accredited_from <= facts.performed_on <= (facts.accredited_until or date.max):
        return True, _("Accredited on %(day)s: %(accreditation)s.") % named
    return False, _("The accreditation (%(accreditation)s) did not cover %(day)s.") % named


def _interval(facts: LinkFacts, relied_on: bool) -> tuple[bool, str]:
    standing = facts.standing
    if standing.state != "valid":
        return False, _("The instrument %(reason)s.") % {"reason": standing.reason}
    unfit = [{"piece": name, "reason": own.reason} for name, own in facts.pieces if own.state != "valid"]
    if unfit:
        return False, " ".join(_("The piece %(piece)s %(reason)s.") % each for each in unfit)
    if standing.due_on:
        return True, _("In date until %(due)s.") % {"due": standing.due_on}
    return (False, _("The standard's calibration has no due date.")) if relied_on else (True, _("No interval is set."))


def judge(facts: LinkFacts, *, as_standard: bool) -> tuple[Finding, ...]:
    verdicts = (
        _unbroken(facts),
        _uncertainty(facts),
        _documented(facts),
        _competent(facts),
        _interval(facts, as_standard),
    )
    return tuple(Finding(element, *verdict) for element, verdict in zip(ELEMENTS, verdicts, strict=True))
