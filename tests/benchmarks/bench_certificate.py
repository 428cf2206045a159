"""From a snapshot to the signed PDF/A-3 with its DCC, with a logo and a mark, as issuing does it."""

import io
import os
import statistics
import time

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from pypdf import PdfReader  # noqa: E402

from certificates.engine.snapshot import Accreditation  # noqa: E402
from certificates.issuing.keys import self_made_key  # noqa: E402
from labsite.example import pictures  # noqa: E402
from tests.certificates.samples import snapshot  # noqa: E402

ROUNDS = 5
PICTURES = {"logo": pictures.logo(), "mark": pictures.mark()}
KEY = self_made_key("Example")


def issue(rows):
    """Seconds on the clock and of the processor, and the file."""
    claim = Accreditation(body="Example Accreditation Body", number="EX-0001", mark="mark")
    content = snapshot(rows, logo="logo", accreditation=claim)
    clock, processor = time.perf_counter(), time.process_time()
    from certificates.issuing.files import written_dcc
    from certificates.issuing.pdf.pages import render_certificate
    from certificates.issuing.pdf.sealing import archival, signed

    pdf = signed(archival(render_certificate(content, PICTURES), written_dcc(content), "dcc.xml"), KEY, "Example")
    return time.perf_counter() - clock, time.process_time() - processor, pdf


def main():
    clock, processor, _ = issue(40)
    print(f"First in a process, with loading the libraries: {clock:.2f} s ({processor:.2f} s of processor time)")
    print(f"Median of {ROUNDS}:\n rows pages  clock s  processor s  per row ms")
    for rows in (40, 250, 500, 1000, 2000):
        clocks, processors, files = zip(*(issue(rows) for _ in range(ROUNDS)), strict=True)
        clock, processor = statistics.median(clocks), statistics.median(processors)
        pages = len(PdfReader(io.BytesIO(files[0])).pages)
        print(f"{rows:5d} {pages:5d} {clock:8.2f} {processor:12.2f} {1000 * processor / rows:11.2f}")


if __name__ == "__main__":
    main()
