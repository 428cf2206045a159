"""Whether the operator and the signer are authorised, and the signer is independent of the work."""

from collections.abc import Iterator
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from certificates.issuing.checks.remarks import Candidate, Remark
from certificates.issuing.models import Authorisation
from labsite.core.models import User


def check_authority(review: Candidate) -> Iterator[Remark]:
    for field in dict.fromkeys(procedure.field for procedure in review.work.procedures):
        yield from _signer(review, field)
        yield from _operator(review, field)
    if review.issuer and review.work.lab.approver_must_differ and review.work.was_done_by(review.issuer):
        text = _(
            "You did, changed or completed this calibration yourself. Another manager issues it, unless the lab's "
            "settings allow this."
        )
        yield Remark(text, True, reverse("lab"))


def _authorising(review: Candidate, user: User | None, activity: str, field: str) -> str:
    """The address of a form that is filled in with what is missing."""
    query = {
        "user": user.pk if user else "",
        "activity": activity,
        "field": field,
        "valid_from": review.work.calibration.performed_on,
        "certificate": review.certificate.pk or "",
    }
    return f"{reverse('authorisation-add')}?{urlencode(query)}"


def _signer(review: Candidate, field: str) -> Iterator[Remark]:
    issuer, days = review.issuer, (review.work.lab.today(), review.work.calibration.performed_on)
    granted = Authorisation.objects.filter(activity=Authorisation.Activity.ISSUE)
    granted = granted.filter(user=issuer) if issuer else granted.filter(user__is_manager=True)
    now, then = ({each.user_id for each in granted if each.covers(field, day)} for day in days)
    if now & then:
        return
    if now:
        text = _("The authorisation for the field “%(field)s” must also cover the date of the work.")
    elif issuer:
        text = _("You are not authorised for the field “%(field)s” today. Add an authorisation, or ask who has one.")
    else:
        text = _("Nobody is authorised for the field “%(field)s” today. A manager or administrator adds that.")
    yield Remark(text % {"field": field}, True, _authorising(review, issuer, Authorisation.Activity.ISSUE, field))


def _operator(review: Candidate, field: str) -> Iterator[Remark]:
    """A lab may keep these authorisations elsewhere, so they count only from the first one in the field."""
    operator, day = review.work.operator, review.work.calibration.performed_on
    begun = Authorisation.objects.filter(activity=Authorisation.Activity.CALIBRATE, valid_from__lte=day)
    kept = [each for each in begun if each.is_for(field)]
    if kept and not any(each.user_id == operator.pk and each.holds_on(day) for each in kept):
        text = _("%(operator)s was not authorised to calibrate in the field “%(field)s” on %(day)s.")
        url = _authorising(review, operator, Authorisation.Activity.CALIBRATE, field)
        yield Remark(text % {"operator": operator, "field": field, "day": day}, True, url)
