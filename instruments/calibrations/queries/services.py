from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from instruments.calibrations.queries.asking import queries_of
from instruments.records.calibrations import Calibration, Confirmation
from labsite.core.audit.trail import change
from labsite.core.errors import require_reason
from labsite.core.models import User
from labsite.core.roles import LAB_STAFF


def confirm_figures(user: User, calibration: Calibration, queries: Collection[str], reason: str) -> Calibration:
    """`queries` are the keys of those that the user saw, so that nobody confirms a figure that has changed since."""
    with change(user, LAB_STAFF, "answer", reason):
        stored = Calibration.objects.get(pk=calibration.pk)
        waiting = {query.key: query for query in queries_of(stored) if query.holds}
        if not queries or not waiting.keys() >= set(queries):
            raise ValidationError({"queries": _("Choose among the figures that now wait for a confirmation.")})
        require_reason(reason)
        Confirmation.objects.bulk_create(
            Confirmation(calibration=stored, key=key, query=query.text, reason=reason.strip(), by=user)
            for key, query in waiting.items()
            if key in queries
        )
        return stored
