"""Issuing and withdrawing."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from certificates.engine.snapshot import Snapshot
from certificates.issuing.checklist import Review
from certificates.issuing.drafts import prepare_certificate, stored_draft
from certificates.issuing.files import final_files
from certificates.issuing.keys import SigningKey, signing_key
from certificates.issuing.models import Certificate, Revocation
from certificates.issuing.numbering import Number, keep_tally, next_number
from certificates.issuing.signatory import Signatory
from instruments.records.calibrations import Calibration
from labsite.core.audit.trail import change
from labsite.core.errors import require_reason
from labsite.core.files.storage import store_file
from labsite.core.lab.models import lab_today
from labsite.core.models import User
from labsite.core.roles import MANAGERS

MOST_IN_A_BATCH = 50


@dataclass(frozen=True)
class _Plan:
    draft: Certificate
    number: Number
    snapshot: Snapshot
    key: SigningKey


def _plan(user: User, certificate: Certificate, seen: str) -> _Plan:
    review = Review.of(stored_draft(certificate), user)
    if review.faults:
        raise ValidationError(review.faults)
    if seen and seen != review.snapshot.fingerprint():
        raise ValidationError(_("What the certificate says has changed since you opened it. Look at it again."))
    lab = review.work.lab
    today, key = lab.today(), signing_key(lab.name)
    number = next_number(lab.certificate_pattern, today, review.work.settings.first_number)
    snapshot = replace(
        review.snapshot,
        number=str(number),
        issued_on=today.isoformat(),
        authorised_by=user.name,
        verification_url=review.certificate.verification_url,
        self_made_key=key.is_self_made,
    )
    return _Plan(review.certificate, number, snapshot, key)


def issue_certificate(signatory: Signatory, certificate: Certificate, seen: str = "") -> Certificate:
    """`seen` is the fingerprint of the snapshot that was reviewed, so that nobody signs what they have not seen.

    The files are made before the lock is taken, for the number that is next. They are made again under the lock
    only if that number, or anything else that they say, has changed meanwhile.
    """
    user = signatory.user
    user.require(MANAGERS)
    expected = _plan(user, certificate, seen)
    files = final_files(expected.snapshot, expected.key)
    with change(user, MANAGERS, "issue"):
        plan = _plan(user, certificate, seen)
        if (plan.snapshot, plan.key.fingerprint) != (expected.snapshot, expected.key.fingerprint):
            files = final_files(plan.snapshot, plan.key)
        issued, today = plan.draft, date.fromisoformat(plan.snapshot.issued_on)
        issued.stage, issued.issued_by, issued.issued_on = Certificate.Stage.ISSUED, user, today
        issued.number, issued.series, issued.sequence = str(plan.number), plan.number.series, plan.number.sequence
        issued.snapshot, issued.key_fingerprint = plan.snapshot.as_json(), plan.key.fingerprint
        issued.pdf_id, issued.dcc_id = store_file(files.pdf), store_file(files.dcc)
        issued.save()
        keep_tally(plan.number)
        if issued.replaces and issued.replaces.status == Certificate.Status.ISSUED:
            reason = issued.amendment_reason
            Revocation.objects.create(certificate=issued.replaces, replacement=issued, reason=reason, by=user, on=today)
    return Certificate.objects.get(pk=issued.pk)


@dataclass(frozen=True)
class IssueAttempt:
    calibration: Calibration
    certificate: Certificate | None
    faults: tuple[str, ...] = ()


def issue_batch(signatory: Signatory, seen: Mapping[Calibration, str]) -> list[IssueAttempt]:
    """Each calibration's certificate on its own, in the order given: one that is refused holds up no other."""
    signatory.user.require(MANAGERS)
    if len(seen) > MOST_IN_A_BATCH:
        raise ValidationError(_("A batch holds at most %(limit)d certificates.") % {"limit": MOST_IN_A_BATCH})
    outcomes = []
    for calibration, fingerprint in seen.items():
        try:
            draft = prepare_certificate(signatory.user, calibration)
            outcomes.append(IssueAttempt(calibration, issue_certificate(signatory, draft, fingerprint)))
        except ValidationError as error:
            outcomes.append(IssueAttempt(calibration, None, tuple(error.messages)))
    return outcomes


def withdraw_certificate(signatory: Signatory, certificate: Certificate, reason: str) -> Certificate:
    """The files stay as they are. The verification page says from now on that the certificate is withdrawn."""
    with change(signatory.user, MANAGERS, "withdraw", reason):
        stored = Certificate.objects.get(pk=certificate.pk)
        if stored.status != Certificate.Status.ISSUED:
            raise ValidationError(_("Only a certificate that is in force can be withdrawn."))
        require_reason(reason)
        Revocation.objects.create(certificate=stored, reason=reason.strip(), by=signatory.user, on=lab_today())
        return stored
