"""The public page behind a certificate's QR code. It shows nothing about the customer, the item or the results."""

import hashlib

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from certificates.issuing.doubts import doubts_about_certificate
from certificates.issuing.models import Certificate
from labsite.core.access import public
from labsite.core.files.storage import validate_upload
from labsite.core.limits.rates import rate_limited


class FileForm(forms.Form):
    file = forms.FileField(label=_("The certificate's PDF or XML file"), validators=[validate_upload])


def is_issued_file(certificate: Certificate, content: bytes) -> bool:
    return hashlib.sha256(content).hexdigest() in (certificate.pdf_id, certificate.dcc_id)


def _state(certificate: Certificate) -> str:
    is_held = certificate.status == "issued" and any(each.holds for each in doubts_about_certificate(certificate))
    return "under_review" if is_held else certificate.status


@public
@rate_limited(reading="secret links", posting="verified files")
@never_cache
@csrf_exempt  # Checking a file changes nothing, and a stranger should need no cookie for it.
def verification(request: HttpRequest, key: str) -> HttpResponse:
    found = Certificate.objects.filter(verification_key=key, stage="issued").select_related("revocation").first()
    form = FileForm(request.POST, request.FILES) if request.method == "POST" else FileForm()
    context: dict[str, object] = {}
    if found:
        replacement = (
            Certificate.objects.filter(replaces=found, stage="issued").values_list("number", flat=True).first()
        )
        context = {
            "number": found.number,
            "issuer": found.snapshot["lab"]["name"],
            "issued_on": found.issued_on,
            "state": _state(found),
            "revoked_on": found.revocation.on if hasattr(found, "revocation") else None,
            "replacement": replacement,
            "sha256": found.pdf_id,
            "form": form,
            "is_same": is_issued_file(found, form.cleaned_data["file"].read()) if form.is_valid() else None,
        }
    response = render(request, "certificates/verification.html", context, status=200 if found else 404)
    response["X-Robots-Tag"] = "noindex"
    return response
