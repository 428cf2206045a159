"""A browser forgets a chosen file when its form comes back, so the server keeps it and puts it into the next request.

No form or view has to know. Whichever shows a file field again shows a ticked box that stands for the file.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from rest_framework.views import APIView

from labsite.core.access import signed_in_user
from labsite.core.accounts.models import User
from labsite.core.files.storage import safe_name
from labsite.core.pages.uploads import forget_upload, keep_upload, kept_upload

# Before the name of a file field. The value is the file's SHA-256, a colon and its name.
PREFIX = "kept-file-"
# More file fields than any form has. Each may cost a whole file in memory.
MOST_FIELDS = 5


class LostFile(SimpleUploadedFile):
    """It is empty, so that its form comes back instead of being saved without it."""


def _keep(user: User, upload: UploadedFile) -> str:
    if not 0 < (upload.size or 0) <= settings.MAX_UPLOAD_BYTES:
        return ""
    upload.seek(0)
    return f"{keep_upload(user, upload.read())}:{safe_name(upload.name or '')}"


def token_for(upload: object) -> str:
    """Keeps a file that came to a page, and gives what stands for it. Empty if it is not one to keep."""
    keep = getattr(upload, "keep", None)
    return keep() if keep else ""


def _tokens(request: HttpRequest) -> dict[str, str]:
    return {key.removeprefix(PREFIX): str(request.POST[key]) for key in request.POST if key.startswith(PREFIX)}


class KeptFilesMiddleware(MiddlewareMixin):
    """Stands after AccessMiddleware, so that only those who may use a page can leave a file."""

    def process_view(self, request: HttpRequest, view: Callable[..., Any], args: Any, kwargs: Any) -> None:
        is_api = issubclass(getattr(view, "cls", object), APIView)
        if request.method != "POST" or is_api or getattr(view, "is_public", False):
            return
        user = signed_in_user(request)
        vars(request)["kept_digests"] = digests = []
        for field, token in list(_tokens(request).items())[:MOST_FIELDS]:
            digest, _colon, name = token.partition(":")
            if token and field not in request.FILES:
                content = kept_upload(user, digest)
                request.FILES[field] = (SimpleUploadedFile if content else LostFile)(safe_name(name), content)
            digests.append(digest)
        for upload in (each for _field, sent in request.FILES.lists() for each in sent):
            vars(upload)["keep"] = partial(_keep, user, upload)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        """A form that went through leaves no copy behind: the file may have been a signing key."""
        if response.status_code == 302:
            for digest in vars(request).get("kept_digests", ()):
                forget_upload(signed_in_user(request), digest)
        return response
