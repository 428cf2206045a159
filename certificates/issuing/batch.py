"""The calibrations that wait for a certificate, and issuing several with one password."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from certificates.issuing.checklist import Review
from certificates.issuing.drafts import draft_for
from certificates.issuing.selection import waiting
from certificates.issuing.services import issue_batch
from certificates.issuing.views import signatory_of
from instruments.records.calibrations import Calibration
from labsite.core.access import allow, signed_in_user
from labsite.core.administration.accounts.forms import PresentPasswordForm
from labsite.core.counting import CappedPaginator
from labsite.core.pages.forms import show_refusal
from labsite.core.roles import MANAGERS, STAFF

# Each row runs the whole checklist.
PAGE_SIZE = 20


def _chosen(request: HttpRequest) -> dict[Calibration, str]:
    """Each box sends its calibration's id and the fingerprint of what was on show."""
    sent = [value.partition(":") for value in request.POST.getlist("chosen")]
    seen = {int(pk): fingerprint for pk, _colon, fingerprint in sent if pk.isdecimal() and len(pk) < 19}
    found = Calibration.objects.filter(pk__in=list(seen)[:1000]).order_by("performed_on", "id")
    return {calibration: seen[calibration.pk] for calibration in found}


def _issue(request: HttpRequest, password: str) -> None:
    if not (chosen := _chosen(request)):
        raise ValidationError(_("Tick at least one calibration."))
    outcomes = issue_batch(signatory_of(request, password), chosen)
    if numbers := [outcome.certificate.number for outcome in outcomes if outcome.certificate]:
        messages.success(request, _("Issued: %(numbers)s.") % {"numbers": ", ".join(numbers)})
    for outcome in outcomes:
        if outcome.faults:
            messages.error(request, f"{outcome.calibration}: {' '.join(outcome.faults)}")


@allow(STAFF)
@sensitive_post_parameters("password")
def batch(request: HttpRequest) -> HttpResponse:
    user, form = signed_in_user(request), PresentPasswordForm(request.POST if request.method == "POST" else None)
    if form.is_bound:
        user.require(MANAGERS)
    if form.is_valid():
        try:
            _issue(request, form.cleaned_data["password"])
            return redirect("certificates")
        except ValidationError as error:
            show_refusal(form, error)
    calibrations, number = waiting(), request.GET.get("page")
    page = CappedPaginator(calibrations, PAGE_SIZE, calibrations, number).get_page(number)
    ticked = _chosen(request)
    rows: list[dict[str, Any]] = []
    for calibration in page:
        review = Review.of(draft_for(user, calibration), user)
        is_ticked = calibration in ticked if form.is_bound else not review.cautions
        rows.append({"calibration": calibration, "review": review, "is_ticked": is_ticked})
    return render(request, "certificates/batch.html", {"form": form, "page": page, "rows": rows})
