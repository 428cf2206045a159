"""A ZIP with a list of its contents and a manifest for `sha256sum -c`."""

import hashlib
import io
import re
from pathlib import PurePosixPath
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labsite.core.documents.sheets import to_csv

MANIFEST = "SHA256SUMS"
MOST_BYTES = 300 * 2**20


def plain_name(name: str) -> str:
    """ASCII alone: unzip programs respell other letters, and the manifest would then miss the file."""
    return re.sub(r"[^A-Za-z0-9]+", "-", name)[:50].strip("-")


def plain_suffix(name: str) -> str:
    suffix = PurePosixPath(name).suffix.lower()
    return suffix if re.fullmatch(r"\.[a-z0-9]{1,8}", suffix) else ""


class Archive:
    def __init__(self) -> None:
        self.content = io.BytesIO()
        self.zip = ZipFile(self.content, "w", ZIP_DEFLATED)
        self.listed: dict[str, tuple[str, str, str]] = {}

    def add(self, stem: str, suffix: str, content: bytes, description: str) -> None:
        """Names that differ by case alone are numbered too, as they are one name on Windows and macOS."""
        path, count = stem + suffix, 1
        while path.lower() in self.listed:
            count += 1
            path = f"{stem}-{count}{suffix}"
        self.zip.writestr(path, content)
        self.listed[path.lower()] = (path, description, hashlib.sha256(content).hexdigest())
        if self.content.tell() > MOST_BYTES:
            message = _("The bundle would be larger than %(limit)d MB. Choose a shorter period.")
            raise ValidationError(message % {"limit": MOST_BYTES // 2**20})

    def close(self) -> bytes:
        self.add("contents", ".csv", to_csv([(_("File"), _("What it is"), "SHA-256"), *self.listed.values()]), "")
        self.zip.writestr(MANIFEST, "".join(f"{digest}  {path}\n" for path, _about, digest in self.listed.values()))
        self.zip.close()
        return self.content.getvalue()
