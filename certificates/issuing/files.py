"""A snapshot's PDF and DCC. The libraries behind them are slow to load, so they are imported on first use."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import translation

from certificates.engine.snapshot import Snapshot
from certificates.issuing.keys import SigningKey
from labsite import __version__
from labsite.core.files.storage import read_file, safe_name

XML = "application/xml"


@dataclass(frozen=True)
class Files:
    pdf: bytes
    dcc: bytes


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _texts(inner)


def unprintable(snapshot: Snapshot) -> list[str]:
    """A message for each text with a character that the font lacks."""
    from labsite.core.documents.pdf import check_printable

    faults = []
    for words in dict.fromkeys(_texts(snapshot.as_json())):
        try:
            check_printable(words)
        except ValidationError as error:
            faults += error.messages
    return faults


def rendered_pdf(snapshot: Snapshot) -> bytes:
    from certificates.issuing.pdf.pages import render_certificate

    pictures = filter(None, [snapshot.logo, snapshot.accreditation.mark if snapshot.accreditation else ""])
    return render_certificate(snapshot, {sha256: read_file(sha256) for sha256 in pictures})


def written_dcc(snapshot: Snapshot) -> bytes:
    from certificates.engine.dcc.writing import write_dcc

    return write_dcc(snapshot, translation.override, __version__)


def final_files(snapshot: Snapshot, key: SigningKey) -> Files:
    from certificates.issuing.pdf.sealing import archival, signed

    rendered, dcc = rendered_pdf(snapshot), written_dcc(snapshot)
    return Files(signed(archival(rendered, dcc, safe_name(f"{snapshot.number}.xml")), key, snapshot.authorised_by), dcc)
