"""What is checked before issue. A fault blocks it and says how to mend it; a caution is for the reviewer to weigh."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from certificates.issuing.checks.authority import check_authority
from certificates.issuing.checks.doubts import check_doubts
from certificates.issuing.checks.figures import check_figures
from certificates.issuing.checks.remarks import Candidate, Remark
from certificates.issuing.checks.scope import check_scope
from certificates.issuing.files import unprintable
from certificates.issuing.keys import stored_key
from certificates.issuing.models import Certificate
from certificates.issuing.selection import in_force
from certificates.issuing.sources import CertificateSources
from instruments.calibrations.checks import header_problems
from instruments.calibrations.corrected import correction_of_result, passed_by_chance
from instruments.chain.weighed_links import as_weighed
from instruments.engine.bindings import CONDITION_UNITS
from instruments.records.calibrations import Section
from instruments.records.procedures import Procedure, current_procedures
from labsite.core.models import User

MOST_REMARKS = 8


@dataclass(frozen=True)
class Check:
    key: str
    label: StrOrPromise
    remarks: tuple[Remark, ...]

    @property
    def state(self) -> str:
        return "failed" if any(remark.blocks for remark in self.remarks) else "caution" if self.remarks else "passed"


@dataclass(frozen=True)
class Review(Candidate):
    """A draft with the answers of all checks."""

    @classmethod
    def of(cls, certificate: Certificate, user: User) -> "Review":
        return cls(certificate, CertificateSources.load(certificate.calibration_id), user if user.is_manager else None)

    @cached_property
    def checks(self) -> list[Check]:
        return [Check(key, label, _first(list(dict.fromkeys(check(self))))) for key, label, check in CHECKS]

    @property
    def faults(self) -> list[str]:
        return [remark.text for check in self.checks for remark in check.remarks if remark.blocks]

    @property
    def cautions(self) -> list[str]:
        return [remark.text for check in self.checks for remark in check.remarks if not remark.blocks]


def _first(remarks: list[Remark]) -> tuple[Remark, ...]:
    remarks.sort(key=lambda remark: not remark.blocks)
    more = len(remarks) - MOST_REMARKS
    return (*remarks[:MOST_REMARKS], *([Remark(_("And %(count)d more.") % {"count": more})] if more > 0 else []))


def _calibration(review: Review) -> Iterator[Remark]:
    calibration = review.work.calibration
    if not calibration.is_retracted:
        for correction in calibration.corrections.filter(status="draft"):
            yield Remark(_("A correction of the calibration is in progress."), url=correction.get_absolute_url())
        if review.snapshot.verdict != calibration.verdict_left:
            text = _(
                "The calibration's verdict as left does not follow from its rows: a row after adjustment names no run, "
                "or has a wider permissible error. Correct the calibration."
            )
            yield Remark(text, True, calibration.get_absolute_url())
    elif successor := in_force(calibration):
        text = _("The calibration has been corrected. Prepare the certificate from the correction.")
        yield Remark(text, True, successor.get_absolute_url())
    else:
        yield Remark(_("The calibration has been withdrawn. Discard this draft."), True, calibration.get_absolute_url())


def _chain(review: Review) -> Iterator[Remark]:
    calibration = review.work.calibration
    for link in as_weighed(review.work.chain, review.doubts).links:
        source = link.calibration
        # A lab may work outside any accreditation, and then claims none. Its own retraction has a check of its own.
        faults = [
            fault for fault in link.faults if link.user or (fault.element != "competent" and not source.is_retracted)
        ]
        for fault in faults:
            text = _(
                "%(calibration)s fails “%(element)s”. %(reason)s Mend that record, or correct this calibration so "
                "that it rests on a sound one."
            )
            named = {"calibration": source, "element": fault.label, "reason": fault.reason}
            yield Remark(text % named, True, source.get_absolute_url())
        if link.user != calibration or faults:
            continue
        if source.is_retracted:
            if source.retraction.changes_figures:
                text = _(
                    "The figures of %(standard)s have been corrected since. Correct this calibration to take them."
                )
            else:
                text = _("The calibration of %(standard)s has been corrected since, with the same figures.")
            yield Remark(text % {"standard": source.instrument}, url=source.get_absolute_url())
        later = source.instrument.calibrations.filter(
            status="completed", retraction=None, performed_on__gt=source.performed_on
        )
        # On the day itself, the work may well have come first. What a later one found is weighed as a doubt.
        if following := later.filter(performed_on__lt=calibration.performed_on).last():
            text = _(
                "%(standard)s has a later calibration, of %(day)s, than the one that these results rest on. "
                "Correct this calibration, which then takes it."
            )
            named = {"standard": source.instrument, "day": following.performed_on}
            yield Remark(text % named, True, following.get_absolute_url())


def _conditions(review: Review) -> Iterator[Remark]:
    calibration = review.work.calibration
    for problem in header_problems(calibration, review.work.lab):
        if problem.place in CONDITION_UNITS:
            label = getattr(calibration._meta.get_field(problem.place), "verbose_name", "")
            text = _("%(condition)s: %(cause)s Correct the calibration.") % {
                "condition": label,
                "cause": problem.message,
            }
            yield Remark(text, True, calibration.get_absolute_url())


def _engine(review: Review) -> Iterator[Remark]:
    """A refusal does not show that the figure is wrong, so the reviewer weighs it."""
    for result in review.work.results:
        if (correction := correction_of_result(result)) and not correction.prints_alike:
            text, blocks = f"{result.point}: {correction}", not correction.refusal
            advice = " " + _("Correct the calibration, which then takes today’s figures.") if blocks else ""
            yield Remark(text + advice, blocks, review.work.calibration.get_absolute_url())
        if passed_by_chance(result, review.work.calibration.rule_in_force):
            text = _("%(point)s: it passed, but U is too large for this decision rule. Correct the calibration.")
            yield Remark(text % {"point": result.point}, True, review.work.calibration.get_absolute_url())


def _ratios(review: Review) -> Iterator[Remark]:
    """Of the whole chain, which hands a misread size down. Those that arise only at a point are among the figures."""
    text = _(
        "%(budget)s has an open question. %(question)s A quality manager confirms the reading on the budget’s page, "
        "or opens a nonconformity."
    )
    chain = [each.pk for each in review.work.chain.calibrations]
    used = Section.objects.filter(calibration__in=chain).values("procedure")
    for procedure in Procedure.objects.filter(pk__in=used).select_related("revision"):
        for question in procedure.open_ratio_questions():
            named = {"budget": procedure.revision, "question": question.text}
            yield Remark(text % named, True, procedure.revision.get_absolute_url())


def _budget(review: Review) -> Iterator[Remark]:
    yield from _engine(review)
    yield from _ratios(review)
    for procedure in review.work.procedures:
        revision, named = procedure.revision, {"procedure": procedure}
        if not (procedure.is_approved and revision.is_approved):
            text = _("%(procedure)s or its budget is not approved. Have it approved.") % named
            yield Remark(text, True, procedure.get_absolute_url())
        if (latest := revision.budget.approved_revision) and latest != revision:
            text = _("The budget has changed: these results rest on revision %(used)d, and %(latest)d is approved now.")
            yield Remark(text % {"used": revision.number, "latest": latest.number}, url=latest.get_absolute_url())
        for edition in current_procedures().filter(code=procedure.code, edition__gt=procedure.edition):
            yield Remark(_("%(procedure)s has a newer edition.") % named, url=edition.get_absolute_url())


def _details(review: Review) -> Iterator[Remark]:
    snapshot, calibration, lab = review.snapshot, review.work.calibration, reverse("lab")
    if not (snapshot.lab.name and snapshot.lab.address):
        yield Remark(
            _("The lab's name or address is missing. An administrator enters them in the settings."), True, lab
        )
    if snapshot.accreditation and not snapshot.accreditation.body:
        yield Remark(_("The accreditation body is missing. An administrator enters it in the settings."), True, lab)
    if calibration.customer and not snapshot.customer.address:
        text = _("The customer has no address. Enter it on the customer's page.")
        yield Remark(text, True, calibration.customer.get_absolute_url())
    if not snapshot.rows or not all(table.procedure for table in snapshot.tables):
        text = _("The calibration has no results under a procedure. Record it with one.")
        yield Remark(text, True, calibration.get_absolute_url())
    if calibration.customer and not (snapshot.received_on and snapshot.item.condition):
        text = _("The date of receipt or the item's condition was not recorded, and is left out.")
        yield Remark(text, url=calibration.get_absolute_url())
    if not snapshot.country:
        text = _("The lab's country is not set, so the digital certificate gives it as unknown.")
        yield Remark(text, url=reverse("certificate-settings"))
    if amendment := snapshot.amendment:
        edit = reverse("certificate-edit", args=[review.certificate.pk])
        if not amendment.reason.strip():
            yield Remark(_("Give the reason for the amendment."), True, edit)
        if not (amendment.changes or amendment.description.strip()):
            yield Remark(
                _("Nothing differs from the earlier certificate. Mend the record, or say what has changed."), True, edit
            )
    yield from (Remark(fault, True) for fault in unprintable(snapshot))


def _signature(review: Review) -> Iterator[Remark]:
    url = reverse("certificate-settings")
    try:
        if (key := stored_key()) and not key.is_in_date:
            yield Remark(_("The signing key has expired. An administrator uploads a new one."), True, url)
    except ValidationError as error:
        yield Remark(error.messages[0], True, url)
    if urlsplit(settings.SITE_URL).hostname in ("127.0.0.1", "localhost", "::1") and not review.work.lab.is_example:
        text = _("The QR code will lead to %(url)s, which customers cannot reach. CALCHAIN_URL sets the address.")
        yield Remark(text % {"url": settings.SITE_URL})


CHECKS: tuple[tuple[str, StrOrPromise, Callable[[Review], Iterator[Remark]]], ...] = (
    ("calibration", gettext_lazy("Calibration in force"), _calibration),
    ("chain", gettext_lazy("Traceability chain"), _chain),
    ("nonconformities", gettext_lazy("No doubt about the results"), check_doubts),
    ("scope", gettext_lazy("Scope of accreditation"), check_scope),
    ("figures", gettext_lazy("Plausible figures"), check_figures),
    ("conditions", gettext_lazy("Ambient conditions"), _conditions),
    ("budget", gettext_lazy("Approved budget"), _budget),
    ("details", gettext_lazy("Required details"), _details),
    ("authority", gettext_lazy("Authorisation"), check_authority),
    ("signature", gettext_lazy("Signature and verification"), _signature),
)
