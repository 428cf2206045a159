"""Finds a certificate whose statement of conformity is not the verdict of its calibration.

Version 0.1.0 issued such certificates where only one run of a point was measured again after an adjustment, or where
the point was measured again against a wider tolerance.
"""

from contextlib import suppress

from django.utils.translation import gettext as _

from certificates.engine.wording import VERDICT_NAMES
from certificates.issuing.models import Certificate
from instruments.calibrations.services import overall_verdicts
from labsite.core.files.storage import AlteredFile, read_file
from labsite.core.models import StoredFile
from labsite.metrology.errors import InputError


def _stated_verdict(certificate: Certificate) -> str:
    """The DCC has the last word where it names the verdict. Earlier files say it only in a sentence."""
    from certificates.engine.dcc.reading import overall_verdict_in

    # The check of the stored files reports a DCC that is missing or damaged.
    with suppress(StoredFile.DoesNotExist, AlteredFile, InputError):
        if in_file := overall_verdict_in(read_file(certificate.dcc_id or "")):
            return in_file
    return certificate.content.stated_verdict


def _true_verdict(certificate: Certificate) -> str:
    """Before snapshots recorded what became of each row, the calibration's stored verdict could be wrong too."""
    calibration, content = certificate.calibration, certificate.content
    if any(table.was_adjusted for table in content.tables) and not any(row.fate for row in content.rows):
        return overall_verdicts(calibration, {each.point_id: each for each in calibration.results.all()})[1]
    return calibration.verdict_left


def misstated_verdict(certificate: Certificate) -> str:
    """A sentence on what an issued certificate states wrongly, or nothing. A sound one costs no reading of files."""
    if certificate.is_draft:
        return ""
    true = _true_verdict(certificate)
    if certificate.content.stated_verdict == true or (stated := _stated_verdict(certificate)) == true:
        return ""
    names = {key: _(VERDICT_NAMES[each]) if each else "—" for key, each in (("stated", stated), ("true", true))}
    return _("Its statement of conformity amounts to “%(stated)s”, but the verdict as left is “%(true)s”.") % names
