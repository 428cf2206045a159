"""The conditions of issued work, taken from their loggers' files again."""

import json
from functools import lru_cache

from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from instruments.conditions.checks import follows_from
from instruments.records.conditions import ConditionSource
from labsite.core.files.logs.reading import LOG_QUESTION_KEYS, Log, read_log
from labsite.core.files.refusals import TableError
from labsite.core.files.storage import AlteredFile, read_file
from labsite.core.models import StoredFile
from labsite.evidence.integrity.findings import UNREADABLE, CheckedPart
from labsite.evidence.integrity.issued import ISSUED


def check_logs(part: CheckedPart) -> None:
    # One file often serves several conditions and a whole day's work.
    @lru_cache(maxsize=2)
    def log_of(sha256: str, answers: str) -> Log:
        return read_log(read_file(sha256), json.loads(answers))

    is_issued = Exists(ISSUED.filter(calibration=OuterRef("calibration")))
    for source in ConditionSource.objects.filter(is_issued).exclude(file=None).order_by("file", "id").iterator():
        part.checked += 1
        try:
            answers = {key: answer for key, answer in source.answers.items() if key in LOG_QUESTION_KEYS}
            holds = follows_from(source, log_of(source.file_id, json.dumps(answers)))
        except (AlteredFile, StoredFile.DoesNotExist):
            continue  # The check of the stored files names it.
        except (TableError, *UNREADABLE):
            holds = False
        if not holds:
            finding = _("%(record)s, %(condition)s: the figures do not follow from the logger's file.")
            part.find(finding % {"record": f"CAL-{source.calibration_id}", "condition": source})
