"""The DCC that a PDF carries as an attachment."""

import io
import zlib
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from labsite.metrology.errors import InputError

MOST_ATTACHMENTS = 50
_ROOT = "digitalCalibrationCertificate"


def is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:1024]


def _unpacked(stream: Any) -> bytes:
    """Inflated here, with a limit: a small attachment can unpack to gigabytes."""
    import pikepdf

    raw, filters = bytes(stream.read_raw_bytes()), stream.get("/Filter", pikepdf.Array())
    names = [str(name) for name in (filters if isinstance(filters, pikepdf.Array) else [filters])]
    if names not in ([], ["/FlateDecode"]):
        return b""
    content = zlib.decompressobj().decompress(raw, settings.MAX_UPLOAD_BYTES + 1) if names else raw
    if len(content) > settings.MAX_UPLOAD_BYTES:
        cause = _("An attachment of the PDF is larger than %(limit)d MB.")
        raise InputError("", cause % {"limit": settings.MAX_UPLOAD_BYTES // 2**20})
    return content


def _attached_streams(document: Any) -> list[Any]:
    pinned = [note["/FS"] for page in document.pages for note in page.get("/Annots", ()) if "/FS" in note]
    specifications = [*(each.obj for each in document.attachments.values()), *pinned]
    return [each["/EF"]["/F"] for each in specifications[:MOST_ATTACHMENTS] if "/F" in each.get("/EF", {})]


def carried_dcc(content: bytes) -> bytes:
    import pikepdf

    try:
        with pikepdf.open(io.BytesIO(content)) as document:
            attached = map(_unpacked, _attached_streams(document))
            found = {each for each in attached if _ROOT.encode() in each[:20_000].replace(b"\0", b"")}
    except pikepdf.PasswordError:
        raise InputError("", _("The PDF is locked with a password.")) from None
    except (pikepdf.PdfError, zlib.error, TypeError, ValueError, AttributeError):
        raise InputError("", _("The PDF is damaged and cannot be read.")) from None
    if not found:
        cause = _("This PDF carries no digital certificate (DCC). Ask the provider for the XML, or paste its table.")
        raise InputError("", cause)
    if len(found) > 1:
        raise InputError("", _("This PDF carries several digital certificates. Save one as XML, and import that."))
    return found.pop()
