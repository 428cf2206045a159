from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from instruments.engine.specifications import MOST_LINES, read_line
from instruments.records.specifications import Specification
from labsite.core.audit.trail import change
from labsite.core.errors import refusing_at
from labsite.core.models import User
from labsite.core.roles import LAB_STAFF


def check_edition(specification: Specification, corrects: bool) -> Specification | None:
    """Returns the edition that it would follow."""
    if not 0 < len(specification.lines) <= MOST_LINES:
        raise ValidationError(_("A specification has 1 to %(most)d lines.") % {"most": MOST_LINES})
    with refusing_at():
        lines = {read_line(each) for each in specification.lines}
    last = specification.type.specifications.last()
    if last is None:
        if corrects:
            raise ValidationError(_("This type has no specification to correct."))
        return None
    if (set(last.read.lines), last.confidence, last.reference) == (
        lines,
        specification.confidence,
        specification.reference,
    ):
        raise ValidationError(_("The type has this very specification already."))
    if not specification.reason.strip():
        raise ValidationError(_("The type has a specification. Give the reason for a new edition."))
    return last


def add_specification(user: User, specification: Specification, corrects: bool = False) -> Specification:
    """A new edition. If it `corrects` the last, the results that relied on a changed line are put in doubt."""
    with change(user, LAB_STAFF, reason=specification.reason):
        last = check_edition(specification, corrects)
        specification.by, specification.edition = user, last.edition + 1 if last else 1
        specification.corrects = last if corrects else None
        specification.clean_fields(exclude=["corrects"])
        specification.save()
        return specification
