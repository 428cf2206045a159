import hashlib
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files import File
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from labsite.core.files.models import StoredFile

PDF = "application/pdf"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
CSV = "text/csv; charset=utf-8"
YAML = "application/yaml"


class AlteredFile(Exception):
    """A stored file no longer matches its hash."""


def store_file(content: bytes) -> str:
    """Returns the SHA-256, which is the stored file's key."""
    sha256 = hashlib.sha256(content).hexdigest()
    StoredFile.objects.bulk_create([StoredFile(sha256, len(content), content)], ignore_conflicts=True)
    return sha256


def read_file(sha256: str) -> bytes:
    content = bytes(StoredFile.objects.values_list("content", flat=True).get(pk=sha256))
    if hashlib.sha256(content).hexdigest() != sha256:
        raise AlteredFile(f"The stored file {sha256} does not match its hash.")
    return content


def validate_upload(upload: "File[Any]") -> None:
    if (upload.size or 0) > settings.MAX_UPLOAD_BYTES:
        limit = settings.MAX_UPLOAD_BYTES // 2**20
        raise ValidationError(_("The file is larger than %(limit)d MB."), params={"limit": limit})


def safe_name(name: str) -> str:
    """A file name with no folders and nothing that a header or a file system would choke on."""
    cleaned = "".join("-" if letter in '/\\:*?"<>|' or not letter.isprintable() else letter for letter in name)
    return cleaned.strip(". ")[-150:] or "file"


def download(content: bytes, name: str, content_type: str = "application/octet-stream") -> HttpResponse:
    """Always an attachment, so that a user's file is never shown as one of our pages."""
    disposition = content_disposition_header(True, safe_name(name)) or "attachment"
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})
